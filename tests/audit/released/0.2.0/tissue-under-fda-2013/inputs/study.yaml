# The settings of this analysis, as stored by ramgt.
# In force: margin 3, alpha 0.05, range 70 to 100.
title: "Synthetic cerebral oximeter under a pulse oximeter's guidance"
synthetic: true
data: "readings.csv"
columns:
  device: rSO2
  reference: Reference
  pair: Step
standard: "fda-2013"
test: generalized
estimation: reml
seed: 2019
