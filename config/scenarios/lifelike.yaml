# Desaturation studies in which the samples of one plateau share part of their error.
title: Type I error and power in lifelike studies
runs: 10000
seed: 1
intervals: false
tests: [generalized, robust]
scenarios:
  - subjects: [12, 24, 150]
    pairs: 24
    rho: [3, 2]
    departure:
      - lifelike_usual
      - lifelike_plateaus
      - lifelike_slopes
      - lifelike_usual_own_sd
      - lifelike_plateaus_own_sd
