"""The works that Methods cite."""

from ramgt.report.document import Blocks, paragraph
from ramgt.report.spans import italic, maths

_WORKS = {
    "Bai et al": (
        "Bai Y, Wang Z, Lystig T, Wu B (2019). Efficient and powerful equivalency test on combined "
        "mean and variance with application to diagnostic device comparison studies.||"
        "arXiv:1908.07979."
    ),
    "Bell and McCaffrey": (
        "Bell RM, McCaffrey DF (2002). Bias reduction in standard errors for linear regression "
        "with multi-stage samples.|Survey Methodology|28, 169–181."
    ),
    "Altman (1999)": (
        "Bland JM, Altman DG (1999). Measuring agreement in method comparison studies.|"
        "Statistical Methods in Medical Research|8, 135–160."
    ),
    "Altman (2007)": (
        "Bland JM, Altman DG (2007). Agreement between methods of measurement with multiple "
        "observations per individual.|Journal of Biopharmaceutical Statistics|17, 571–582."
    ),
    "Brown and Forsythe": (
        "Brown MB, Forsythe AB (1974). Robust tests for the equality of variances.|"
        "Journal of the American Statistical Association|69, 364–367."
    ),
    "D'Agostino": (
        "D'Agostino RB (1970). Transformation to normality of the null distribution of $g_1$.|"
        "Biometrika|57, 679–681."
    ),
    "Gaffke": (
        "Gaffke N (2005). Three test statistics for a nonparametric one-sided hypothesis on the "
        "mean of a nonnegative variable.|Mathematical Methods of Statistics|14, 451–467."
    ),
    "Korn and Graubard": (
        "Korn EL, Graubard BI (1998). Confidence intervals for proportions with small expected "
        "number of positive counts estimated from survey data.|Survey Methodology|24, 193–201."
    ),
    "Learned-Miller": (
        "Learned-Miller E, Thomas PS (2019). A new confidence interval for the mean of a bounded "
        "random variable.||arXiv:1905.06208."
    ),
    "Satterthwaite": (
        "Satterthwaite FE (1946). An approximate distribution of estimates of variance "
        "components.|Biometrics Bulletin|2, 110–114."
    ),
    "Skovgaard": (
        "Skovgaard IM (1996). An explicit large-deviation approximation to one-parameter tests.|"
        "Bernoulli|2, 145–165."
    ),
    "Weerahandi": (
        "Weerahandi S (1993). Generalized confidence intervals.|"
        "Journal of the American Statistical Association|88, 899–905."
    ),
    "Zou (2013)": (
        "Zou GY (2013). Confidence interval estimation for the Bland–Altman limits of agreement "
        "with multiple observations per individual.|Statistical Methods in Medical Research|"
        "22, 630–642."
    ),
}
"""How a work is cited -> its authors and title | its journal | its pages."""


def works_cited(text: str) -> Blocks:
    for citation, work in _WORKS.items():
        if citation in text:
            title, journal, pages = work.split("|")
            named = italic(f"{journal} ") if journal else None
            yield paragraph(maths(f"{title} "), named, pages, style="reference")
