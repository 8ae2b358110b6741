"""The checks. Each reads a claim's estimates and yields notices; `judge.py` lists them."""
