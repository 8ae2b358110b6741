"""Slow, direct methods that share no code and no change of variables with ramgt.stats."""

import json
from importlib.resources import files

import numpy as np
from scipy import integrate, optimize, special, stats

from ramgt import Summary

REFERENCE_CASES = json.loads(files("ramgt.audit").joinpath("reference_cases.json").read_text())


def summary_of(case):
    return Summary(case["counts"], case["means"], case["sse"])


PAPER = summary_of(REFERENCE_CASES[0])


def hard_study(seed):
    """A synthetic study from the corners: few subjects, lopsided counts, extreme variances."""
    random = np.random.default_rng(seed)
    subjects = random.choice([2, 2, 3, 4, 6, 10, 16, 40])
    counts = [
        np.r_[2, np.ones(subjects - 1)],
        np.r_[2, random.integers(1, 4, subjects - 1)],
        random.integers(2, 30, subjects),
        random.integers(500, 20_000, subjects),
        np.ceil(10 ** random.uniform(0.01, 3.5, subjects)),
        np.full(subjects, random.integers(2, 40)),
    ][random.integers(6)].astype(int)
    unit = 10 ** random.uniform(-4, 4)
    sd_between = 10 ** random.choice([random.uniform(-1, 1), random.uniform(-4, 4)])
    mu = np.hypot(1, sd_between) * random.choice([0, 0.3, 1, 3, 30, 1000]) * random.normal()
    means = random.normal(mu, np.sqrt(sd_between**2 + 1 / counts))
    return Summary(counts, unit * means, unit**2 * random.chisquare(counts.sum() - subjects))


def generalized_pvalue(summary, margin):
    """P(Q >= margin^2) as the paper defines it: Qw outside, Qb inside, subject by subject."""
    counts, means = summary.counts[:, None], summary.means[:, None]
    within, between = summary.pairs - summary.subjects, summary.subjects - 1
    places, weights = np.polynomial.legendre.leggauss(8)
    graded = np.r_[np.geomspace(1e-16, 0.05, 110), np.linspace(0.05, 0.95, 19)[1:-1]]
    cuts = np.r_[0, graded, 1 - np.geomspace(0.05, 1e-12, 24), 1]
    shares = np.r_[0, (cuts[:-1, None] + np.diff(cuts)[:, None] * (places + 1) / 2).ravel(), 1]
    widths = (np.diff(cuts)[:, None] * weights / 2).ravel()

    def given_within(score):
        inverse = special.gammaincinv if score < 0 else special.gammainccinv
        qw = summary.sse / (2 * inverse(within / 2, special.ndtr(-abs(score))))
        room = margin**2 - qw
        w = 1 / (room * shares + qw / counts)
        centre = (w * means).sum(0) / w.sum(0)
        squares = (means - centre) ** 2
        ssr, fall = (w * squares).sum(0), (w * w * squares).sum(0)
        root, precision = np.sqrt(room * (1 - shares)), np.sqrt(w.sum(0))
        beyond = special.ndtr((centre - root) * precision) + special.ndtr(
            -(centre + root) * precision
        )
        log_density = (
            special.xlogy(between / 2 - 1, ssr / 2) - ssr / 2 - special.gammaln(between / 2)
        )
        inside = (np.exp(log_density) / 2 * fall * beyond)[1:-1] @ widths * room
        at_zero = special.chdtrc(between, ssr[0]) * beyond[0]
        return (special.chdtr(between, ssr[-1]) + inside + at_zero) * np.exp(-(score**2) / 2)

    certain = special.chdtr(within, summary.sse / margin**2)
    start = max(special.ndtri(certain), -14)
    if start > 8:
        return 1.0
    breaks = [v for v in (start + 1e-4, start + 1e-2, start + 0.3, -4, 0, 4) if start < v < 9]
    area = integrate.quad(given_within, start, 9, points=breaks, epsabs=0, epsrel=1e-8, limit=200)
    return certain + area[0] / np.sqrt(2 * np.pi)


def deviance(summary, mu, var_between, var_within, restricted=False):
    """The paper's minus twice the log likelihood; the parameters may be arrays."""
    mu, var_between, var_within = (np.asarray(v)[..., None] for v in (mu, var_between, var_within))
    counts = summary.counts
    inflated = var_within + counts * var_between
    terms = np.log(inflated) + counts * (summary.means - mu) ** 2 / inflated
    terms += (counts - 1) * np.log(var_within) + summary.sse / var_within / summary.subjects
    return terms.sum(-1) + restricted * np.log((counts / inflated).sum(-1))


