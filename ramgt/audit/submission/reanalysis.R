# Computes the report's endpoints again from the CSV files in this folder, without ramgt.
#
#     Rscript reanalysis.R
#
# It prints each value beside the report's, and ends with exit status 1 if any two disagree.
# It writes no file. Base R serves for all but the models of skin pigment, which need the packages
# lme4 and clubSandwich. Whatever it could not check is marked NOT CHECKED, and is listed at the end.
#
# endpoint_definitions.csv says what to compute. report_values.csv is read only to be compared.
# This script is the same in every package of one release.

EXACT <- 1e-7    # relative tolerance for counts, sums and closed forms
ITERATED <- 2e-4 # the same for what is found by integration or by a search

invisible(compiler::enableJIT(0)) # compiling takes longer than running

# ---- The data ----------------------------------------------------------------------------------

read_text <- function(..., required = TRUE) {
  name <- Filter(file.exists, c(...))
  if (!length(name)) {
    if (required) stop(..1, " is missing. Run this script in the folder that holds the data.", call. = FALSE)
    return(NULL)
  }
  table <- read.csv(name[1], colClasses = "character", na.strings = character(),
                    check.names = FALSE, encoding = "UTF-8", fill = FALSE)
  names(table)[1] <- gsub("[^a-z_]", "", names(table)[1], useBytes = TRUE) # a byte order mark
  table
}

number <- function(text) {
  value <- suppressWarnings(as.numeric(text))
  if (any(bad <- is.na(value) & text != "")) stop("'", text[bad][1], "' is not a number.", call. = FALSE)
  value
}

parts_of <- function(text) strsplit(text, "; ", fixed = TRUE)[[1]]

# A band is written as an interval, such as [70, 80).
ends_of <- function(band) number(strsplit(substr(band, 2, nchar(band) - 1), ", ")[[1]])

in_band <- function(values, band) {
  if (band == "") return(rep(TRUE, length(values)))
  ends <- ends_of(band)
  above <- if (startsWith(band, "[")) values >= ends[1] else values > ends[1]
  below <- if (endsWith(band, "]")) values <= ends[2] else values < ends[2]
  !is.na(values) & above & below
}

# One sample's value, from its runs.
mean_of_runs <- function(runs, rule) {
  runs <- runs[!is.na(runs)]
  if (length(runs) < 2) return(if (length(runs) && rule[["single_run"]] == "keep") runs else NA)
  agrees <- if (length(runs) == 2) {
    abs(diff(runs)) <= number(rule[["largest_gap_of_two_runs"]]) + 1e-10
  } else {
    abs(runs - median(runs)) <= number(rule[["largest_gap_from_median"]]) + 1e-10
  }
  if (length(runs[agrees]) < 2) NA else mean(runs[agrees])
}

# The listing with each reference and difference worked out afresh, and the listed ones as listed_*.
rebuild <- function(pairs, runs, rule) {
  from_runs <- function(runs) {
    means <- vapply(split(number(runs$reading), runs$reference_id), mean_of_runs, 0, rule)
    unname(means[match(pairs$reference_id, names(means))])
  }
  weights <- rule[startsWith(names(rule), "weight:")]
  has_runs <- "single_run" %in% names(rule)
  if (has_runs && is.null(runs)) stop("reference_runs.csv is missing.", call. = FALSE)
  pairs$listed_reference <- number(pairs$reference)
  pairs$listed_difference <- number(pairs$difference)
  pairs$reference <- if (length(weights)) {
    Reduce(`+`, Map(function(heading, weight) {
      number(weight) * if (has_runs) {
        from_runs(runs[sub("^'", "", runs$column) == heading, ])
      } else {
        number(pairs[[paste0("reference:", heading)]])
      }
    }, substring(names(weights), 8), weights))
  } else if (has_runs) from_runs(runs) else pairs$listed_reference
  # Rounded, so that a mean which lies on the edge of a band does not miss it by a last digit.
  if (has_runs || length(weights)) pairs$reference <- signif(pairs$reference, 14)
  pairs$device <- number(pairs$device)
  pairs$difference <- if (rule[["readings"]] == "differences") {
    pairs$listed_difference
  } else if (rule[["scale"]] == "log") {
    log(pairs$device / pairs$reference)
  } else {
    pairs$device - pairs$reference
  }
  pairs
}

# These fates follow from the readings and the range, so they are decided again here.
DECIDED_HERE <- c("included", "out_of_range", "missing_device", "missing_reference", "missing_both",
                  "missing_difference", "runs_disagree", "single_run")

analysed_pairs <- function(pairs, one, device = one$device_name, range = one$range) {
  pairs <- pairs[pairs$device_name == device, ]
  if (one$condition != "") pairs <- pairs[pairs$condition == one$condition, ]
  if (one$pulse_column != "") {
    pairs <- pairs[pairs$pulse_left_out == "", ]
    pairs$reference <- number(pairs$pulse_reference)
    pairs$difference <- number(pairs[[one$pulse_column]]) - pairs$reference
  } else {
    pairs <- pairs[pairs$fate %in% DECIDED_HERE, ]
  }
  keep <- !is.na(pairs$difference) & in_band(pairs$reference, range) & in_band(pairs$reference, one$band)
  if (one$changes_from == "") pairs[keep, ] else changes(pairs[keep, ], one)
}

