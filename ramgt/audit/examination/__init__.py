"""The part of `verify` that makes a folder's files again, and compares them with the stored ones.

It runs in a process of its own, since the stages need a fixed environment.
"""