def least_deviance(summary, restricted, margin=None):
    """By a grid and the simplex method from its best cells: free, or on rho = margin."""

    def value(a, b):
        if margin is None:
            var_within = np.exp(a) * summary.sse / summary.pairs
            var_between = np.exp(b) * var_within
            w = 1 / (var_between[..., None] + var_within[..., None] / summary.counts)
            mu = (w * summary.means).sum(-1) / w.sum(-1)
        else:
            mu, variance = margin * np.tanh(a), (margin / np.cosh(a)) ** 2
            var_between, var_within = variance * special.expit(b), variance * special.expit(-b)
        return deviance(summary, mu, var_between, var_within, restricted)

    a, b = np.meshgrid(np.linspace(-12, 12, 121), np.linspace(-25, 40, 66))
    values = value(a, b)
    rows = np.argsort(values.min(axis=1))[:12:3]
    options = {"xatol": 1e-7, "fatol": 1e-9, "maxfev": 600}
    starts = [(a[row, values[row].argmin()], b[row, 0]) for row in rows]
    with np.errstate(all="ignore"):
        return min(
            optimize.minimize(lambda p: value(*p), s, method="Nelder-Mead", options=options).fun
            for s in starts
        )


def modified_root(summary, margin):
    """r* from full covariance matrices, a general optimiser and numerical derivatives.

    Parameters are rho^2, mu and var_within. Skovgaard's covariances come from the moments of
    quadratic forms in a normal vector.
    """
    counts = summary.counts
    values = np.repeat(summary.means, counts)
    first = np.repeat(np.cumsum(counts) - counts, counts)[counts.repeat(counts) > 1][0]
    values[first : first + 2] += np.sqrt(summary.sse / 2) * np.array([1, -1])
    subject = np.repeat(np.arange(summary.subjects), counts)
    same, identity, ones = subject[:, None] == subject, np.eye(len(values)), np.ones(len(values))

    def covariance(p):
        return (p[0] - p[1] ** 2 - p[2]) * same + p[2] * identity

    def loss(p):
        if p[2] <= 0 or p[2] + counts.max() * (p[0] - p[1] ** 2 - p[2]) <= 0:
            return np.inf
        return -stats.multivariate_normal(p[1] * ones, covariance(p)).logpdf(values)

    def natural(p):
        precision = np.linalg.inv(covariance(p))
        return precision @ ones * p[1], -precision / 2

    def derivatives(p, h=1e-5):
        sides = [(natural(p + step), natural(p - step)) for step in h * np.eye(3)]
        return [[(u - d) / (2 * h) for u, d in zip(*side, strict=True)] for side in sides]

    def hessian(p, h=1e-3):
        steps = h * np.eye(3)
        return np.array(
            [
                [
                    loss(p + i + j) - loss(p + i - j) - loss(p - i + j) + loss(p - i - j)
                    for j in steps
                ]
                for i in steps
            ]
        ) / (4 * h * h)

    options = {"method": "Nelder-Mead", "options": {"xatol": 1e-8, "fatol": 1e-12}}
    start = [summary.arms**2, summary.bias, summary.sse / (summary.pairs - summary.subjects)]
    free = optimize.minimize(loss, start, **options).x
    held = np.r_[
        margin**2, optimize.minimize(lambda p: loss([margin**2, *p]), free[1:], **options).x
    ]
    sigma, mean = covariance(free), free[1] * ones

    def moment(f, g):
        linear = (f[0] + 2 * f[1] @ mean) @ sigma @ (g[0] + 2 * g[1] @ mean)
        return linear + 2 * np.trace(f[1] @ sigma @ g[1] @ sigma)

    scores = derivatives(free)
    ratio = [u - d for u, d in zip(natural(free), natural(held), strict=True)]
    s = np.array([[moment(f, g) for g in derivatives(held)] for f in scores])
    expected = np.array([[moment(f, g) for g in scores] for f in scores])
    q = np.array([moment(f, ratio) for f in scores])
    det = np.linalg.det
    u = np.linalg.solve(s, q)[0] * det(s) / det(expected)
    u *= np.sqrt(det(hessian(free)) / det(hessian(held)[1:, 1:]))
    r = np.sign(free[0] - margin**2) * np.sqrt(2 * (loss(held) - loss(free)))
    return r + np.log(u / r) / r