# The error of each change within a subject: the device's change minus the reference's.
changes <- function(pairs, one) {
  keys <- switch(one$ordered_by,
    time = list(number(pairs$order_in_time)),
    pair = asplit(do.call(rbind, lapply(regmatches(pairs$sample, gregexpr("[0-9]+([.][0-9]+)?", pairs$sample)), number)), 2),
    row = list()
  )
  owner <- match(pairs$subject, unique(pairs$subject))
  pairs <- pairs[do.call(order, c(list(owner), unname(keys))), ]
  first <- match(pairs$subject, pairs$subject)
  later <- which(first != seq_along(first))
  earlier <- if (one$changes_from == "baseline") first[later] else later - 1
  data.frame(subject = pairs$subject[later], difference = pairs$difference[later] - pairs$difference[earlier])
}

# m: each subject's pairs; y: their mean differences; sse: the sum of squares within subjects.
summary_of <- function(m, y, sse, mean_squares = NULL) {
  n <- length(m)
  N <- sum(m)
  bias <- sum(m * y) / N
  arms <- sqrt((sse + sum(m * y^2)) / N)
  sd <- sqrt((sse + sum(m * (y - bias)^2)) / (N - 1))
  list(m = m, y = y, sse = sse, n = n, N = N, bias = bias, sd = sd, arms = arms, mean_squares = mean_squares,
       is_split = isTRUE(sse > N * (1e-13 * arms)^2), is_testable = n > 1 && sd > 1e-11 * arms)
}

summarise <- function(pairs) {
  own <- unname(split(pairs$difference, pairs$subject))
  summary_of(lengths(own), vapply(own, mean, 0), sum(vapply(own, function(d) sum((d - mean(d))^2), 0)),
             vapply(own, function(d) mean(d^2), 0))
}

# With no scatter within subjects, their means are a single normal sample.
as_modelled <- function(s) if (s$is_split) s else summary_of(rep(1, s$n), s$y, 0)

# ---- The tests ---------------------------------------------------------------------------------
# Each gives the p-value against rho >= margin, where rho^2 = mean^2 + both variances, and the
# limits for rho that leave `tail` on either side.

# The rho at which `pvalue`, which falls as rho grows, equals each target.
invert <- function(pvalue, targets, start) {
  vapply(targets, function(target) {
    miss <- function(x) qnorm(min(max(pvalue(exp(x)), 1e-300), 1 - 1e-16)) - qnorm(target)
    exp(uniroot(miss, log(start) + c(-0.2, 0.2), extendInt = "downX", tol = 1e-8)$root)
  }, 0)
}

# Gauss-Legendre nodes and weights for a standard normal variable, in panels that meet at `kink`.
normal_nodes <- function(panels, kink = 0) {
  jacobi <- matrix(0, 8, 8)
  jacobi[cbind(2:8, 1:7)] <- 1:7 / sqrt(4 * (1:7)^2 - 1)
  rule <- eigen(jacobi, symmetric = TRUE)
  edges <- sort(unique(c(seq(-6.5, 6.5, length.out = panels + 1), min(max(kink, -6.5), 6.5))))
  half <- rep(diff(edges) / 2, each = 8)
  z <- rep(edges[-1], each = 8) - half + half * rule$values
  list(z = z, weight = 2 * half * rule$vectors[1, ]^2 * dnorm(z))
}

# The generalized test of Bai, Wang, Lystig and Wu (2019), as Pr(Q >= rho^2) for their pivot Q.
# Q rests on a normal Z and on chi-square variables U (within subjects) and V (between them).
# V / U fixes the ratio of the two variances, and is independent of T = U + V. Given Z and V / U,
# Q is a quadratic in 1 / sqrt(T), which leaves a double integral and needs no random numbers.
generalized_pvalue <- function(s, panels) {
  s <- as_modelled(s)
  sizes <- sort(unique(s$m))
  members <- as.vector(table(s$m))
  centres <- as.vector(tapply(s$y, s$m, mean))
  spreads <- as.vector(tapply(s$y, s$m, function(y) sum((y - mean(y))^2)))
  weighted <- function(ratio) {
    w <- 1 / outer(1 / sizes, ratio, "+")
    total <- colSums(members * w)
    centre <- colSums(members * w * centres) / total
    list(total = total, centre = centre, scatter = colSums(w * (spreads + members * outer(centres, centre, "-")^2)))
  }
  if (s$is_split) {
    df <- c(s$n - 1, s$N - s$n)
    nodes <- normal_nodes(panels, qnorm(pf(weighted(0)$scatter / s$sse * df[2] / df[1], df[1], df[2])))
    scatter <- s$sse * qbeta(pnorm(nodes$z), df[1] / 2, df[2] / 2) /
      qbeta(pnorm(-nodes$z), df[2] / 2, df[1] / 2)
    low <- rep(-40, length(scatter))
    high <- rep(120, length(scatter))
    for (step in 1:45) { # bisection for the logarithm of the ratio, which may be as good as zero
      middle <- (low + high) / 2
      is_low <- weighted(exp(middle))$scatter > scatter
      low[is_low] <- middle[is_low]
      high[!is_low] <- middle[!is_low]
    }
    ratio <- exp(low)
    within <- s$sse + scatter
  } else {
    nodes <- list(weight = 1)
    ratio <- 0
    within <- weighted(0)$scatter
  }
  at <- weighted(ratio)
  normal <- normal_nodes(if (s$is_split) panels else 40 * panels)
  weight <- outer(nodes$weight, normal$weight)
  used <- weight > 1e-13
  shift <- outer(sqrt(within / at$total), normal$z)
  a <- (within * (1 + ratio) + shift^2)[used]
  b <- (at$centre * shift)[used]
  squared_centre <- (at$centre^2 + 0 * shift)[used]
  weight <- weight[used] / sum(weight[used])
  function(rho) {
    reach <- sqrt(pmax(b^2 - a * (squared_centre - rho^2), 0))
    below <- function(root) pchisq((a / pmax(root, 0))^2, s$N - 1, lower.tail = FALSE)
    inside <- below(b + reach) - if (any(squared_centre > rho^2)) below(b - reach) else 0
    max(1 - sum(weight * inside), 0)
  }
}

