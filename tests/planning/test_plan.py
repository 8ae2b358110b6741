import shutil
from functools import cache
from pathlib import Path

import pytest

from ramgt import generalized_test
from ramgt.archive.hashing import hash_file
from ramgt.errors import InputError
from ramgt.planning import sentences
from ramgt.planning.justification import power_figure
from ramgt.planning.request import build_request
from ramgt.planning.sample_size import make_plan, size
from tests.pipeline.helpers import build
from tests.stats.oracles import PAPER, deviance, least_deviance

ASSUMED = {"mu": -0.57, "sd_between": 1.38, "sd_within": 1.48, "pairs": 24}


@pytest.fixture(scope="module")
def pilot(tmp_path_factory):
    out = tmp_path_factory.mktemp("results")
    build(Path(__file__).parents[2] / "config" / "examples" / "bai-2019.yaml", out)
    return out / "bai-2019"


@cache
def planned(folder):
    return make_plan(build_request({"dropout": 0.15}, folder))


def chosen(**options):
    request = build_request({**ASSUMED, **options})
    return size(request, request.test, request.pairs)


def test_a_standard_sets_alpha_and_its_minimum_outranks_power():
    found = chosen(standard="fda-2025-draft", dropout=0.1)
    assert found.for_power == chosen(alpha=0.025).for_power > chosen().for_power
    assert (found.minimum, found.analysed, found.enrolled) == (150, 150, 167)
    assert found.power > 0.999
    assert chosen(standard="fda-2013", pairs=6).minimum == 34  # for its 200 pairs
    assert build_request({**ASSUMED, "standard": "fda-2013", "sensor": "reflectance"}).margin == 3.5


def test_dropout_is_rounded_up_exactly(tmp_path):
    standard = tmp_path / "own.yaml"
    standard.write_text(
        "name: a\ntitle: A\ncriteria: [{label: N, measure: subjects, at_least: 21}]"
    )
    assert chosen(standard=str(standard), dropout=0.3).enrolled == 30


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"margin": 2.1}, r"No number of subjects .* is 2\.102, .* margin of 2\.1\."),
        ({"mu": 1, "sd_between": 2, "sd_within": 2}, "No number of subjects"),
        ({"margin": 2.103}, "More than 100,000 subjects"),
        ({"power": 80}, "--power is 80. It must be from 0.5"),
        ({"dropout": 1}, "--dropout is 1"),
        ({"sd_within": -1}, "--sd-within is -1"),
        ({"mu": float("nan")}, "--mu is nan"),
        ({"mu": None, "pairs": None}, "Give --mu, --pairs, or the result folder"),
        ({"sd_between": 0, "sd_within": 0}, "no variance"),
        ({"test": "z_wald"}, "--test is 'z_wald'"),
        ({"standard": "fda2013"}, "Did you mean 'fda-2013'"),
        ({"unit": "L/min"}, "Give --margin"),
        ({"sensor": "ear"}, "Give --standard"),
    ],
)
def test_a_bad_or_hopeless_request_is_explained(options, message):
    with pytest.raises(InputError, match=message):
        make_plan(build_request({**ASSUMED, **options}))


def test_a_pilot_supplies_its_fit_and_the_likeliest_parameters_at_its_upper_limits(pilot):
    request = planned(pilot).request
    truth = request.truth
    fitted = truth.mu, truth.sd_between**2, truth.sd_within**2
    assert fitted == pytest.approx((-0.583941, 1.437070, 1.722342), abs=1e-6)
    assert (request.pairs, request.margin) == (9, 3)
    nearer, farther = (case.truth for case in request.pilot.unfavourable)
    assert generalized_test(PAPER, nearer.rho).pvalue == pytest.approx(0.2, abs=1e-6)
    assert farther.rho == pytest.approx(2.536065, abs=1e-6)
    reached = deviance(PAPER, farther.mu, farther.sd_between**2, farther.sd_within**2, True)
    assert reached == pytest.approx(least_deviance(PAPER, True, farther.rho), abs=1e-6)


def test_an_unfavourable_truth_costs_power_and_more_pairs_save_subjects(pilot):
    plan = planned(pilot)
    nearer, farther = plan.downsides
    assert plan.chosen.power > nearer.power > farther.power > plan.request.alpha
    assert plan.chosen.for_power < nearer.for_power < farther.for_power
    needed = [found.for_power for found in plan.trade if found.test == "generalized"]
    assert needed == sorted(needed, reverse=True)
    assert needed[0] > needed[-1]


def test_the_words_and_the_figure_carry_the_plans_numbers(pilot):
    plan = planned(pilot)
    text = " ".join(sentences.justification(plan))
    assert f"analyse {plan.chosen.analysed} subjects" in text
    assert f"15% dropout, {plan.chosen.enrolled} will be enrolled" in text
    assert f"probability of {100 * plan.downsides[0].power:.1f}%" in text
    drawn = dict(power_figure(plan).axes[0].lines[0].get_xydata())
    assert drawn[plan.chosen.for_power] == pytest.approx(100 * plan.chosen.power)


def test_a_pilot_that_was_edited_or_is_contradicted_is_refused(pilot, tmp_path):
    with pytest.raises(InputError, match="The pilot supplies --mu"):
        build_request({"mu": 0}, pilot)
    with pytest.raises(InputError, match="Choose one with --device"):
        build_request({"device": "other"}, pilot)
    with pytest.raises(InputError, match="not a result folder"):
        build_request({}, tmp_path)
    edited = shutil.copytree(pilot, tmp_path / "edited")
    (edited / "results.json").write_text("{}")
    with pytest.raises(InputError, match=r"changed: results\.json"):
        build_request({}, edited)


def test_a_pilot_passes_the_gate_and_is_then_read_with_care(pilot, tmp_path):
    linked = shutil.copytree(pilot, tmp_path / "linked")
    (linked / "results.json").unlink()
    (linked / "results.json").symlink_to(pilot / "results.json")
    with pytest.raises(InputError, match="symbolic link"):
        build_request({}, linked)
    emptied = shutil.copytree(pilot, tmp_path / "emptied")
    (emptied / "summary.json").write_text("{}")
    manifest = (emptied / "manifest.json").read_text(encoding="utf-8")
    hashes = (hash_file(folder / "summary.json") for folder in (pilot, emptied))
    (emptied / "manifest.json").write_text(manifest.replace(*hashes), encoding="utf-8")
    with pytest.raises(InputError, match="can plan from"):
        build_request({}, emptied)


def test_a_standard_is_applied_only_where_it_fits():
    with pytest.raises(InputError, match="for oxygen saturation"):
        build_request({**ASSUMED, "unit": "L/min", "standard": "fda-2013"})
    clip = make_plan(
        build_request({**ASSUMED, "margin": 3.5, "standard": "fda-2013", "sensor": "clip"})
    )
    assert "The margin of this plan is 3.5; fda-2013 has 3." in clip.notes
    few = make_plan(build_request({**ASSUMED, "pairs": 5, "standard": "fda-2025-draft"}))
    assert "does not allow 5 pairs a subject" in sentences.justification(few)[-1]
