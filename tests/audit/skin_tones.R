# The expected values of ramgt/audit/qualification/skin_tones.py:
#   python -c "from ramgt.audit.qualification.skin_tones import readings; print(readings())" |
#     Rscript tests/audit/skin_tones.R
suppressMessages({library(lme4); library(clubSandwich)})
pairs <- subset(read.csv(file("stdin")), SaO2 <= 85)
pairs <- transform(pairs, difference = SpO2 - SaO2, cohort = factor(MST))
control <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10))

show <- function(formula, weights) {
  fit <- lmer(formula, pairs, control = control)
  found <- linear_contrast(fit, vcov = "CR2", contrasts = weights)
  cat(sprintf("%.6f, %.6f, %.6f\n", found$Est, found$CI_L, found$CI_U), sep = "")
}
show(difference ~ 0 + cohort + SaO2 + (1 | Subject),
     rbind(c(-1, 1, 0, 0), c(-1, 0, 1, 0), c(0, -1, 1, 0)))
show(difference ~ ITA + SaO2 + (1 | Subject), rbind(c(0, -100, 0)))