generalized_test <- function(s, margin, tail, one) {
  pvalue <- generalized_pvalue(s, 6)
  for (panels in c(12, 24, 48, 96)) { # the grid is refined until that changes nothing
    found <- c(margin, invert(pvalue, c(1 - tail, tail), s$arms))
    coarse <- vapply(found, pvalue, 0)
    pvalue <- generalized_pvalue(s, panels)
    fine <- vapply(found, pvalue, 0)
    change <- max(abs(fine - coarse) / c(1, tail, tail))
    if (change < 5e-5) break
  }
  list(pvalue = fine[1], lower_limit = found[2], upper_limit = found[3],
       doubt = if (change > 1e-3) "the integral did not settle for these data")
}

# The best fit of the one-way random-effects model, with rho held fixed if it is given. With
# `marginal`, the variance between subjects may be negative, and NULL says that no peak exists.
fit_model <- function(s, rho = NULL, reml = FALSE, marginal = FALSE) {
  df <- s$N - reml
  at <- function(position) {
    ratio <- expm1(position) / max(s$m)
    w <- 1 / (ratio + 1 / s$m)
    total <- sum(w)
    mu <- centre <- sum(w * s$y) / total
    squares <- s$sse + sum(w * (s$y - centre)^2)
    within <- squares / df
    if (!is.null(rho)) { # the best mean is a root of a cubic
      k <- (1 + ratio) * total
      mu <- Re(polyroot(c(-k * centre * rho^2, k * (rho^2 + centre^2 + squares / total) - df * rho^2, -k * centre, df)))
      mu <- c(0, mu[abs(mu) < rho])
      within <- (rho^2 - mu^2) / (1 + ratio)
    }
    deviance <- df * log(within) + (squares + total * (centre - mu)^2) / within +
      sum(log1p(s$m * ratio)) + reml * log(total)
    best <- which.min(deviance)
    c(mu = mu[best], between = ratio * within[best], within = within[best], deviance = deviance[best])
  }
  if (!s$is_split) return(at(0))
  deviance <- function(position) at(position)[["deviance"]]
  grid <- seq(if (marginal) -12 else 0, 30, by = 0.4)
  heights <- c(if (marginal) -Inf else Inf, vapply(grid, deviance, 0), Inf)
  fits <- lapply(which(diff(sign(diff(heights))) > 0), function(i) {
    at(optimize(deviance, c(grid[max(i - 1, 1)], grid[i] + 0.4), tol = 1e-10)$minimum)
  })
  if (length(fits)) fits[[which.min(vapply(fits, `[[`, 0, "deviance"))]]
}

rho_of <- function(fit) sqrt(fit[["mu"]]^2 + fit[["between"]] + fit[["within"]])

# The Z-tests on the pooled mean square. The score test takes its variance where rho >= margin.
z_test <- function(s, margin, tail, one) {
  reml <- one$estimation == "reml"
  fit <- fit_model(as_modelled(s), reml = reml)
  if (one$test == "z_score" && rho_of(fit) < margin) fit <- fit_model(as_modelled(s), margin, reml)
  within <- if (s$is_split) fit[["within"]] else 0
  inflated <- within + s$m * (fit[["between"]] + fit[["within"]] - within)
  error <- sqrt(2 * sum(inflated^2 + (s$m - 1) * within^2 + 2 * s$m * inflated * fit[["mu"]]^2)) / s$N
  limits <- sqrt(pmax(s$arms^2 + c(1, -1) * qnorm(tail) * error, 0))
  list(pvalue = pnorm((s$arms^2 - margin^2) / error), lower_limit = limits[1], upper_limit = limits[2])
}

