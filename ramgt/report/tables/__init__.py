"""The tables of the equivalency report. A function returns None where its table does not apply."""
