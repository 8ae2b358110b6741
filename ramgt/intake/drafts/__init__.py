"""Drafts a study file from what the data files show."""
