"""The checks. Each reads a claim's estimates and yields notices; `judge.py` lists them.

A module's `CONCERNS` describes each code that it can raise, and the manual's reference prints it.
"""
