# Synthetic data from generate.py: Arms is under the margin, but too close to show equivalence.
title: Synthetic desaturation study of a sensor that reads low
synthetic: true
data: synthetic-fail.csv
columns: {subject: Subject, device: SpO2, reference: SaO2}
margin: 3
range: [70, 100]
