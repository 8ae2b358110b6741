# Prints the values that test_tissue.py holds. Run it in this folder, with the package mcr.
options(digits = 12)
for (case in c("cerebral", "cerebral-flat")) {
  d <- read.csv(file.path("cases", case, "data.csv"))
  d$reference <- 0.7 * d$SjvO2 + 0.3 * d$SaO2
  # mcr's ratio is the reference's error variance over the device's.
  line <- function(d, ratio = 1) mcr::getCoefficients(mcr::mcreg(
    d$reference, d$rSO2, error.ratio = 1 / ratio, method.reg = "Deming", method.ci = "analytical"
  ))[, "EST"]
  for (ratio in c(1, 4, 0.25)) cat(case, ratio, line(d, ratio), "\n")
  set.seed(1)
  people <- split(d, d$Subject)
  n <- length(people)
  draws <- replicate(4000, line(do.call(rbind, sample(people, replace = TRUE))))
  tail <- pnorm(qt(0.025, n - 1) * sqrt(n / (n - 1)))
  print(apply(draws, 1, quantile, c(tail, 1 - tail)))
}
