# The settings of this analysis, as stored by ramgt.
# In force: margin 3, alpha 0.05, range all pairs.
title: "Synthetic study from an oximeter's logs"
synthetic: true
data: "gases.csv"
streams:
- data:
  - "SYN-01.csv"
  - "SYN-02.csv"
  - "SYN-03.csv"
  - "SYN-04.csv"
  name: Finger
  subject_from: filename
  window:
  - -5.0
  - 5.0
  min_readings: 3
columns:
  subject: Patient
  reference: sO2
  pair: Sample
  time: Drawn
join:
- data: "demographics.csv"
  keys: Patient
only:
  "Sample type":
  - Arterial
repeat_runs: {}
test: generalized
estimation: reml
seed: 2019
