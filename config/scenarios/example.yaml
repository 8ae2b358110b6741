# A small file to copy. A list gives one scenario for each of its values. See docs/behaviour.md.
title: A desaturation study of 12 or 24 subjects
runs: 2000
seed: 1
alpha: 0.05
confidence_level: 0.90
scenarios:
  - name: On the margin # rho equals the margin, so a rejection is a type I error
    subjects: [12, 24]
    pairs: 24
    rho: 3
    variance_share: 0.8
    within_share: 0.5
    margin: 3
  - name: A good device
    subjects: [12, 24]
    pairs: 24
    mu: -0.6
    sd_between: 1.4
    sd_within: 1.5
    margin: 3
