# Synthetic data from generate.py: a cerebral oximeter against jugular and arterial blood.
title: Synthetic study of a cerebral oximeter
synthetic: true
data: readings.csv
columns:
  device: rSO2
  reference: {SjvO2: 0.7, SaO2: 0.3}
  pair: Step
margin: 4
range: [50, 85]
trend: {margin: 3}
deming: true
label: true
