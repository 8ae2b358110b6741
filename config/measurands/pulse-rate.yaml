name: Pulse rate
unit: bpm
possible: [0, 350]
zero_is_missing: true
band_width: 10
unreached: {share: 0.1}
