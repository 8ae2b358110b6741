name: fda-2025-draft
title: FDA draft guidance on pulse oximeters for medical purposes (January 2025)
provenance: second-hand # from other people's accounts, not the document's own text
note: >-
  The document is a draft. The model for differential bias is this report's own, and may differ from
  the draft's.
measurand: pulse
margin: 3.0
alpha: 0.025
range: [70, 100]
cohorts: [[1, 4], [5, 7], [8, 10]]
shows_cohort_pairs: true # by one account each must have 30%, so it is shown and not judged
pigment_interval: robust
ita_needs_both_ends: true
narrative: # those of the 2013 guidance, taken to be wanted still
  - device_configuration
  - apparatus
  - eligibility
  - conditions
  - stability
  - desaturation_profile
  - outliers
criteria:
  - {label: "Arms, upper limit of the two-sided 95% interval", measure: arms_upper_limit, below: margin}
  - {label: Participants, measure: subjects, at_least: 150}
  - {label: Pairs, measure: pairs, at_least: 3000}
  - {label: "Pairs a participant, mean", measure: mean_pairs_per_subject, at_least: 20, at_most: 24}
  - {label: "Pairs a participant, each", measure: pairs_per_subject, at_least: 17, at_most: 30}
  - {label: Pairs in each decade, measure: decade_percent, at_least: 30}
  - {label: "Pairs in each decade, in each MST cohort", measure: decade_percent_by_cohort, at_least: 30}
  - {label: Participants in each MST cohort, measure: cohort_percent, at_least: 25}
  - {label: MST 8–10 participants with forehead ITA ≤ −50°, measure: darkest_cohort_ita_percent, at_least: 50}
  - {label: Each sex in each MST cohort, measure: cohort_sex_percent, at_least: 40}
  - label: Largest bias difference between MST cohorts, upper 95% limit, 70 ≤ SaO2 ≤ 85
    measure: mst_bias_upper_limit
    band: {low: 70, high: 85}
    below: 3.5
  - label: Largest bias difference between MST cohorts, upper 95% limit, 85 < SaO2 ≤ 100
    measure: mst_bias_upper_limit
    band: {low: 85, high: 100, include_low: false}
    below: 1.5
  - label: Bias change over 100° of ITA, upper 95% limit, 70 ≤ SaO2 ≤ 85
    measure: ita_bias_upper_limit
    band: {low: 70, high: 85}
    below: 3.5
  - label: Bias change over 100° of ITA, upper 95% limit, 85 < SaO2 ≤ 100
    measure: ita_bias_upper_limit
    band: {low: 85, high: 100, include_low: false}
    below: 1.5
