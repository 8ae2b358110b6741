name: iso-2026
title: ISO 80601-2-61:2026, pulse oximeter equipment
provenance: second-hand # from other people's accounts, not the document's own text
note: >-
  Each figure rests on a single account. "About a third of the pairs in each decade" is read here
  as at least 30%, and "with 95% confidence" as the limit of a two-sided 95% interval. The
  skin cohorts come from an account of a draft of this edition.
measurand: pulse
margin: 3.0
alpha: 0.05
range: [70, 100]
cohorts: [[1, 3], [4, 7], [8, 10]]
pigment_interval: robust
ita_needs_both_ends: true
criteria:
  - {label: Pooled Arms, measure: arms, at_most: margin}
  - {label: Participants, measure: subjects, at_least: 24}
  - {label: Pairs, measure: pairs, at_least: 480}
  - {label: "Pairs a participant, each", measure: pairs_per_subject, at_least: 16, at_most: 30}
  - {label: Pairs in each decade, measure: decade_percent, at_least: 30}
  - {label: Each sex, measure: sex_percent, at_least: 33}
  - {label: Participants in each MST cohort, measure: cohort_percent, at_least: 25}
  - label: Participants with a pair below SaO2 85
    measure: subjects_reaching_percent
    band: {low: 0, high: 85, include_high: false}
    at_least: 90
  - label: Participants with a pair at SaO2 70–80
    measure: subjects_reaching_percent
    band: {low: 70, high: 80, include_high: false}
    at_least: 75
  - label: Bias between ITA −50° and +50°, upper 95% limit, SaO2 80–90
    measure: ita_bias_upper_limit
    band: {low: 80, high: 90}
    at_most: 2.5
