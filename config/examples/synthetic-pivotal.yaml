# Synthetic data from generate.py, of the size that FDA's 2025 draft asks for.
# It is the complete example: it has every narrative section, as a pattern for your own.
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
  # Once someone has checked the profile against the draft itself, say so:
  # standard_checked: {by: Regulatory affairs, date: 2026-01-12}
  narrative:
    objective: |
      To support a claim of Arms below 3% from 70% to 100% SaO2, in adults at rest and across skin
      tones. The study and all of the sponsor's text are synthetic, and show only the form
      of a complete report.
    device_configuration: |
      No device exists. The readings are **synthetic**, and stand for a transmittance finger
      sensor that displays whole percentages. It is imagined on the left middle finger, with
      production software and the default averaging time.
    sites: Two imaginary hypoxia laboratories, A and B, each with one investigator.
    dates: The synthetic sessions are imagined from 3 March to 28 November 2025.
    ethics: |
      No person took part. A real report names here the ethics committee and its decision, and says
      how consent was taken and that good clinical practice was followed.
    deviations: Two blood samples clotted before they were run (synthetic example).
    adverse_events: |
      The table stands for the events that the investigators recorded. None of them is serious.
    deficiencies: No deficiency is imagined for the synthetic sensor.
    discussion: |
      The data are drawn from the model that the tests assume, so they agree with it better than
      real data would. Healthy volunteers at rest also say little about patients who move or are
      poorly perfused.
    apparatus: |
      Two imaginary sites have the same equipment.

      | Purpose | Equipment |
      |---|---|
      | Reference SaO2 | A CO-oximeter, with controls run each morning |
      | Hypoxia | A breathing circuit with air, nitrogen and carbon dioxide |
      | Skin pigment | Monk Skin Tone at the forehead; a colorimeter at the forehead and finger |
    eligibility: |
      Included are healthy adults of 18 to 50 years, enrolled so as to fill three Monk Skin Tone
      cohorts equally, with as many women as men in each. Excluded are smokers, and anyone who is
      pregnant or has anaemia or a disease of the heart or lungs.
    conditions: |
      Participants lie half upright and **still**, with the hand at the level of the heart. Motion
      and low perfusion are not tested, and no claim is made for them.
    stability: |
      A sample is drawn once a separate monitor has stayed within one percentage point for 30
      seconds, and at least 20 seconds after the sample before.
    desaturation_profile: |
      Each synthetic participant descends once from about 97% to about 72%, with:

      - seven samples in each decade of SaO2;
      - no device reading for one sample in a hundred, at random.
    outliers: |
      The flagged pairs are about as many as normal errors would give, and all of them stay in the
      analysis. Two pairs were excluded because the blood sample clotted.
    conclusion: |
      The synthetic sensor meets the endpoints for Arms and for skin pigment, in adults at rest.
      Being made up, the study says nothing about any real device.
  tables: {adverse_events: synthetic-pivotal-events.csv}
  signatures:
    - role: Statistician
    - role: Clinical investigator
    - role: Regulatory affairs
