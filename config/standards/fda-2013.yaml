name: fda-2013
title: FDA guidance, Pulse Oximeters - Premarket Notification Submissions (March 2013)
provenance: checked
note: >-
  The guidance asks for a point estimate of Arms and for no test. It names no scale for dark
  pigmentation, so the study's data say who counts.
measurand: pulse
margin: 3.0 # the stricter value, used when the study file names no sensor
sensor_margins: {transmittance: 3.0, wrap: 3.0, clip: 3.0, ear-clip: 3.5, reflectance: 3.5}
alpha: 0.05
range: [70, 100]
narrative:
  - device_configuration
  - apparatus
  - eligibility
  - conditions
  - stability
  - desaturation_profile
  - outliers
subjects_vary_in: [age, sex, skin]
criteria:
  - {label: Pooled Arms, measure: arms, at_most: margin}
  - {label: Subjects, measure: subjects, at_least: 10}
  - {label: Pairs, measure: pairs, at_least: 200}
  - {label: Darkly pigmented subjects, measure: dark_subjects, at_least: 2}
  - {label: "Darkly pigmented subjects, share", measure: dark_percent, at_least: 15}