# The modified signed likelihood root r*, with Skovgaard's (1996) approximation, in the parameters
# (rho^2, mean, variance within subjects). NA where it does not exist.
modified_root <- function(s, free, rho) {
  held <- fit_model(s, rho, marginal = TRUE)
  if (is.null(held)) return(NA)
  used <- seq_len(2 + s$is_split)
  half_df <- (s$N - s$n) / 2
  parameters <- function(fit) c(rho_of(fit)^2, fit[["mu"]], fit[["within"]])
  variances <- function(p) p[1] - p[2]^2 + p[3] * (1 / s$m - 1)
  slopes <- function(p) cbind(1, -2 * p[2], 1 / s$m - 1)
  score <- function(p) {
    v <- variances(p)
    colSums(slopes(p) * ((s$y - p[2])^2 / v - 1) / (2 * v)) +
      c(0, sum((s$y - p[2]) / v), (s$sse / (2 * p[3]) - half_df) / p[3])
  }
  observed <- function(p) {
    steps <- 1e-5 * c(min(variances(p)) / c(1, sqrt(p[1])), min(variances(p), p[3]))
    vapply(1:3, function(j) {
      step <- steps * (1:3 == j)
      (score(p - step) - score(p + step)) / (2 * steps[j])
    }, p)[used, used]
  }
  p <- parameters(free)
  p0 <- parameters(held)
  # Covariances, under the free fit, of its score with another fit's score and likelihood.
  with_score <- function(other) {
    v <- variances(other)
    found <- crossprod(slopes(p) / v, slopes(other) / v) / 2 + diag(c(0, sum(1 / v), half_df / other[3]^2))
    found[2, ] <- found[2, ] + (p[2] - other[2]) * colSums(slopes(other) / v^2)
    found[used, used]
  }
  with_ratio <- colSums(slopes(p) * (1 / variances(p0) - 1 / variances(p))) / 2 +
    c(0, (p[2] - p0[2]) * sum(1 / variances(p0)), half_df * (1 / p0[3] - 1 / p[3]))
  suppressWarnings({
    r <- sign(p[1] - p0[1]) * sqrt(held[["deviance"]] - free[["deviance"]])
    u <- det(cbind(with_ratio[used], with_score(p0)[, -1])) / det(with_score(p)) *
      sqrt(det(observed(p)) / det(observed(p0)[-1, -1, drop = FALSE]))
    r + log(u / r) / r
  })
}

likelihood_test <- function(s, margin, tail, one) {
  model <- as_modelled(s)
  free <- fit_model(model, marginal = TRUE)
  if (is.null(free)) return(generalized_test(s, margin, tail, one)) # it stands in, as in the report
  root <- function(rho) modified_root(model, free, rho)
  limits <- tryCatch(invert(function(rho) pnorm(root(rho)), c(1 - tail, tail), rho_of(free)), error = function(e) c(NA, NA))
  curve <- vapply(rho_of(free) * exp(seq(-1.025, 2, by = 0.1)), root, 0)
  doubt <- if (anyNA(c(limits, curve)) || any(diff(curve) > 0)) {
    "r* does not fall steadily for these data, and the report takes its least favourable value"
  } else if (!isTRUE(abs(log(margin / rho_of(free))) > 0.03 * log(limits[2] / rho_of(free)))) {
    "r* is 0 / 0 where the margin is the estimate, and the report interpolates it there"
  }
  list(pvalue = pnorm(root(margin)), lower_limit = limits[1], upper_limit = limits[2], doubt = doubt)
}

# Pr(average >= level), for an average of `values` with flat Dirichlet weights.
dirichlet_tail <- function(values, level) {
  above <- values[values > level] - level
  chances <- c(0, rep(1, length(above)))
  for (gap in level - values[values < level]) {
    for (j in seq_along(above)) chances[j + 1] <- (above[j] * chances[j + 1] + gap * chances[j]) / (gap + above[j])
  }
  chances[length(chances)]
}

# The bound of Gaffke (2005) on the mean of the subjects' mean squares, under a ceiling.
robust_test <- function(s, margin, tail, one) {
  worst <- max(s$mean_squares)
  top <- if (one$ceiling == "") worst * (1 + 36 / s$n) else max(worst, number(one$ceiling)^2)
  upper_tail <- compiler::cmpfun(dirichlet_tail)
  pvalue <- function(added) function(rho) upper_tail(c(s$mean_squares, added), rho^2)
  list(pvalue = pvalue(top)(margin), lower_limit = invert(pvalue(0), 1 - tail, s$arms),
       upper_limit = invert(pvalue(top), tail, s$arms), assumes_result = one$ceiling != "" && top <= margin^2)
}

TESTS <- list(generalized = generalized_test, z_score = z_test, z_wald = z_test,
              likelihood = likelihood_test, robust = robust_test)

# ---- The methods of endpoint_definitions.csv ---------------------------------------------------
# Each gives a list of values. `judged` is the one that is held against the bound, and `covered`
# says whether the data reach as far as the claim.

