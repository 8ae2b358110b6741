# Power at the sizes that `ramgt plan` gives for 80%: first r*'s, then the generalized test's.
title: Subjects saved by the likelihood test
runs: 10000
seed: 1
intervals: false
tests: [generalized, likelihood]
scenarios:
  - {subjects: [12, 15], pairs: 24, mu: -0.57, sd_between: 1.38, sd_within: 1.48}
  - {subjects: [13, 17], pairs: 24, mu: 0, sd_between: 1.5, sd_within: 1.5}
  - {subjects: [12, 15], pairs: 24, mu: 0.5, sd_between: 1, sd_within: 2.2}
  - {subjects: [22, 23], pairs: 24, mu: 2, sd_between: 1, sd_within: 1}
  - {subjects: [56, 60], pairs: 24, mu: 1, sd_between: 1.6, sd_within: 1.8}
