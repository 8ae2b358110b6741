# The settings of this analysis, as stored by ramgt.
# In force: margin 3, alpha 0.05, range 70 to 100.
title: "Synthetic study"
synthetic: true
data: "readings.csv"
exclude:
- reason: "Synthetic motion"
  row:
  - "3"
standard: "fda-2013"
test: generalized
estimation: reml
seed: 2019