covers <- function(pairs, one) {
  all(vapply(parts_of(one$bands_needed), function(band) any(in_band(pairs$reference, band)), TRUE))
}

# A standard's endpoint is about the standard's range: no less of it, and no pair outside it.
is_standards_range <- function(pairs, one) {
  one$standards_range == "" ||
    all(in_band(ends_of(one$standards_range), one$range), in_band(pairs$reference, one$standards_range))
}

# Pooled Arms, with the limits of agreement of Bland and Altman (2007).
pooled_arms <- function(one, data) {
  pairs <- if (is.null(data$summary)) analysed_pairs(data$pairs, one)
  s <- if (is.null(pairs)) data$summary else summarise(pairs)
  within <- if (s$N > s$n) s$sse / (s$N - s$n) else 0
  between <- (sum(s$m * (s$y - s$bias)^2) / (s$n - 1) - within) / ((s$N^2 - sum(s$m^2)) / ((s$n - 1) * s$N))
  is_judged <- s$is_testable && is_standards_range(pairs, one) && (one$standards_range == "" || covers(pairs, one))
  reach <- 1.96 * sqrt(within + max(between, 0))
  list(subjects = s$n, pairs = s$N, bias = s$bias, sd = s$sd, arms = s$arms, summary = s,
       lower_limit_of_agreement = s$bias - reach, upper_limit_of_agreement = s$bias + reach,
       judged = if (is_judged) s$arms else NA, covered = covers(pairs, one))
}

test_of_arms <- function(one, data) {
  found <- pooled_arms(one, data)
  if (!found$summary$is_testable) return(found)
  if (!one$test %in% names(TESTS)) return(c(found, unchecked = "this script does not know the test"))
  tail <- (1 - number(one$confidence_level)) / 2
  test <- TESTS[[one$test]](found$summary, number(one$margin), tail, one)
  if (!is.na(found$judged)) found$judged <- test$upper_limit
  found$covered <- found$covered && !isTRUE(test$assumes_result)
  c(found, test, list(tolerances = c(pvalue = 0.2, lower_limit = found$arms, upper_limit = 0) * ITERATED))
}

# Two devices on the samples that both read. The interval is for the logarithm, by leaving out each
# subject in turn. Its degrees of freedom follow the kurtosis of the subjects' influences, and the
# end on their long side is moved out by the first Cornish-Fisher term.
ratio_of_arms <- function(one, data) {
  own <- analysed_pairs(data$pairs, one)
  other <- analysed_pairs(data$pairs, one, one$comparator, one$comparator_range)
  partner <- match(own$shared_sample, other$shared_sample, incomparables = "")
  own <- own[!is.na(partner), ]
  top <- rowsum(own$difference^2, own$subject)
  bottom <- rowsum(other$difference[partner[!is.na(partner)]]^2, own$subject)
  n <- length(top)
  centre <- log(sum(top) / sum(bottom)) / 2
  influence <- centre - log((sum(top) - top) / (sum(bottom) - bottom)) / 2
  spread <- sqrt(mean(influence^2))
  limits <- c(NA, NA)
  if (is.finite(spread) && spread > 1e-13) {
    t <- qt(0.975, min(n - 1, 2 * n / (mean((influence / spread)^4) - (n - 3) / (n - 1))))
    shift <- mean((influence / spread)^3) * (2 * t^2 + 1) / (6 * sqrt(n))
    limits <- exp(centre + c(min(shift, 0) - t, max(shift, 0) + t) * sqrt(n - 1) * spread)
  }
  list(subjects = n, pairs = nrow(own), ratio = exp(centre), lower_limit = limits[1],
       upper_limit = limits[2], judged = limits[2], covered = covers(own, one))
}

# Satterthwaite's degrees of freedom for a contrast, from the curvature of the REML deviance.
satterthwaite <- function(y, x, subject, variances, contrast) {
  m <- as.vector(table(subject))
  columns <- cbind(x, y)
  sums <- rowsum(columns, subject)
  last <- ncol(columns)
  cross <- function(v) (crossprod(columns) - crossprod(sums * sqrt(v[1] / (v[2] + m * v[1])))) / v[2]
  deviance <- function(p) {
    v <- exp(p)
    sum((m - 1) * p[2] + log(v[2] + m * v[1])) + determinant(cross(v)[-last, -last])$modulus + 1 / solve(cross(v))[last, last]
  }
  log_variance <- function(p) log(drop(contrast %*% solve(cross(exp(p))[-last, -last], contrast)))
  p <- log(variances)
  slope <- apply(diag(1e-4, 2), 1, function(step) log_variance(p + step) - log_variance(p - step)) / 2e-4
  1 / drop(slope %*% solve(optimHess(p, deviance), slope))
}

