"""The claims that a study file switches on: a file for each, and their endpoints and concerns."""
