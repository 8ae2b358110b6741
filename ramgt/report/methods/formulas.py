"""Methods, for an appendix: the formulas in full."""

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.report.document import Blocks, Paragraph, paragraph
from ramgt.report.methods.scope import Scope
from ramgt.report.spans import bold, maths

LEAST_VARIATION = 0.85
"""That of stats/second_opinion.py, which the report does not import."""


def _text(title: str, text: str) -> Paragraph:
    return paragraph(bold(f"{title}. ") if title else None, maths(text))


def _formula(*formulas: str) -> Paragraph:
    return paragraph(maths(", \u2003".join(f"${one}$" for one in formulas)), style="formula")


def formulas(scope: Scope) -> Blocks:
    yield from _tests(scope)
    yield _text(
        "Limits of agreement",
        "With the mean squares MSB and MSW between and within subjects, those of Bland and Altman "
        "(2007) for a true value that varies are",
    )
    yield _formula(
        "bias ± 1.96 √(MSW + max(0, (MSB − MSW) / k))", "k = (N^2 − Σ m_i^2) / ((n − 1) N)."
    )
    text = "The limits of Zou (2013) are centred on the mean of the subject means instead."
    if scope.study.settings.varying_limits:
        text += (
            " For the limits that vary, one least-squares line in the level gives the bias. A "
            "second, through the sizes of its residuals and multiplied by √(π/2), gives the SD."
        )
    yield _text("", text)
    if scope.skin_scales:
        yield from _skin(scope)
    yield from _checks(scope)


def _tests(scope: Scope) -> Blocks:
    yield _text(
        "Generalized test",
        "Subject $i$ of $n$ has $m_i$ pairs with mean difference $y_i$, and $sse$ is the sum of "
        "squares within subjects. Following Weerahandi (1993), let $U$ and $V$ be chi-square on "
        "$N − n$ and $n − 1$ degrees of freedom and $Z$ standard normal, all independent. Put",
    )
    yield _formula("Q_w = sse / U", "W_i = 1 / (Q_b + Q_w / m_i)", "c = Σ W_i y_i / Σ W_i,")
    yield _text(
        "", "where $Q_b$ solves $Σ W_i (y_i − c)^2 = V$, or is 0 if no positive value does. Then"
    )
    yield _formula("Q = Q_w + Q_b + (c − Z / √(Σ W_i))^2", "p = Pr(Q ≥ ρ_0^2),")
    yield _text(
        "",
        "and the interval runs between the $α$ and $1 − α$ quantiles of $√Q$. The probabilities "
        "are found by numerical integration, with no random draws. Without scatter within "
        "subjects, $Q_w = 0$. The estimate of $ρ$ weights subjects more equally than pooled Arms "
        "does, so the two differ when subjects have unequal numbers of pairs.",
    )
    yield _text("Z-tests", "These treat $R$ = Arms$^2$ as normal, with mean $ρ^2$ and")
    yield _formula(
        "Var(R) = (2 / N^2) Σ [(σ_w^2 + m_i σ_b^2)^2 + (m_i − 1) σ_w^4 "
        "+ 2 m_i (σ_w^2 + m_i σ_b^2) μ^2]."
    )
    yield _text(
        "",
        "The Z-score test takes this variance at the best fit with $ρ ≥ ρ_0$, so its interval "
        "depends on the margin. The Z-Wald test takes it at the free fit, and passes up to 16% of "
        "studies where 5% is intended. Both intervals are formed for $ρ^2$ and cut at zero.",
    )
    if scope.study.settings.test == "likelihood":
        yield _text(
            "Likelihood test",
            "With $r$ the signed root of the likelihood ratio for $ρ^2$ and $u$ the approximation "
            "of Skovgaard (1996), $r* = r + log(u / r) / r$ is referred to the standard normal "
            "distribution. The interval holds the values of $ρ$ that it does not reject. The fit "
            "is by maximum likelihood in the marginal model, where $σ_b^2$ may be negative. The "
            "choice of this test is valid only if it was fixed before the data were seen.",
        )
    if scope.has_pairs and scope.study.settings.test != "robust":
        yield _text(
            "Second opinion",
            "Let the subjects' mean squared differences have mean $M$ and coefficient of variation "
            f"$v$, taken as at least {numbers.plain(LEAST_VARIATION)}. The upper limit for "
            "$ρ^2$ is $M exp(t v / √n)$, where $t$ is Student's $1 − α$ quantile on $n − 1$ "
            "degrees of freedom. The least $v$ was set by simulation.",
        )
    if scope.has_pairs:
        yield _text(
            "Robust test",
            "It assumes only that no subject's own Arms can exceed a ceiling $C$ (Gaffke 2005; "
            "Learned-Miller and Thomas 2019). Let $A$ be the average, under flat Dirichlet "
            "weights, of the subjects' mean squared differences and $C^2$. Then "
            "$p = Pr(A ≥ ρ_0^2)$, and the tipping ceiling is the largest $C$ at which $p < α$. "
            "Where the study states no ceiling, $C^2$ is the largest mean square times "
            "$1 + 36/n$; that rule was set by simulation, and guarantees nothing.",
        )


