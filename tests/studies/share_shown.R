# Prints the values that test_tissue.py holds. Run it in this folder, with clubSandwich.
options(digits = 12)
for (case in c("cerebral", "cerebral-flat")) {
  d <- read.csv(file.path("cases", case, "data.csv"))
  d$reference <- 0.7 * d$SjvO2 + 0.3 * d$SaO2
  within <- lm(rSO2 ~ reference + Subject, d)
  share <- clubSandwich::conf_int(within, vcov = "CR2", cluster = d$Subject, coefs = "reference")
  cat(case, share$beta, share$CI_L, share$CI_U, "\n")
}
