"""Equivalence tests on Arms for paired, repeated measurements."""
