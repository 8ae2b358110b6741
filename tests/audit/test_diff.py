import shutil

import pytest
from typer.testing import CliRunner

from ramgt.audit.diff import diff, outcomes
from ramgt.audit.qualification import skin_tones
from ramgt.cli.app import app
from ramgt.errors import InputError
from ramgt.resources import resource
from tests.audit.helpers import FORMAT_1
from tests.pipeline.helpers import RAW, SUMMARY, build, readings, write_study


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    lab = tmp_path_factory.mktemp("lab")
    return build(write_study(lab), lab / "results").destination


def analysis(tmp_path, settings=RAW, rows=None):
    if rows:
        (tmp_path / "readings.csv").write_text("\n".join(rows) + "\n")
    return build(write_study(tmp_path, settings=settings), tmp_path / "results").destination


def changed(sections):
    return {heading: lines for heading, lines in sections.items() if lines}


def test_the_same_analysis_has_no_difference(first, tmp_path):
    assert changed(diff(first, analysis(tmp_path))) == {}


def test_a_new_title_changes_only_a_setting(first, tmp_path):
    sections = diff(first, analysis(tmp_path, RAW + "title: Final\n"))
    assert changed(sections) == {"Settings": ["title: absent -> 'Final'"]}


def test_a_new_margin_changes_the_verdict_and_p_but_no_row(first, tmp_path):
    sections = diff(first, analysis(tmp_path, RAW + "margin: 1\n"))
    before, after = sections["Verdict"][0].split(" -> ")
    assert before.startswith("SpO2 against SaO2: equivalence shown, but with")
    assert after.startswith("equivalence not shown")
    assert "  after: Not met: Arms." in sections["Verdict"]
    assert sections["Settings"] == ["margin: 3 -> 1"]
    assert sections["Rows"] == sections["Input files"] == []
    numbers = [line.split(":")[0].strip() for line in sections["Numbers"]]
    assert "tests.generalized.pvalue" in numbers and "arms" not in numbers


def test_a_failed_endpoint_changes_the_verdict_although_arms_passes(tmp_path):
    settings = "data: readings.csv\nstandard: fda-2025-draft\n"
    folders = []
    for bias in (0, 2):
        (lab := tmp_path / str(bias)).mkdir()
        folders.append(analysis(lab, settings, skin_tones.readings(bias).splitlines()))
    sections = diff(*folders)
    assert " -> not met: " in sections["Verdict"][0]
    changed_numbers = "\n".join(sections["Numbers"])
    assert "outcome.endpoints[mst_bias_70_85].limit" in changed_numbers
    assert "robust.tipping_ceiling" in changed_numbers


def test_the_settings_and_numbers_of_the_claims_are_compared(tmp_path):
    study = resource("config", "examples", "every-claim", "every-claim.yaml")
    excluded = [{"row": 5, "reason": "Probe off"}]
    changes = {"exclude": excluded, "pulse_rate": {"margin": 2}}
    one = build(study, tmp_path / "a").destination
    sections = diff(one, build(study, tmp_path / "b", **changes).destination)
    assert "pulse_rate.margin: '3.0' -> '2.0'" in sections["Settings"]
    places = {line.strip().partition(":")[0] for line in sections["Numbers"]}
    assert outcomes(one)[-1].endswith("not judged, as it is the comparator")
    assert {"pulse_rate[0].arms", "conditions[0].arms", "comparator.ratio"} <= places


def test_an_unchanged_outcome_is_still_stated_and_an_old_one_claims_only_arms():
    printed = CliRunner().invoke(app, ["diff", str(FORMAT_1), str(FORMAT_1)]).output
    assert "other endpoints and concerns were not assessed" in printed
    assert "Not met: Pairs." in printed


@pytest.mark.parametrize("content", ["", "[]", '{"comparisons": [{}]}'])
def test_unreadable_results_are_bad_input(first, tmp_path, content):
    second = shutil.copytree(first, tmp_path / "second")
    (second / "results.json").write_text(content)
    with pytest.raises(InputError, match="cannot be read"):
        diff(first, second)


def test_an_inserted_row_is_one_change_although_it_moves_the_rest(first, tmp_path):
    rows = readings().splitlines()
    rows.insert(1, "007,71,70")
    sections = diff(first, analysis(tmp_path, rows=rows))
    assert sections["Input files"] == ["changed: inputs/readings.csv"]
    assert [line.strip() for line in sections["Rows"][1:]] == [
        "0 changed, 0 removed, 1 added, 29 the same in another row or file",
        "added: readings.csv, row 2, subject 007: "
        "device 71, reference 70, difference 1, fate included",
    ]
    assert "  pairs: 28 -> 29" in sections["Numbers"]


def test_edited_excluded_and_removed_rows_are_named(first, tmp_path):
    rows = readings().splitlines()[:-1]
    rows[1] = "007,75,72"
    settings = RAW + "exclude: [{row: 5, reason: Motion}]\n"
    text = "\n".join(diff(first, analysis(tmp_path, settings, rows))["Rows"])
    assert "2 changed, 1 removed, 0 added" in text
    assert "row 2, subject 007: device" in text and "-> 75," in text
    assert "row 5, subject 007: fate included -> excluded" in text
    assert "removed: readings.csv, row 30, subject s4" in text


def test_long_lists_are_cut_unless_all_is_asked_for(first, tmp_path):
    second = analysis(tmp_path, rows=readings(seed=2).splitlines())
    assert "--all lists them" in diff(first, second)["Rows"][-1]
    everything = diff(first, second, everything=True)
    assert len(everything["Rows"]) > 25 and "--all" not in str(everything)


def test_a_summary_compares_with_raw_data_and_damage_is_told(first, tmp_path):
    second = analysis(tmp_path, SUMMARY)
    (second / "report.pdf").unlink()
    sections = diff(first, second)
    assert "29 removed" in sections["Rows"][1]
    assert sections["Not as in the manifest"] == [f"{second}: missing: report.pdf"]
