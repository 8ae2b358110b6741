# Writes what R makes of the synthetic example with every claim.
# Run it in this folder: Rscript claims.R
suppressMessages({library(survey); library(lme4); library(clubSandwich)})
all <- read.csv("../../../config/examples/every-claim/readings.csv")
all$d <- all$SpO2 - all$SaO2
all$e <- all$SpO2.predicate - all$SaO2
all$cohort <- cut(all$MST, c(0, 4, 7, 10), c("MST 1-4", "MST 5-7", "MST 8-10"))
values <- NULL
put <- function(name, x) values <<- rbind(values, data.frame(name, value = sprintf("%.12g", x)))
clustered <- function(rows) svydesign(ids = ~Subject, weights = ~1, data = rows)
beta <- function(rows, event) {
  rows$event <- as.numeric(event)
  share <- svyciprop(~event, clustered(rows), method = "beta")
  c(mean(event), confint(share))
}

# survey gives the estimate, the replicates and the error; the two adjustments are added here.
jackknife <- function(rows, statistic) {
  design <- as.svrepdesign(clustered(rows), type = "JK1", mse = TRUE)
  fit <- withReplicates(design, statistic, return.replicates = TRUE)
  centre <- as.vector(fit$theta); error <- sqrt(as.vector(attr(fit$theta, "var")))
  z <- centre - as.vector(fit$replicates); z <- z / sqrt(mean(z^2)); n <- length(z)
  t <- qt(0.975, min(n - 1, 2 * n / (mean(z^4) - (n - 3) / (n - 1))))
  shift <- mean(z^3) * (2 * t^2 + 1) / (6 * sqrt(n))
  c(centre, centre - (t - min(shift, 0)) * error, centre + (t + max(shift, 0)) * error)
}

for (condition in c("still", "motion")) {
  rows <- all[all$Condition == condition, ]
  d <- na.omit(rows$d); pulse <- rows$PR - rows$ECG
  put(paste("accuracy", condition), c(length(d), mean(d), sd(d), sqrt(mean(d^2))))
  put(paste("pulse", condition), c(length(pulse), mean(pulse), sd(pulse), sqrt(mean(pulse^2))))
  both <- rows[!is.na(rows$d + rows$e), ]
  put(paste("common", condition), c(nrow(both), sqrt(mean(both$d^2)), sqrt(mean(both$e^2))))
  put(paste("ratio", condition),
      exp(jackknife(both, function(w, x) log(sum(w * x$d^2) / sum(w * x$e^2)) / 2)))
  put(paste("bias", condition), jackknife(both, function(w, x) weighted.mean(x$d - x$e, w)))
  a <- beta(rows, is.na(rows$d)); b <- beta(rows, is.na(rows$e))
  r <- cov2cor(vcov(svymean(~as.numeric(is.na(d)) + as.numeric(is.na(e)), clustered(rows))))[1, 2]
  reach <- function(x, y) sqrt(x^2 + y^2 - 2 * r * x * y)
  put(paste("missing", condition), 100 * (a[1] - b[1] +
      c(0, -reach(a[1] - a[2], b[3] - b[1]), reach(a[3] - a[1], b[1] - b[2]))))
}

still <- all[all$Condition == "still" & !is.na(all$d), ]
for (limit in c(88, 90)) {
  low <- still$SaO2 < limit
  put(paste("area", limit),
      wilcox.test(still$SpO2[!low], still$SpO2[low], exact = FALSE)$statistic / sum(low) / sum(!low))
  for (group in c("Everyone", levels(still$cohort))) {
    own <- group == "Everyone" | still$cohort == group
    sick <- still[own & low, ]; well <- still[own & !low, ]
    put(paste("sensitivity", limit, group), 100 * beta(sick, sick$SpO2 < limit))
    put(paste("specificity", limit, group), 100 * beta(well, well$SpO2 >= limit))
  }
}
# The device misses no hypoxaemia as it is, so these are for one that reads 4 higher.
sick <- still[still$SaO2 < 88, ]; calm <- still[still$SpO2 + 4 >= 92, ]
put("missed of hypoxaemic", 100 * beta(sick, sick$SpO2 + 4 >= 92))
put("missed of reassuring", 100 * beta(calm, calm$SaO2 < 88))

# Subjects are nested in sites and cohorts, and crossed with sensors.
tight <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-12))
for (column in c("Site", "Sensor", "cohort")) for (measure in c("bias", "arms")) {
  still$group <- factor(still[[column]])
  cells <- aggregate(d ~ Subject + group, still,
                     if (measure == "bias") mean else function(d) sqrt(mean(d^2)))
  fit <- if (column == "Sensor") lmer(d ~ 0 + group + (1 | Subject), cells, control = tight)
         else lm(d ~ 0 + group, cells)
  k <- nlevels(cells$group); pairs <- combn(k, 2); unit <- diag(k)
  contrasts <- matrix(unit[pairs[1, ], ] - unit[pairs[2, ], ], ncol = k)
  found <- linear_contrast(fit, vcovCR(fit, cluster = cells$Subject, type = "CR2"), contrasts,
                           level = 1 - 0.05 / ncol(pairs), p_values = TRUE)
  widest <- found[which.max(abs(found$Est)), ]
  put(paste("pool", column, measure),
      c(abs(widest$Est), sort(sign(widest$Est) * c(widest$CI_L, widest$CI_U)),
        min(1, ncol(pairs) * found$p_val)))
}

level <- (still$SpO2 + still$SaO2) / 2
line <- lm(still$d ~ level)
put("varying limits", c(coef(line), sqrt(pi / 2) * coef(lm(abs(resid(line)) ~ level))))
write.csv(values, "claims.csv", row.names = FALSE, quote = FALSE)