def _skin(scope: Scope) -> Blocks:
    models = {
        "mst": "d_{ij} = β_{cohort(i)} + γ x_{ij} + u_i + e_{ij}",
        "ita": "d_{ij} = β_0 + β_1 ITA_i + γ x_{ij} + u_i + e_{ij}",
    }
    yield _text("Skin pigment", "Within each band of the reference $x$, REML fits")
    yield _formula(*(models[scale] for scale in scope.skin_scales))
    text = (
        "Intervals are two-sided 95% $t$ intervals with the degrees of freedom of Satterthwaite "
        "(1946). The model's interval gives all subjects one variance. The robust interval uses "
        "the CR2 errors of Bell and McCaffrey (2002), with subjects as clusters. An endpoint's "
        "estimate is the largest absolute difference in its band, and its upper limit the end of "
        "an interval that lies furthest from zero."
    )
    if scope.study.measurand.arterial_reference:
        reported = "" if scope.study.settings.report.standard_checked else ", as others report them"
        text += (
            " The bands 70 to 85 and >85 to 100 follow FDA's 2025 draft guidance, and 80 to 90 "
            f"follows ISO 80601-2-61:2026{reported}."
        )
    if "ita" in scope.skin_scales:
        text += (
            " ITA is as given, or $arctan((L* − 50) / b*)$ in degrees. The change over 100° is "
            f"$−100 β_1$, and is assessed only with {thresholds.FEWEST_SUBJECTS_AT_ITA_ENDS} or "
            f"more subjects at or below {numbers.plain(thresholds.DARK_ITA)}°, and as many at or "
            f"above +{thresholds.LIGHT_ITA}°."
        )
    yield _text("", text)


def _checks(scope: Scope) -> Blocks:
    departures = "skewed subject biases (D'Agostino 1970)"
    if scope.has_pairs:
        departures += (
            ", unequal scatter between subjects (Brown and Forsythe 1974), a trend with the "
            "reference, and correlation of successive pairs"
        )
    yield _text(
        "Checks of the model",
        f"They look for {departures}. A departure is flagged when "
        f"$p$ < {numbers.plain(thresholds.CHECK_LEVEL)} and it is large enough to matter.",
    )
    if scope.has_pairs:
        yield _text(
            "Bootstrap",
            "It resamples whole subjects and studentizes the logarithm of the mean square. With "
            "few subjects it too shows equivalence more easily than $α$ says. The percentile "
            "bootstrap errs much further, and serves only for comparison with other laboratories.",
        )
    if scope.has_missing_readings:
        yield _text(
            "Missing readings",
            "The error that would overturn the test is found by giving every missing reading the "
            "same error, high or low, and raising it until $p$ reaches $α$.",
        )
    if any(not rule.marker for rule in scope.streams):
        yield _text(
            "Clocks",
            "To check the clocks, each subject's windows are moved by up to five minutes either "
            "way. A log is a concern when a shift well beyond the device's usual delay removes "
            "most of that subject's scatter, or a bias far outside those of the others. The check "
            "misses many small errors, and any that moves all windows along their plateaus.",
        )
