"""The one-way random-effects model: difference = mu + subject's bias + error."""

import math
from dataclasses import dataclass
from typing import Literal

from ramgt.stats.arguments import check_choice
from ramgt.stats.profile import Likelihood, maximise
from ramgt.stats.summary import Summary, as_batch

FitMethod = Literal["reml", "ml"]


@dataclass(frozen=True)
class Fit:
    mu: float
    var_between: float
    var_within: float
    method: FitMethod
    is_split: bool
    """False when the data cannot tell the two variances apart."""

    @property
    def rho(self) -> float:
        """The model's root mean square difference, which weighs subjects, not pairs."""
        return math.sqrt(self.mu**2 + self.var_between + self.var_within)


def fit(summary: Summary, method: FitMethod = "reml") -> Fit:
    """The global maximum of the restricted (REML) or plain (ML) likelihood, var_between >= 0.

    With one pair a subject, or no variation within subjects, the variance cannot be split. The
    subject means are then one normal sample: `var_between` holds their whole variance,
    `var_within` is 0 and `is_split` is False.

    Parameters
    ----------
    summary : Summary
        The study. It needs two subjects and some variation.
    method : {"reml", "ml"}
        Which likelihood to maximise.

    Returns
    -------
    Fit
        With the mean bias `mu`, `var_between`, `var_within`, `rho` and `is_split`.

    References
    ----------
    Bai Y, Wang Z, Lystig T, Wu B (2019). Efficient and powerful equivalency test on combined mean
    and variance with application to diagnostic device comparison studies. arXiv:1908.07979.

    Examples
    --------
    >>> model = fit(Summary([4, 4, 4], [-1.0, 0.5, 2.0], sse=9.0))
    >>> round(model.mu, 6), round(model.var_between, 6), round(model.var_within, 6)
    (0.5, 2.0, 1.0)
    """
    check_choice("method", method, ("reml", "ml"))
    batch = as_batch(summary)
    mu, var_between, var_within, _ = maximise(batch, Likelihood(restricted=method == "reml"))
    return Fit(mu.item(), var_between.item(), var_within.item(), method, batch.is_split)
