# The settings of this analysis, as stored by ramgt.
# In force: margin 3, alpha 0.025, range 70 to 100.
title: "Synthetic study with a standard and exclusions"
synthetic: true
data: "readings.csv"
exclude:
- reason: "Sensor slipped (synthetic)"
  row:
  - "17"
- reason: "Consent withdrawn (synthetic)"
  subject:
  - "SYN-09"
subgroups:
- Site
standard: "fda-2025-draft"
test: generalized
estimation: reml
seed: 2019
