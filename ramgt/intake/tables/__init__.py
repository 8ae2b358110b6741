"""From sheets to tables: the rows that are data, and the joins between tables."""
