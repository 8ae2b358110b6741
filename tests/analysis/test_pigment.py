import numpy as np
import pandas as pd
import pytest

from ramgt.analysis.terms import band_label
from ramgt.resources import resource
from tests.helpers import analysed, by_subject, readings

# Estimate, standard error, df and 95% interval from R 4.2.2, lme4 1.1.31 and lmerTest 3.1.3, on
# the pairs of each band of the example files, with d = SpO2 - SaO2:
#   contest(lmer(d ~ 0 + cut(MST, c(0, 4, 7, 10)) + SaO2 + (1 | Subject)),
#           rbind(c(-1, 1, 0, 0), c(-1, 0, 1, 0), c(0, -1, 1, 0)), joint = FALSE)
#   contest(lmer(d ~ ITA + SaO2 + (1 | Subject)), c(0, -100, 0), joint = FALSE)
LME4 = {
    "synthetic-pivotal": {
        ("mst", "70 to 85"): [
            (0.4017012, 0.1973587, 146.8935, 0.011672, 0.791730),
            (0.7579469, 0.1974002, 147.0117, 0.367838, 1.148056),
            (0.3562457, 0.1973607, 146.8962, -0.033787, 0.746279),
        ],
        ("ita", "70 to 85"): [
            (0.6849936, 0.1892670, 148.4982, 0.310989, 1.058998),
        ],
        ("mst", ">85 to 100"): [
            (0.4228340, 0.2217991, 146.5284, -0.015505, 0.861173),
            (0.7603362, 0.2217610, 146.4304, 0.322071, 1.198602),
            (0.3375022, 0.2218257, 146.6013, -0.100887, 0.775892),
        ],
        ("ita", ">85 to 100"): [
            (0.6642905, 0.2125863, 147.0707, 0.244172, 1.084409),
        ],
        ("ita", "80 to 90"): [
            (0.5480018, 0.2029530, 147.8964, 0.146940, 0.949064),
        ],
    },
    "synthetic-fail": {
        ("mst", "70 to 85"): [
            (0.8048814, 1.2270014, 8.9724, -1.972092, 3.581854),
            (0.5551993, 1.2275540, 8.9884, -2.222266, 3.332665),
            (-0.2496822, 1.2275409, 8.9880, -3.027136, 2.527772),
        ],
        ("ita", "70 to 85"): [
            (0.4467701, 1.2256812, 9.9967, -2.284340, 3.177880),
        ],
        ("mst", ">85 to 100"): [
            (0.3998546, 1.1036383, 8.9843, -2.097415, 2.897125),
            (0.6511162, 1.1044542, 9.0102, -1.846902, 3.149134),
            (0.2512616, 1.1030431, 8.9642, -2.245514, 2.748037),
        ],
        ("ita", ">85 to 100"): [
            (0.6575485, 1.0844750, 10.0145, -1.758338, 3.073435),
        ],
        ("ita", "80 to 90"): [
            (0.9140019, 1.4175520, 10.1148, -2.239648, 4.067651),
        ],
    },
}


@pytest.mark.parametrize("name", LME4)
def test_differential_bias_agrees_with_lme4(name, tmp_path):
    table = pd.read_csv(resource("config", "examples", f"{name}.csv"))
    pigment = analysed(tmp_path, table[["Subject", "SpO2", "SaO2", "MST", "ITA"]]).first.pigment
    found = {(model.scale, band_label(model.band)): model for model in pigment.differential}
    assert found.keys() == LME4[name].keys()
    for key, expected in LME4[name].items():
        for contrast, (estimate, error, df, *ends) in zip(
            found[key].contrasts, expected, strict=True
        ):
            # The tolerances are those of lme4's optimiser and of the digits printed.
            ours = (contrast.estimate, contrast.standard_error, *contrast.ci)
            assert ours == pytest.approx((estimate, error, *ends), abs=2e-6)
            assert contrast.df == pytest.approx(df, rel=2e-5)
        assert found[key].upper_limit == pytest.approx(
            np.abs(np.array(expected)[:, 3:]).max(), abs=2e-6
        )


def test_a_device_that_reads_high_on_dark_skin_gets_a_positive_difference(tmp_path):
    table = readings(12, 12, sd_between=0.05, sd_within=0.2)
    table["ITA"] = by_subject(table, np.linspace(-60, 50, 12))
    table["SpO2"] -= 0.02 * table["ITA"]
    for model in analysed(tmp_path, table).first.pigment.differential:
        assert model.contrasts[0].estimate == pytest.approx(2, abs=0.3)


def test_the_largest_difference_is_unknown_without_the_darkest_cohort(tmp_path):
    table = readings(7, 12)
    table["MST"] = by_subject(table, [1, 2, 3, 5, 6, 7, 9])
    found = analysed(tmp_path, table, standard="fda-2025-draft").first
    assert found.pigment.cohorts[2].note == "too few subjects to estimate intervals"
    for model in found.pigment.differential:
        assert [contrast.label for contrast in model.contrasts] == ["MST 5–7 minus MST 1–4"]
        assert model.upper_limit is None
    item = next(item for item in found.checklist if item.criterion.startswith("Largest bias"))
    assert (item.status, item.note) == (
        "cannot be assessed",
        "MST 8–10 has too few subjects to estimate",
    )


def test_pairs_without_a_pigment_value_are_counted_aloud(tmp_path):
    table = readings(7, 12)
    table["MST"] = by_subject(table, [1, 2, 5, 6, 9, 10, ""])
    pigment = analysed(tmp_path, table).first.pigment
    assert sum(cohort.pairs for cohort in pigment.cohorts) == len(table)
    unknown = ((table["Subject"] == "S7") & (table["SaO2"] <= 85)).sum()
    assert pigment.differential[0].note == f"{unknown} of its pairs have no MST"


def test_one_ita_for_everyone_is_not_estimated(tmp_path):
    model = analysed(tmp_path, readings().assign(ITA=20)).first.pigment.differential[0]
    assert model.upper_limit is None
    assert "do not vary" in model.note
