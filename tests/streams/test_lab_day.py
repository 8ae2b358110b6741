"""The synthetic lab day, whose lags, wrong clock and faults are known."""

import shutil

import numpy as np
import pytest

from ramgt.analysis import analyse
from ramgt.analysis.terms import Terms
from ramgt.figures.profiles import arms_against_shift, desaturation_profiles
from ramgt.figures.style import house_style
from ramgt.intake import read_intake
from ramgt.report.tables.logs import pairing_rules, shift_findings
from ramgt.resources import resource
from ramgt.study import load_study
from tests.helpers import analysed_file
from tests.streams import clock_studies
from tests.streams.clock_studies import LAB_DAY

FOLDER = resource("config", "examples", "lab-day")


@pytest.fixture(scope="module")
def intake():
    return read_intake(load_study(FOLDER / "lab-day.yaml"))


@pytest.fixture(scope="module")
def results(intake):
    return analyse(load_study(FOLDER / "lab-day.yaml"), intake)


def changed(folder, *replacements):
    shutil.copytree(FOLDER, folder, dirs_exist_ok=True)
    text = (folder / "lab-day.yaml").read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    (folder / "lab-day.yaml").write_text(text)
    return analysed_file(folder / "lab-day.yaml")


def test_the_files_are_the_generators(tmp_path, results):
    LAB_DAY["write_lab_day"](tmp_path)
    written = {path.relative_to(tmp_path): path.read_bytes() for path in tmp_path.rglob("*.csv")}
    assert written == {p.relative_to(FOLDER): p.read_bytes() for p in FOLDER.rglob("*.csv")}
    assert results.synthetic


def test_each_planted_fault_has_its_fate(intake, results):
    finger = intake.pairs[intake.pairs.comparison == 0]
    spoilt = finger[finger.fate == "runs_disagree"]
    assert (
        set(zip(spoilt.subject, map(int, spoilt["sample"]), strict=True)) == LAB_DAY["AIR_BUBBLES"]
    )
    assert set(finger.subject[finger.fate == "no_log"]) == set(LAB_DAY["FINGER_NOT_RECORDED"])
    counts, missing = finger.fate.value_counts(), results.comparisons[0].missing.overall
    assert missing.missing == counts["missing_device"] + counts["too_few_readings"]
    assert missing.samples == missing.missing + counts["included"], "a gap counts on neither side"
    assert not [one for c in results.comparisons for one in c.outcome.concerns]


def test_the_shifts_show_the_known_lags_and_change_no_result(tmp_path, results):
    centred = changed(tmp_path, ("[5, 15]", "[-5, 5]"), ("[7, 23]", "[-8, 8]"))
    for device, found, proper in zip(
        ("FINGER", "RING"), centred.results.comparisons, results.comparisons, strict=True
    ):
        curve = {point.seconds: point.arms for point in found.window_shift.curve}
        lag = LAB_DAY[device].lag
        assert abs(found.window_shift.lowest.seconds - lag) <= 5
        assert curve[0] == pytest.approx(found.arms, rel=1e-12)
        assert curve[lag] == pytest.approx(proper.arms, abs=0.02), "but for a few dropouts"
        assert not found.window_shift.suspect_clocks, "a lag is no wrong clock"


@pytest.mark.parametrize("spread", ["", "max_spread: 3"])
def test_a_wrong_clock_is_a_concern(tmp_path, spread):
    finger, ring = changed(tmp_path, ("clock_offset: {SYN-07: -75}", spread)).results.comparisons
    [suspect] = ring.window_shift.suspect_clocks
    assert suspect.subject == "SYN-07"
    assert abs(suspect.seconds - LAB_DAY["RING_CLOCK_AHEAD"]["SYN-07"]) <= 10
    assert [concern.code for concern in ring.outcome.concerns] == ["clock_may_be_off"]
    assert "SYN-07 seems about" in ring.outcome.concerns[0].message
    assert not finger.outcome.concerns


def test_unstable_windows_are_put_back_for_comparison(tmp_path, results):
    strict = changed(tmp_path, ("min_readings: 5", "min_readings: 5\n    max_spread: 1")).results
    found, loose = strict.comparisons[0], results.comparisons[0]
    assert found.window_shift.unstable_pairs == loose.pairs - found.pairs > 0
    assert found.window_shift.arms_with_unstable == pytest.approx(loose.arms, rel=1e-12)
    assert "whose window was unstable put back" in " ".join(shift_findings(Terms(strict, 0)))


def test_right_clocks_are_seldom_suspected_and_wrong_ones_mostly_found():
    random, errors = np.random.RandomState(5), clock_studies.ERRORS
    false = [
        clock_studies.suspects(random, course, error)
        for course in clock_studies.COURSES.values()
        for error in [*errors.values()] * 2
    ]
    assert sum(map(bool, false)) <= 1
    found = [
        clock_studies.suspects(random, clock_studies.swings, errors["normal"], 12, ahead)
        for ahead in (-150, -60, 60, 150)
    ]
    assert [[one.series for one in suspects] for suspects in found] == [[0]] * 4


def test_on_a_steady_descent_a_wrong_clock_shows_as_an_outlying_bias():
    def descent(_):
        return np.linspace(99, 65, clock_studies.LENGTH), np.arange(250, 900, 28)

    random, error = np.random.RandomState(1), clock_studies.ERRORS["normal"]
    assert not clock_studies.suspects(random, descent, error, 24)
    [suspect] = clock_studies.suspects(random, descent, error, 24, first_clock_ahead=240)
    assert (suspect.series, suspect.seconds > 100) == (0, True)


def test_the_methods_state_the_rule(results):
    finger, ring = (rule["words"] for rule in pairing_rules(results))
    assert "mean of the readings in a window that starts 5 s after the time of the sample" in finger
    assert "lasts 10 s" in finger
    assert "fewer than 5 readings" in finger
    assert "clock is corrected by −75 s for SYN-07" in ring


def test_the_figures_show_every_sample_and_shift(intake, results):
    with house_style():
        [profiles] = desaturation_profiles(results, intake.pairs, intake.logs)
        [shifts] = arms_against_shift(Terms(results, 1), None)
    axes = profiles.figure.axes[0]
    points = {line.get_gid(): int(np.isfinite(line.get_xdata()).sum()) for line in axes.lines}
    samples = intake.pairs[intake.pairs.fate != "not_selected"]
    used = (samples.fate == "included").groupby(samples.row).sum().value_counts()
    kinds = ("Left out", "Left out for some devices", "Sample")
    assert [points[kind] for kind in kinds] == [used[0], used[1], used[2]]
    assert len(axes.collections[0].get_paths()) == len(samples)
    drawn = shifts.figure.axes[0].lines[0].get_ydata()
    assert list(drawn) == [point.arms for point in results.comparisons[1].window_shift.curve]