# The largest contrast of a model with a random intercept for each subject and the centred reference
# as a covariate, and the largest end of the contrasts' 95% intervals.
largest_contrast <- function(pairs, x, contrasts, one) {
  needed <- c("lme4", if (one$interval == "robust") "clubSandwich")
  if (length(absent <- Filter(function(name) !suppressMessages(requireNamespace(name, quietly = TRUE)), needed))) {
    return(list(unchecked = paste("it needs the R package", paste(absent, collapse = " and "))))
  }
  frame <- data.frame(y = pairs$difference, subject = factor(pairs$subject))
  frame$x <- cbind(x, pairs$reference - mean(pairs$reference))
  contrasts <- cbind(contrasts, 0)
  if (anyDuplicated(frame$subject)) {
    control <- lme4::lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-9), calc.derivs = FALSE,
                                 check.conv.singular = "ignore", check.rankX = "stop.deficient")
    model <- lme4::lmer(y ~ 0 + x + (1 | subject), frame, control = control)
    estimates <- drop(contrasts %*% lme4::fixef(model))
    variances <- as.data.frame(lme4::VarCorr(model))$vcov
  } else {
    model <- lm(y ~ 0 + x, frame)
    estimates <- drop(contrasts %*% coef(model))
    variances <- c(0, 1)
  }
  if (one$interval == "robust") {
    covariance <- clubSandwich::vcovCR(model, cluster = frame$subject, type = "CR2")
    df <- apply(contrasts, 1, function(row) {
      clubSandwich::Wald_test(model, matrix(row, 1), vcov = covariance, test = "HTZ")$df_denom
    })
  } else {
    covariance <- vcov(model)
    df <- if (variances[1] < 1e-9 * variances[2]) nrow(frame) - ncol(contrasts) else {
      apply(contrasts, 1, function(row) satterthwaite(frame$y, frame$x, frame$subject, variances, row))
    }
  }
  errors <- sqrt(rowSums((contrasts %*% as.matrix(covariance)) * contrasts))
  limit <- max(abs(estimates) + qt(0.975, df) * errors)
  list(difference_in_bias = max(abs(estimates)), upper_limit = limit, judged = limit,
       tolerances = c(difference_in_bias = limit, upper_limit = 0) * ITERATED)
}

with_skin <- function(one, data, column) {
  if (!column %in% names(data$pairs) || !all(in_band(ends_of(one$band), one$range))) return(NULL)
  pairs <- analysed_pairs(data$pairs, one)
  pairs$skin <- number(pairs[[column]])
  pairs[!is.na(pairs$skin), ]
}

counted <- function(pairs) list(subjects = length(unique(pairs$subject)), pairs = NROW(pairs))

bias_between_cohorts <- function(one, data) {
  pairs <- with_skin(one, data, "mst")
  members <- lapply(parts_of(one$cohorts), in_band, values = pairs$skin)
  if (any(vapply(members, function(mask) length(unique(pairs$subject[mask])), 0) < 2)) return(counted(pairs))
  unit <- diag(length(members))
  contrasts <- t(combn(length(members), 2, function(two) unit[two[2], ] - unit[two[1], ]))
  c(counted(pairs), largest_contrast(pairs, 1 * do.call(cbind, members), contrasts, one))
}

# The change over 100 degrees of ITA. It takes 5 subjects, and 2 each beyond -30 and +30 degrees.
bias_along_ita <- function(one, data) {
  pairs <- with_skin(one, data, "ita")
  if (counted(pairs)$subjects < 5) return(counted(pairs))
  own <- round(tapply(pairs$skin, pairs$subject, mean), 9)
  if (one$needs_both_ends == "True" && min(sum(own <= -30), sum(own >= 30)) < 2) return(counted(pairs))
  c(counted(pairs), largest_contrast(pairs, cbind(1, pairs$skin / 100), rbind(c(0, -1)), one))
}

# Deming's line of device on reference, with expanded percentile intervals from resampling subjects.
# R draws other random numbers than the report did, so these limits need only lie within a tenth
# of the interval's width of the report's.
deming_line <- function(one, data) {
  pairs <- analysed_pairs(data$pairs, one)
  x <- if (data$rule[["scale"]] == "log") log(pairs$reference) else pairs$reference
  y <- x + pairs$difference
  ratio <- number(one$variance_ratio)
  line <- function(sums) {
    means <- sums / sums[, 1]
    excess <- means[, 5] - means[, 3]^2 - ratio * (means[, 4] - means[, 2]^2)
    both <- means[, 6] - means[, 2] * means[, 3]
    slope <- (excess + sqrt(excess^2 + 4 * ratio * both^2)) / (2 * both)
    cbind(slope, mean(y) + means[, 3] - slope * (mean(x) + means[, 2]))
  }
  u <- x - mean(x)
  v <- y - mean(y)
  sums <- rowsum(cbind(1, u, v, u^2, v^2, u * v), pairs$subject)
  n <- nrow(sums)
  found <- setNames(as.list(line(rbind(colSums(sums)))), c("slope", "intercept"))
  if (n < 5) return(found)
  set.seed(1)
  lines <- line(t(replicate(9999, colSums(sums[sample.int(n, replace = TRUE), ]))))
  tail <- pnorm(qt(0.025, n - 1) * sqrt(n / (n - 1)))
  limits <- apply(lines, 2, quantile, c(tail, 1 - tail), na.rm = TRUE)
  names <- paste0(rep(names(found), each = 2), c("_lower_limit", "_upper_limit"))
  c(found, setNames(as.list(limits), names), list(
    tolerances = setNames(rep(0.1 * diff(limits), each = 2), names),
    doubt = if (n < 12) "with so few subjects, the limits depend on the random numbers"
  ))
}

