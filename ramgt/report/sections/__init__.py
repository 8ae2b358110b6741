"""The study report, part by part. `order.py` puts the parts together."""
