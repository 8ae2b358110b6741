# Synthetic data from generate.py: a device well inside the margin.
title: Synthetic desaturation study of a finger sensor
synthetic: true
data: synthetic-pass.csv
standard: fda-2013
sensor: clip
darkly_pigmented: {mst_at_least: 8}
exclude:
  - {row: [30, 31], reason: Sensor came loose (synthetic example)}
