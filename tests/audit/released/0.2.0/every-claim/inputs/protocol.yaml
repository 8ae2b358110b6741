# The plan of a synthetic study.
data: not-yet-collected.csv
columns: {device: [SpO2, SpO2 predicate]}
range: [70, 100]
margin: 3
conditions: {column: Condition, margins: {motion: 3.5}}
pulse_rate:
  columns: {device: PR, reference: ECG}
  margin: 3
  margins: {motion: 5}
comparator: {device: SpO2 predicate, bound: 1.2}
detection: [88, 90]
varying_limits: true
poolability: [Site]
