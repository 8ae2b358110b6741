# Synthetic data from generate.py, of the size that FDA's 2025 draft asks for.
title: Synthetic pivotal study of a finger sensor across skin tones
synthetic: true
data: synthetic-pivotal.csv
columns: {mst: MST, ita: ITA, ita_forehead: ITA forehead}
standard: fda-2025-draft
subgroups: [Sex, Site]
exclude:
  - {row: [171, 172], reason: Blood sample clotted (synthetic example)}
report:
  sponsor: Synthetic example (no sponsor)
  device: Synthetic finger sensor
  protocol: SYN-P-001
  document: SYN-R-001
  revision: A
  date: 2026-01-15
  narrative:
    device_configuration: |
      No device exists. The readings are **synthetic**, and stand for a transmittance finger
      sensor that displays whole percentages.
    desaturation_profile: |
      Each synthetic participant descends from about 97% to about 72%, with:

      - seven samples in each decade of SaO2;
      - one reading in a hundred missing, at random.
  signatures:
    - role: Statistician
    - role: Clinical investigator
    - role: Regulatory affairs
