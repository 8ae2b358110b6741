"""No choice of pairs, and no way of recording skin, may turn a failure into a clean pass."""

import numpy as np
import pytest

from tests.helpers import analysed, by_subject, readings


def concerns(study):
    return {concern.code: concern.message for concern in study.first.outcome.concerns}


def test_every_endpoint_is_judged_again_as_if_nothing_were_excluded(tmp_path):
    table = readings(24, 24, sd_between=0.3)
    table["ITA"] = by_subject(table, np.linspace(-60, 55, 24))
    table["Note"] = np.where((table["ITA"] < -20) & (table.index % 2 == 0), "odd", "fine")
    table.loc[table["Note"] == "odd", "SpO2"] += 5
    whole = analysed(tmp_path, table, standard="iso-2026").first.outcome
    exclude = [{"where": {"Note": "odd"}, "reason": "Artefact"}]
    study = analysed(tmp_path, table, standard="iso-2026", exclude=exclude)
    assert [one.status for one in whole.endpoints] == ["met", "met", "not_met"]
    assert study.first.put_back.endpoints == whole.endpoints
    assert study.first.outcome.status == "met"
    assert (
        "1 endpoint would fail: Bias over 100° of ITA" in concerns(study)["depends_on_exclusions"]
    )


def test_a_rule_for_stability_cannot_hide_a_failure(tmp_path):
    table = readings(10, 36)
    jumps = table.index % 6 == 2
    table.loc[jumps, "SaO2"] += 4.5
    table.loc[jumps, "SpO2"] -= 5
    study = analysed(tmp_path, table, unstable_plateaus={"step": 2.5})
    assert study.first.equivalent and not analysed(tmp_path, table).first.equivalent
    assert "a rule for stability left out" in concerns(study)["depends_on_exclusions"]


@pytest.mark.parametrize(("kept", "is_raised"), [("Good", True), ("Arterial", False)])
def test_selecting_rows_is_a_concern_unless_it_is_for_arterial_blood(kept, is_raised, tmp_path):
    table = readings().assign(Kind=lambda t: np.where(t.index % 5 > 0, kept, "Other"))
    assert (
        "rows_selected" in concerns(analysed(tmp_path, table, only={"Kind": kept}))
    ) == is_raised


@pytest.mark.parametrize("by_ita", [True, False])
def test_dark_subjects_above_the_margin_show_without_an_mst(by_ita, tmp_path):
    table = readings(12, 24, sd_between=0.2)
    is_dark = table["Subject"].isin(["S1", "S2"])
    table.loc[is_dark, "SpO2"] += 3.5
    rule = {} if by_ita else {"darkly_pigmented": {"subjects": ["S1", "S2"]}}
    study = analysed(tmp_path, table.assign(ITA=30 - 80 * is_dark) if by_ita else table, **rule)
    arms = np.sqrt(((table["SpO2"] - table["SaO2"])[is_dark] ** 2).mean())
    assert study.first.skin_groups[-1].arms == pytest.approx(arms)
    assert f"Arms is {arms:.2f}% in" in concerns(study)["cohort_above_margin"]


def test_a_range_that_the_references_do_not_reach_is_a_concern(tmp_path):
    message = concerns(analysed(tmp_path, readings(), range=[50, 100]))["range_not_reached"]
    assert message.startswith("The range is 50 to 100, but the references run only from 71")