METHODS <- list(pooled_arms = pooled_arms, test_of_arms = test_of_arms, ratio_of_arms = ratio_of_arms,
                bias_between_cohorts = bias_between_cohorts, bias_along_ita = bias_along_ita,
                deming_line = deming_line)

# A failure stands however little the data cover. A success does not.
status_of <- function(found, one) {
  judged <- found[["judged"]]
  if (is.null(judged) || is.na(judged)) return("cannot_be_assessed")
  judged <- signif(judged, 12)
  holds <- c(judged < number(one$below), judged <= number(one$at_most), judged >= number(one$at_least))
  if (!all(holds, na.rm = TRUE)) "not_met" else if (isFALSE(found[["covered"]])) "cannot_be_assessed" else "met"
}

# ---- The comparison ----------------------------------------------------------------------------

agreeing <- 0
differing <- character()
unchecked <- character()

shown <- function(value) {
  if (is.null(value) || is.na(value)) "none" else if (is.character(value)) gsub("_", " ", value) else format(value, digits = 7)
}

begin <- function(title) cat("\n", title, "\n", sprintf("  %-30s %18s %18s\n", "", "Report", "Computed here"), sep = "")

# `excuse` says why a disagreement would not be the report's fault.
record <- function(title, quantity, reported, computed, agrees, excuse = NULL) {
  quantity <- sub("pvalue", "p-value", gsub("_", " ", quantity))
  if (agrees) {
    agreeing <<- agreeing + 1
  } else if (is.null(excuse)) {
    differing <<- c(differing, sprintf("%s: %s is %s, not %s", title, quantity, shown(computed), shown(reported)))
  } else {
    unchecked <<- c(unchecked, sprintf("%s, because %s", title, excuse))
  }
  answer <- if (agrees) "agrees" else if (is.null(excuse)) "DIFFERS" else "NOT CHECKED"
  cat(sprintf("  %-30s %18s %18s  %s\n", quantity, shown(reported), shown(computed), answer))
}

is_near <- function(one, other, allowed) {
  ifelse(is.na(one) | is.na(other), is.na(one) & is.na(other), one == other | abs(one - other) <= allowed)
}

check_rows <- function(title, what, agrees, rows = seq_along(agrees)) {
  record(title, what, length(agrees), sum(agrees), all(agrees))
  if (!all(agrees)) cat("    First in row", rows[!agrees][1] + 1, "of the file.\n")
}

check_listing <- function(title, pairs, rule) {
  rows <- as.integer(rownames(pairs))
  size <- pmax(abs(pairs$device), abs(pairs$reference), abs(pairs$difference), 0, na.rm = TRUE)
  allowed <- 1e-10 * if (rule[["scale"]] == "log") 1 else size
  begin(title)
  if (any(startsWith(names(rule), "weight:") | names(rule) == "single_run")) {
    check_rows(title, "rows with the right reference", is_near(pairs$reference, pairs$listed_reference, 1e-10 * size), rows)
  }
  if (rule[["readings"]] == "differences") {
    known <- !is.na(pairs$device + pairs$reference)
    pairs$difference[known] <- (pairs$device - pairs$reference)[known]
  }
  check_rows(title, "rows with the right difference", is_near(pairs$difference, pairs$listed_difference, allowed), rows)
}

# The package's other tables repeat parts of the listing, and must say the same.
check_copies <- function(pairs, means, devices, definitions) {
  title <- "The fates and the other tables, against the readings"
  begin(title)
  main <- definitions[definitions$analysis == "main" & !duplicated(definitions$device_name), ]
  analysed <- lapply(split(replace(main, "condition", ""), main$device_name), analysed_pairs, pairs = pairs)
  check_rows(title, "rows with the right fate", (pairs$fate == "included") == rownames(pairs) %in% unlist(lapply(analysed, rownames)))
  own <- lapply(split(main, main$device_name)[devices$device_name], analysed_pairs, pairs = pairs)
  sse <- vapply(own, function(pairs) summarise(pairs)$sse, 0)
  check_rows(title, "devices' sums of squares", is_near(sse, number(devices$sse), EXACT * sse + 1e-20))
  key <- function(table) paste(table$device_name, table$subject, sep = "\r")
  own <- do.call(rbind, unname(own))
  own <- split(own$difference, key(own))[key(means)]
  check_rows(title, "subjects' counts and means", lengths(own) == number(means$pairs) & is_near(
    vapply(own, function(d) sum(d) / length(d), 0), number(means$mean), EXACT * vapply(own, function(d) sum(abs(d)), 0)
  ))
  people <- read_text("subjects_screened.csv")
  most <- apply(table(factor(pairs$subject, people$subject), pairs$device_name, pairs$fate)[, , "included", drop = FALSE], 1, max)
  check_rows(title, "people's counts of pairs", most == number(people$pairs))
  if (!is.null(stored <- read_text("pairs.csv", required = FALSE))) {
    rows <- seq_len(max(nrow(stored), nrow(pairs)))
    lines <- function(table) do.call(paste, unname(table[names(stored)]))[rows]
    check_rows(title, "rows of pairs.csv", (lines(stored) == lines(read_text("line_listing.csv"))) %in% TRUE)
  }
}

