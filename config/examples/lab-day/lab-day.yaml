# Synthetic data from generate.py: two oximeters' logs, a blood-gas export and demographics.
title: Synthetic lab day with a finger sensor and a ring
synthetic: true
data: gases.csv
columns: {subject: Patient, pair: Sample, time: Drawn, reference: sO2}
only: {Sample type: Arterial}
repeat_runs: true
join:
  - {data: demographics.csv, keys: Patient}
streams:
  - name: Finger
    data: finger/*.csv
    subject_from: filename
    window: [5, 15]
    min_readings: 5
  - name: Ring
    data: ring/*.csv
    subject_from: filename
    subject_pattern: 'SYN-\d+'
    window: [7, 23]
    min_readings: 3
    clock_offset: {SYN-07: -75}     # this ring's clock was 75 s ahead
standard: fda-2013
sensor: clip
darkly_pigmented: {mst_at_least: 8}
