# The settings of this analysis, as stored by ramgt.
# In force: margin 3, alpha 0.05, range 70 to 100.
title: "Synthetic study with every claim"
synthetic: true
data: "readings.csv"
columns:
  device:
  - SpO2
  - "SpO2 predicate"
range:
- 70.0
- 100.0
margin: 3.0
test: generalized
estimation: reml
seed: 2019
label: true
conditions:
  column: Condition
  margins:
    motion: 3.5
pulse_rate:
  columns:
    device: PR
    reference: ECG
  margin: 3.0
  margins:
    motion: 5.0
comparator:
  device: "SpO2 predicate"
  bound: 1.2
detection:
- 88.0
- 90.0
poolability:
- Site
- Sensor
varying_limits: true
planned: "protocol.yaml"
