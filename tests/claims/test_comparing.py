"""The comparator, and poolability."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ramgt.errors import InputError
from ramgt.stats import paired
from tests.claims import coverage
from tests.helpers import analysed, by_subject, readings

CASE = Path(__file__).parents[1] / "cases" / "verdicts" / "device-that-skips-hard-samples"
BOTH = {"device": ["SpO2", "Old"]}


def concern_codes(comparison):
    return [one.code for one in comparison.outcome.concerns]


@pytest.fixture
def table():
    table = readings().assign(Sample=list(range(12)) * 10)
    other = readings(seed=5, sd_within=1.6)
    table["Old"] = (table["SaO2"] + other["SpO2"] - other["SaO2"]).round(1)
    table.loc[[4, 30], "Old"] = None
    table.loc[[30, 77, 78], "SpO2"] = None
    return table


def test_a_device_that_skips_hard_samples(tmp_path):
    data, columns = pd.read_csv(CASE / "data.csv"), {"device": ["SpO2", "SpO2 B"]}
    found = analysed(tmp_path, data, columns=columns, comparator="SpO2 B").results.comparisons
    own = found[0].comparator
    assert [own.pairs, own.arms, own.comparator_arms] == pytest.approx([234, 1.722898, 1.332051])
    assert (found[1].comparator, found[1].is_comparator, own.comparator_missing) == (None, True, 47)
    assert [len(one.robustness.leave_one_out) for one in found] == [found[0].subjects, 0]
    turned = analysed(tmp_path, data, columns=columns, comparator="spo2").results.comparisons[1]
    assert [1 / end for end in turned.comparator.ratio_ci] == pytest.approx(own.ratio_ci[::-1])
    assert "fewer_pairs_than_comparator" in concern_codes(turned)


def test_every_layout_finds_the_same_shared_samples(tmp_path, table):
    expected = analysed(tmp_path, table, columns=BOTH, comparator="Old").first.comparator
    assert (expected.pairs, expected.samples, expected.missing) == (116, 120, 3)
    long = table.melt(["Subject", "Sample"], var_name="Method").sample(frac=1, random_state=1)
    stacked = table.melt(["Subject", "Sample", "SaO2"], var_name="Unit").sample(
        frac=1, random_state=1
    )
    for data, columns in (
        (long.dropna(), BOTH | {"reference": "SaO2", "method": "Method", "value": "value"}),
        (stacked, {"device": "value", "device_id": "Unit"}),
    ):
        found = analysed(tmp_path, data, columns=columns | {"pair": "Sample"}, comparator="Old")
        [own] = filter(None, (one.comparator for one in found.results.comparisons))
        assert (own.pairs, own.samples, own.missing) == (116, 120, 3)
        assert own.ratio_ci == pytest.approx(expected.ratio_ci)
    with pytest.raises(InputError, match="name as `pair`"):
        analysed(tmp_path, stacked, columns=columns, comparator="Old")


def test_rows_that_a_device_lacks_and_numbers_that_restart_in_each_condition(tmp_path, table):
    table = table.dropna().assign(Test=lambda t: t["Sample"] // 6, Sample=lambda t: t["Sample"] % 6)
    stacked = table.melt(["Subject", "Test", "Sample", "SaO2"], var_name="Unit")
    stacked = stacked.query("not (Unit == 'SpO2' and Test == 0 and Sample < 2)")
    columns = {"device": "value", "device_id": "Unit", "pair": "Sample"}
    found = analysed(tmp_path, stacked, columns=columns, comparator="Old", conditions="Test").first
    assert [one.comparator.comparator_only for one in found.conditions] == [20, 0]
    assert [one.comparator.device_only for one in found.conditions] == [0, 0]
    assert "fewer_pairs_than_comparator" in concern_codes(found)


def test_the_bound_is_held_against_the_upper_limit(tmp_path, table):
    def judged(**comparator):
        found = analysed(tmp_path, table, columns=BOTH, comparator={"device": "SpO2", **comparator})
        return found.results.comparisons[1]

    free = judged()
    assert len(free.outcome.endpoints) == 1
    assert ("worse_than_comparator" in concern_codes(free)) == (free.comparator.ratio_ci.low > 1)
    high = free.comparator.ratio_ci.high
    assert [judged(bound=high + step).outcome.status for step in (-0.01, 0.01)] == [
        "not_met",
        "met",
    ]


def test_a_copy_of_the_comparator_cannot_be_assessed(tmp_path, table):
    comparator = {"device": "Old", "bound": 1.2}
    found = analysed(tmp_path, table.assign(Old=table["SpO2"]), columns=BOTH, comparator=comparator)
    assert found.first.outcome.status == "incomplete"


@pytest.mark.parametrize(
    ("columns", "message"), [(BOTH, "none of the devices.*Did you mean 'Old'"), ({}, "two devices")]
)
def test_the_comparator_must_be_one_of_several_devices(tmp_path, table, columns, message):
    with pytest.raises(InputError, match=message):
        analysed(tmp_path, table, columns=columns, comparator="Olde")


def test_repeating_each_pair_adds_no_evidence():
    own, other, subjects = coverage.two_devices(np.random.RandomState(1), 12)
    for estimate in paired.arms_ratio, paired.bias_difference:
        repeated = estimate(*(np.tile(values, 5) for values in (own, other, subjects)))
        assert repeated.interval == pytest.approx(estimate(own, other, subjects).interval)


def test_the_ratio_covers_with_twelve_subjects():
    assert 93 <= coverage.percent("Ratio of Arms, under the model", 12, runs=1500) <= 97.5


def test_sites_that_differ_raise_a_concern(tmp_path):
    table = readings(subjects=12, sd_between=0.3)
    table["Site"] = by_subject(table, ["North"] * 5 + ["South"] * 5 + ["East", ""])
    assert "not_poolable" not in concern_codes(analysed(tmp_path, table, poolability="Site").first)
    table.loc[table["Site"] == "South", "SpO2"] -= 3.5
    found = analysed(tmp_path, table, poolability="Site").first
    [sites] = found.poolability
    assert [level.label for level in sites.levels] == ["East", "North", "South", "Not recorded"]
    assert (sites.bias.higher, sites.arms.higher) == ("North", "South")
    assert sites.note == "the tests leave out East and Not recorded"
    assert {"not_poolable", "pooled_group_above_margin"} <= set(concern_codes(found))


def test_devices_are_compared_within_subjects(tmp_path, table):
    table["Old"] = (table["SpO2"] + np.random.RandomState(0).normal(0.3, 0.2, 120)).round(1)
    found = analysed(tmp_path, table, columns=BOTH, poolability="devices").results
    gap = found.device_poolability.bias
    assert gap.higher == "Old" and 0.2 < gap.ci.low < 0.3 < gap.ci.high < 0.4
