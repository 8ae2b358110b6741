# The 16-subject study of Bai, Wang, Lystig and Wu (2019), arXiv:1908.07979, section 4,
# which was published as a summary.
title: Oximetry comparison study of Bai et al. (2019)
summary:
  counts: [9, 10, 10, 10, 5, 10, 10, 10, 10, 10, 10, 10, 2, 10, 10, 10]
  means: [-0.026, 0.447, 0.083, -0.103, -2.587, -0.610, 0.040, -0.593,
          0.963, 0.643, -0.200, -1.337, -4.333, -2.807, 0.563, -0.797]
  sse: 221.037
margin: 3
alpha: 0.05
