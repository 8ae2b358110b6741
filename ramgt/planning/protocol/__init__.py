"""The statistical analysis plan, written from a study file before there are data."""
