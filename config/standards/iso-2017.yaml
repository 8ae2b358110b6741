name: iso-2017
title: ISO 80601-2-61:2017, pulse oximeter equipment
provenance: second-hand # from other people's accounts, not the document's own text
note: >-
  FDA is reported not to recognise this edition's accuracy clause, so its Arms of 4 is no limit for
  a 510(k).
measurand: pulse
margin: 4.0
alpha: 0.05
range: [70, 100]
criteria:
  - {label: Pooled Arms, measure: arms, at_most: margin}
  - {label: Subjects, measure: subjects, at_least: 10}
  - {label: Pairs, measure: pairs, at_least: 200}
  - {label: Lowest SaO2, measure: lowest_reference, at_most: 73}
  - {label: Highest SaO2, measure: highest_reference, at_least: 97}
