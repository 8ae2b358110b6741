# The settings of this analysis, as stored by ramgt.
# In force: margin 3, alpha 0.025, range 70 to 100.
title: "Synthetic desaturation study of two sensors"
synthetic: true
data: "readings.csv"
columns:
  device:
  - Finger
  - Ear
join:
- data: "subjects.csv"
  keys: Subject
exclude:
- reason: "Blood sample clotted (synthetic)"
  row:
  - "41"
  - "42"
subgroups:
- Sex
- Site
standard: "fda-2025-draft"
test: generalized
estimation: reml
seed: 2019
report:
  sponsor: "Synthetic example (no sponsor)"
  protocol: "SYN-P-001"
  date: "2026-01-15"
  narrative:
    conclusion: "This shows the form of a report. All of the data are synthetic."
