# Level (rho = 3) and power (rho squared = 6) of r* beside the generalized test.
title: Level and power of the likelihood test
runs: 10000
seed: 1
intervals: false
tests: [generalized, likelihood]
scenarios:
  - name: Paper, balanced
    subjects: [10, 20, 30]
    pairs: [5, 10, 20]
    rho: [3, 2.44948974]
    variance_share: [0.2, 0.4, 0.8]
    within_share: [0.25, 0.5, 0.75]
  - name: Paper, unbalanced
    counts: [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
    <<: &oximeter {mu: -0.57, sd_between: 1.38, sd_within: 1.48, margin: [2.1, 3]}
  - name: Paper, unbalanced
    counts: [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24]
    <<: *oximeter

  # From here on, also no bias (variance share 1) and no between-subject variance (within share 1).
  - name: Some pairs lost
    subjects: [12, 24]
    counts: [24, 22, 25, 17, 24, 20]
    <<: &corners {rho: [3, 2.44948974], variance_share: [0.4, 1], within_share: [0.25, 0.75, 1]}
  - name: The paper's study
    counts: [9, 10, 10, 10, 5, 10, 10, 10, 10, 10, 10, 10, 2, 10, 10, 10]
    <<: *corners
  - name: Two sizes
    subjects: 16
    counts: [4, 24]
    <<: *corners
  - name: Few pairs
    subjects: 15
    counts: [1, 2, 3]
    <<: *corners
  - name: Few subjects
    subjects: [4, 6, 8]
    pairs: 10
    <<: *corners
  - name: One subject tested twice
    counts: [48, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24]
    <<: *corners
  - name: Widely spread
    counts: [4, 4, 4, 5, 6, 6, 7, 7, 9, 10, 10, 11]
    <<: *corners
  - name: One large subject
    counts: [5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 40]
    <<: *corners
  - name: Mostly single pairs
    counts: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 3]
    <<: *corners
