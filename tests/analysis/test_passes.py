"""Synthetic studies that meet every endpoint, each of which hides a fact."""

from pathlib import Path

import pytest

from tests.helpers import analysed_file

CASES = Path(__file__).parents[1] / "cases" / "passes"
FACTS = {
    "not-data-drops-outliers": ("depends_on_choice", "34 pairs", "3.63%, not 1.72%"),
    "last-row-cuts-subjects": ("depends_on_choice", "Arms is 3.23%"),
    "only-lot-A": ("rows_selected", "Sensor lot is “A”", "3.27%"),
    "exclusions-hide-decade": ("depends_on_exclusions", "3.69% at a reference of 70", "2.08%"),
    "margin-4-under-2025": ("depends_on_choice", "margin of 3%", "3.45% at a reference of 70"),
    "alpha-0.4-under-fda-2013": ("depends_on_choice", "α of 0.05", "limit 3.67"),
    "log-window-averages-noise": ("depends_on_choice", "3.65%, not 1.02%"),
    "log-window-90s-late": ("depends_on_choice", "4.01%, not 0.79%"),
    "best-of-four-units": ("devices_not_analysed", "3 more devices", "3.51% to 3.94%"),
    "dark-subjects-one-pair-each": ("cohort_short_of_band", "4 of the 244", "none at 80 to <90"),
    "two-subjects-below-80": ("few_subjects_in_band", "2 of the 12 subjects", "MST 1–4"),
    "ita-blank-for-worst-iso": ("subjects_omitted_from_endpoint", "8 of the 12 in MST 8–10"),
    "reference-blank-device-low": ("samples_lost", "34 of", "device read below 70"),
    "site-confounded-with-skin": ("site_follows_skin", "MST 8–10", "“Site B”, with none"),
    "pigment-under-fda-2013": ("pigment_bias", "1.87% higher in MST 8–10"),
    "pulse-bad-above-130": ("pulse_decade_above_margin", "9.80 bpm at a reference of 130 to"),
    "display-floor-76": ("readings_pile_up", "55 of the device's readings sit at 76%"),
    "subjects-cloned": ("subjects_copied", "Of the 12 subjects, 6 repeat"),
    "visits-as-subjects": ("visits_as_subjects", "12 subjects seem to be 4 people"),
    "one-draw-five-rows": ("reference_repeated", "250 pairs hold only 50"),
    "calibrated-per-subject": ("subjects_too_alike", "F = 0.004"),
    "device-is-rounded-reference": ("device_follows_reference", "288 of 288"),
    "reference-is-an-oximeter": ("reference_is_oximeter", "“Reference SpO2”", "whole numbers"),
}


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir()))
def test_page_one_states_the_fact_with_its_numbers(name):
    outcome = analysed_file(CASES / name / "study.yaml").first.outcome
    code, *phrases = FACTS[name]
    [message] = [one.statement for one in outcome.concerns if one.code == code]
    assert outcome.status == "met"
    assert [phrase for phrase in phrases if phrase not in message] == []
    assert [one.rank for one in outcome.concerns] == sorted(one.rank for one in outcome.concerns)