check_result <- function(one, reported, data) {
  title <- paste0(if (one$analysis != "main") paste0(one$analysis, " - "), one$device_name, ": ", one$name)
  found <- if (one$method %in% names(METHODS)) {
    tryCatch(METHODS[[one$method]](one, data), error = function(e) list(failure = conditionMessage(e)))
  } else {
    list(unchecked = "this script does not know the method")
  }
  bounds <- unlist(one[c("at_least", "at_most", "below")])
  bounds <- paste(gsub("_", " ", names(bounds)), bounds)[bounds != ""]
  begin(paste0(title, if (length(bounds)) paste0(" (ENDPOINT: ", paste(bounds, collapse = " and "), ")")))
  if (!is.null(found[["failure"]])) cat("    R could not compute it:", found[["failure"]], "\n")
  if (!nrow(reported)) record(title, "values in report_values.csv", 0, "some", FALSE)
  if (is.null(found[["unchecked"]])) found$status <- status_of(found, one)
  for (i in seq_len(nrow(reported))) {
    quantity <- reported$quantity[i]
    computed <- found[[quantity]]
    is_iterated <- quantity %in% c("status", names(found[["tolerances"]]))
    excuse <- if (is.null(computed)) found[["unchecked"]] else if (is_iterated) found[["doubt"]]
    if (quantity == "status") {
      value <- reported$value[i]
      if (value == "cannot_be_assessed" && one$not_assessed_because != "") {
        excuse <- paste("the report withholds it:", one$not_assessed_because)
      }
      agrees <- identical(value, computed)
    } else {
      value <- number(reported$value[i])
      scale <- max(abs(value), if (quantity != "pvalue") 1e-3 * found[["arms"]], 1e-9, na.rm = TRUE)
      allowed <- if (is_iterated) ITERATED * abs(value) + found[["tolerances"]][[quantity]] else EXACT * scale
      agrees <- !is.null(computed) && is_near(value, computed, allowed)
    }
    record(title, quantity, value, computed, agrees, excuse)
  }
}

main <- function() {
  definitions <- read_text("endpoint_definitions.csv")
  values <- read_text("report_values.csv")
  parameters <- read_text("analysis_parameters.csv")
  means <- read_text("subject_means.csv", "subjects.csv")
  devices <- read_text("devices_analysed.csv", "comparisons.csv")
  runs <- read_text("reference_runs.csv", required = FALSE)
  if (!nrow(definitions) || !all(values$result %in% definitions$result)) {
    stop("endpoint_definitions.csv lacks a result that report_values.csv has.", call. = FALSE)
  }
  if (any(devices$synthetic == "True")) cat("SYNTHETIC DATA: these readings are made up.\n")
  given <- character()
  further <- read_text("further_line_listings.csv", required = FALSE)
  for (analysis in unique(definitions$analysis)) {
    of_analysis <- function(table) if (!is.null(table)) table[table$analysis == analysis, ]
    data <- list(rule = with(of_analysis(parameters), setNames(value, parameter)))
    given <- c(given, data$rule[names(data$rule) == "taken_as_given"])
    if (data$rule[["readings"]] == "summary") {
      data$summary <- summary_of(number(means$pairs), number(means$mean), number(devices$sse))
    } else {
      file <- if (analysis == "main") "line_listing.csv" else "further_line_listings.csv"
      pairs <- if (analysis == "main") read_text(file) else of_analysis(further)
      if (is.null(pairs)) stop(file, " is missing.", call. = FALSE)
      data$pairs <- rebuild(pairs, of_analysis(runs), data$rule)
      check_listing(paste0(if (analysis != "main") paste0(analysis, " - "), file), data$pairs, data$rule)
      if (analysis == "main") check_copies(data$pairs, means, devices, definitions)
    }
    for (i in which(definitions$analysis == analysis)) {
      check_result(definitions[i, ], values[values$result == definitions$result[i], ], data)
    }
  }
  listed <- function(heading, lines) if (length(lines)) cat("\n", heading, "\n", paste0("  - ", lines, "\n"), sep = "")
  listed("Taken as given, and not checked:", unique(given))
  listed("NOT CHECKED:", unique(unchecked))
  listed("DIFFERENCES:", differing)
  cat(sprintf(
    "\n%s: %d values agree with the report, %d differ, and %d could not be checked.\n",
    if (length(differing)) "DISAGREES" else if (length(unchecked)) "AGREES IN PART" else "AGREES",
    agreeing, length(differing), length(unchecked)
  ))
  cat("Agreement is about the arithmetic. Whether the device met an endpoint is its status, above.\n")
  if (length(differing)) stop("the data do not give the report's values.", call. = FALSE)
}

main()
