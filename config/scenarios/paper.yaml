# All 1,158 cells of the simulation tables in Bai, Wang, Lystig and Wu (2019), arXiv:1908.07979.
title: Reproduction of the simulations of Bai, Wang, Lystig and Wu (2019)
reproduce: paper
runs: 10000
seed: 1
