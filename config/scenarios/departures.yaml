# Type I error when the model is wrong. Every departure leaves rho on the margin.
title: Type I error under departures from the model
runs: 10000
seed: 1
intervals: false
scenarios:
  - subjects: [12, 24]
    pairs: 24
    rho: 3
    variance_share: 0.9
    within_share: [0.5, 0.8]
    departure:
      [none, saturation_trend, t_errors, unequal_scatter, skewed_biases, serial_correlation]
