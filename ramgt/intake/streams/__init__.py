"""Pairs each sample with a window of each instrument's log."""
