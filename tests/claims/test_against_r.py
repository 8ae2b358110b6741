"""The example with every claim, held to the values that frozen/claims.R wrote."""

import runpy
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

from ramgt.audit.qualification.claims import claim_requirements
from ramgt.resources import resource
from ramgt.stats import paired
from tests.helpers import analysed, analysed_file

EXAMPLE = resource("config", "examples", "every-claim")
FROZEN = pd.read_csv(Path(__file__).parent / "frozen" / "claims.csv")


def in_r(name, rel=1e-7):
    values = FROZEN["value"][FROZEN["name"] == name.replace("–", "-")].tolist()
    assert values, name
    return pytest.approx(values, rel=rel)


@pytest.fixture(scope="module")
def example():
    return analysed_file(EXAMPLE / "every-claim.yaml")


@pytest.fixture
def still():
    return (
        pd.read_csv(EXAMPLE / "readings.csv")
        .query("Condition == 'still'")
        .drop(columns="SpO2 predicate")
    )


def test_the_data_are_the_generators(tmp_path):
    runpy.run_path(str(EXAMPLE / "generate.py"))["write_readings"](tmp_path)
    assert (tmp_path / "readings.csv").read_bytes() == (EXAMPLE / "readings.csv").read_bytes()


def test_accuracy_and_pulse_rate_in_each_condition(example):
    for kind, claims in (
        ("accuracy", example.first.conditions),
        ("pulse", example.results.pulse_rate),
    ):
        assert [one.condition for one in claims] == ["still", "motion"]
        for one in claims:
            assert [one.pairs, one.bias, one.sd, one.arms] == in_r(f"{kind} {one.condition}")
    main = example.first
    assert [main.pairs, main.bias, main.sd, main.arms] == in_r("accuracy still")


def test_the_comparator(example):
    assert example.first.comparator == example.first.conditions[0].comparator
    for one in example.first.conditions:
        found, name = one.comparator, one.condition
        assert [found.pairs, found.arms, found.comparator_arms] == in_r(f"common {name}")
        assert [found.ratio, *found.ratio_ci] == in_r(f"ratio {name}")
        assert [found.bias_difference, *found.bias_difference_ci] == in_r(f"bias {name}")
        assert [found.missing_difference, *found.missing_difference_ci] == in_r(f"missing {name}")


def test_sensitivity_specificity_and_the_area(example):
    compared = 0
    for at in example.first.detection.thresholds:
        assert [at.area] == in_r(f"area {at.threshold:g}")
        for group in at.groups:
            for name in "sensitivity", "specificity":
                share = getattr(group, name)
                if share.events < share.samples:  # survey has no interval for 100%
                    assert [share.percent, *share.ci] == in_r(
                        f"{name} {at.threshold:g} {group.group}"
                    )
                    compared += 1
    assert compared >= 12


def test_missed_hypoxaemia(tmp_path, still):
    found = analysed(tmp_path, still.assign(SpO2=still["SpO2"] + 4), detection=88).first
    missed = found.detection.missed[0]
    assert [missed.of_hypoxaemic.percent, *missed.of_hypoxaemic.ci] == in_r("missed of hypoxaemic")
    assert [missed.of_reassuring.percent, *missed.of_reassuring.ci] == in_r("missed of reassuring")


def test_poolability_of_nested_and_crossed_groups(tmp_path, still):
    table = still.assign(cohort=pd.cut(still["MST"], [0, 4, 7, 10], labels=list("abc")))
    found = analysed(tmp_path, table, poolability=["Site", "Sensor", "cohort"]).first.poolability
    assert [len(one.levels) for one in found] == [2, 2, 3]
    for one in found:
        for name, gap in ("bias", one.bias), ("arms", one.arms):
            assert [gap.difference, *gap.ci, gap.pvalue] == in_r(f"pool {one.column} {name}", 1e-5)


def test_limits_that_vary_with_the_level(example):
    found = example.first.varying_limits
    lines = [found.bias.intercept, found.bias.slope, found.sd.intercept, found.sd.slope]
    assert lines == in_r("varying limits")
    for point in found.points:
        # Bland and Altman's factor for the mean size of the residuals is 2.46.
        size = (lines[2] + lines[3] * point.level) / 1.2533141
        assert (point.high - point.low) / 2 == pytest.approx(2.46 * size, rel=2e-3)
        assert point.bias == pytest.approx(lines[0] + lines[1] * point.level)


def test_qualification_passes_and_notices_a_wrong_interval(monkeypatch):
    def failed():
        return [r.title for r in claim_requirements() if not all(c.passed for c in r.checks)]

    assert failed() == []
    monkeypatch.setattr(paired, "arms_ratio", partial(paired.arms_ratio, confidence_level=0.949))
    assert failed() == ["A comparator"]
