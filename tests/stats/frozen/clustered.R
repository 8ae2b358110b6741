# Writes synthetic clustered data, and what clubSandwich and survey make of them.
# Run it in this folder: Rscript clustered.R
suppressMessages({library(lme4); library(clubSandwich); library(survey)})
set.seed(2026)

draw <- function(case, cohort_sizes, pairs, sd_between) {
  cohort <- rep(1:3, cohort_sizes)
  n <- length(cohort)
  subject <- rep(1:n, rep_len(pairs, n))
  reference <- round(runif(length(subject), 70, 100), 1)
  bias <- rnorm(n, 0.3 * cohort, sd_between * c(1, 1, 2)[cohort])
  data.frame(
    case, subject, cohort = cohort[subject], ita = round(rnorm(n, 80 - 40 * cohort, 12))[subject],
    reference, difference = round(bias[subject] + rnorm(length(subject), 0.03 * (85 - reference)), 2)
  )
}
data <- rbind(
  draw("unbalanced", c(9, 8, 5), c(1, 2, 12, 7, 4), 1),
  draw("small", c(2, 3, 2), 6, 2),
  draw("alike", c(5, 5, 5), c(3, 5), 0),
  draw("lone", c(5, 1, 4), c(4, 7), 1)
)
write.csv(data, "clustered.csv", row.names = FALSE, quote = FALSE)

contrasts <- shares <- NULL
tight <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-12), check.conv.singular = "ignore")
for (case in unique(data$case)) {
  rows <- data[data$case == case, ]
  models <- list(
    cohort = list(difference ~ 0 + factor(cohort) + reference + (1 | subject), c(-1, 0, 1, 0)),
    ita = list(difference ~ ita + reference + (1 | subject), c(0, -100, 0)),
    slope = list(difference ~ reference + (1 | subject), c(0, 1))
  )
  for (model in names(models)) {
    fit <- lmer(models[[model]][[1]], rows, control = tight)
    found <- linear_contrast(fit, vcov = "CR2", contrasts = rbind(c = models[[model]][[2]]))
    contrasts <- rbind(contrasts, data.frame(
      case, model, estimate = found$Est, error = found$SE, df = found$df, low = found$CI_L, high = found$CI_U
    ))
  }
  for (above in c(-1, 0.5, 2)) for (level in c(0.9, 0.95)) {
    rows$event <- as.numeric(rows$difference > above)
    design <- svydesign(~subject, weights = rep(1, nrow(rows)), data = rows)
    found <- svyciprop(~event, design, method = "beta", level = level)
    ends <- attr(found, "ci")
    shares <- rbind(shares, data.frame(case, above, level, share = c(found), low = ends[[1]], high = ends[[2]]))
  }
}
write.csv(contrasts, "club_sandwich.csv", row.names = FALSE, quote = FALSE)
write.csv(shares, "survey.csv", row.names = FALSE, quote = FALSE)
