# The settings of this analysis, as stored by ramgt.
# In force: margin 3, alpha 0.05, range all pairs.
title: "Synthetic study with its own templates"
synthetic: true
data: "readings.csv"
test: generalized
estimation: reml
seed: 2019
report:
  sponsor: "Synthetic example (no sponsor)"
  revision: A
  date: "2026-01-15"
  logo: "logo.png"
  templates: templates
