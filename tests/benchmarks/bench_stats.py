"""The statistics, the simulator and the planner, against the paper's own algorithm."""

import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from unittest import mock

import numpy as np
from scipy.optimize import brentq, elementwise
from scipy.special import ndtr

import ramgt
from ramgt.planning.power import power
from ramgt.simulation import paper
from ramgt.simulation.characteristics import simulate
from ramgt.simulation.scenario import Truth
from ramgt.stats.roots import find_roots
from tests.benchmarks.timing import import_floor, show, timed_command
from tests.stats.oracles import PAPER

SLICE_RUNS = 500
OXIMETER = Truth(mu=-0.57, sd_between=1.38, sd_within=1.48)


def baseline(summary=PAPER, margin=3, draws=10_000):
    """The p-value and interval as the paper computes them, with one root search a draw."""
    random, means, shares = np.random.default_rng(1), summary.means, 1 / summary.counts
    within = summary.sse / random.chisquare(summary.pairs - summary.subjects, draws)
    between = np.zeros(draws)
    total = summary.subjects * means.var()

    def excess(qb, errors, target):
        weights = 1 / (qb + errors)
        deviations = means - weights @ means / weights.sum()
        return weights @ (deviations * deviations) - target

    for draw, target in enumerate(random.chisquare(summary.subjects - 1, draws)):
        arguments = within[draw] * shares, target
        if excess(0, *arguments) > 0:
            between[draw] = brentq(excess, 0, total / target, arguments)
    weights = 1 / (between[:, None] + within[:, None] * shares)
    centre, precision = weights @ means / weights.sum(axis=1), np.sqrt(weights.sum(axis=1))

    def miss(rho, wanted=0):
        room = np.sqrt(np.maximum(rho**2 - within - between, 0))
        tails = ndtr((centre - room) * precision) + ndtr(-(centre + room) * precision)
        return tails.mean() - wanted

    return miss(margin), [brentq(miss, 0, 10 * summary.arms, (tail,)) for tail in (0.95, 0.05)]


def cpu_seconds(work, repeats=1):
    start = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - start) / repeats


def times_faster(work, repeats=1, studies=1):
    """The median of three rounds, each timed straight after a baseline of its own."""
    rounds = [cpu_seconds(baseline) * studies / cpu_seconds(work, repeats) for _ in range(3)]
    return statistics.median(rounds)


def roots_by_scipy(function, ends, values, tolerance):
    """`find_roots` by SciPy's own version of the same method."""
    which, (low, high) = np.arange(len(ends[0])), np.sort(ends, axis=0)
    if not which.size:
        return np.empty(0)
    return elementwise.find_root(
        lambda x, which: function(which.astype(int), x),
        (low, high),
        args=(which,),
        tolerances={"xatol": 2 * tolerance, "xrtol": 0},
    ).x


def times_slower_with_scipy(work):
    work()  # which imports the modules that find roots
    users = [one for one in sys.modules.values() if vars(one).get("find_roots") is find_roots]
    ours = cpu_seconds(work, 3)
    with ExitStack() as stack:
        for module in users:
            stack.enter_context(mock.patch.object(module, "find_roots", roots_by_scipy))
        return cpu_seconds(work, 3) / ours


def run():
    def one_study():
        result = ramgt.generalized_test(PAPER)
        return result.pvalue, result.confidence_interval()

    assert abs(baseline()[0] - one_study()[0]) < 0.002
    unit = "times the baseline's speed"
    show(
        "p-value and interval of the paper's study",
        times_faster(one_study, 100),
        unit,
        at_least=200,
    )

    subjects, random = np.repeat(np.arange(150), 24), np.random.default_rng(1)
    # On the margin, where the recurrence has the most to do.
    differences = random.normal(0.9, 2, 150)[subjects] + random.normal(0, 2, len(subjects))

    def robust_study():
        result = ramgt.robust_test(differences, subjects)
        return result.pvalue, result.confidence_interval()

    ratio = times_faster(robust_study, 50)
    show("Robust p-value and interval, 150 subjects", ratio, unit, at_least=50)

    for label, work in {
        "Likelihood test": lambda: ramgt.likelihood_test(PAPER).confidence_interval(),
        "The planner's power": lambda: power.__wrapped__("generalized", OXIMETER, 10, 24, 3, 0.05),
    }.items():
        show(f"{label} with SciPy's root finder", times_slower_with_scipy(work), "times as long")

    scenarios = paper.scenarios(SLICE_RUNS, seed=1)
    only = {"tests": ("generalized",), "confidence_level": None, "runs": 4000}
    for label, scenario in ("balanced", scenarios[0]), ("unbalanced", scenarios[-1]):
        alone = scenario.model_copy(update=only)
        ratio = times_faster(lambda alone=alone: simulate(alone), studies=alone.runs)
        show(f"A simulated study's generalized p-value, {label}", ratio, unit, at_least=3000)

    before = cpu_seconds(baseline)
    spent = cpu_seconds(lambda: [simulate(scenario) for scenario in scenarios])
    ratio = (before + cpu_seconds(baseline)) / 2 * len(scenarios) * SLICE_RUNS / spent
    show(f"A study of the reproduction ({SLICE_RUNS} runs a scenario)", ratio, unit, at_least=1000)

    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "ramgt"]
        assumed = ["--mu", "-0.57", "--sd-between", "1.38", "--sd-within", "1.48", "--pairs", "24"]
        seconds = timed_command([*command, "plan", *assumed], cwd=folder).seconds
        show("ramgt plan", seconds / import_floor(), "import floors", at_most=5)
        assumed += ["--standard", "fda-2025-draft", "--differential-bias", "0.8"]
        seconds = timed_command([*command, "plan", *assumed], cwd=folder).seconds
        show(
            "ramgt plan for a whole standard", seconds / import_floor(), "import floors", at_most=10
        )
        if "--whole" in sys.argv:
            spent = timed_command([*command, "simulate", "paper"], cwd=folder).cpu_seconds
            ratio = cpu_seconds(baseline, 3) * len(scenarios) * paper.PUBLISHED_RUNS / spent
            show("A study of the whole `ramgt simulate paper`", ratio, unit, at_least=1000)


if __name__ == "__main__":
    run()
