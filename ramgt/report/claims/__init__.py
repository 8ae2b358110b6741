"""The tables and sentences of the claims that a study file switches on."""
