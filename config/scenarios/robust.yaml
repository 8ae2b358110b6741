# The robust test, with the ceiling that its rule sets, beside the generalized test.
title: Level and power of the robust test
runs: 10000
seed: 1
intervals: false
tests: [generalized, robust]
scenarios:
  - name: Balanced
    subjects: [10, 12, 24, 60, 150]
    pairs: 24
    rho: 3
    variance_share: 0.9
    within_share: [0.2, 0.5, 0.8]
    departure:
      [none, saturation_trend, t_errors, serial_correlation, unequal_scatter, skewed_biases,
       heavy_tailed_biases, shifted_minority]
  - name: Unbalanced
    subjects: [10, 12, 24, 60, 150]
    counts: [2, 5, 10, 24, 40]
    rho: 3
    variance_share: 0.9
    within_share: [0.2, 0.5, 0.8]
    departure:
      [none, saturation_trend, t_errors, serial_correlation, unequal_scatter, skewed_biases,
       heavy_tailed_biases, shifted_minority]

  - {name: Power, subjects: 12, pairs: 24, rho: 1.75, variance_share: 0.9, within_share: 0.5}
  - {name: Power, subjects: 24, pairs: 24, rho: 2.1, variance_share: 0.9, within_share: 0.5}
  - {name: Power, subjects: 60, pairs: 24, rho: 2.45, variance_share: 0.9, within_share: 0.5}
  - {name: Power, subjects: 150, pairs: 24, rho: 2.65, variance_share: 0.9, within_share: 0.5}

  # Beyond the populations that the rule was set on. Here it fails.
  - name: No mean bias
    subjects: [12, 24, 60, 150]
    pairs: 24
    rho: 3
    variance_share: 1
    within_share: 0.2
    departure: skewed_biases
  - name: Mean bias against the skew
    subjects: [12, 24, 60, 150]
    pairs: 24
    mu: -0.948683
    sd_between: 2.545584
    sd_within: 1.272792
    departure: skewed_biases
  - name: Twice the skewness
    subjects: [12, 24, 60, 150]
    pairs: 24
    rho: 3
    variance_share: 0.9
    within_share: 0.2
    departure: skewed_biases
    strength: 4
