"""What is drawn is read back from the figure and held against the results."""

from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from ramgt.analysis.sample import Sample
from ramgt.analysis.terms import Terms
from ramgt.figures import draw_figures, endpoints, inference
from ramgt.figures.catalogue import Catalogue
from ramgt.figures.gallery import KINDS
from ramgt.figures.style import house_style
from tests.helpers import analysed, by_subject, example, readings


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    table = readings(14, 9)
    table["MST"] = by_subject(table, [2, 6, 9] * 5)
    table["ITA"] = by_subject(table, np.arange(14) * 8 - 60)
    table["Site"] = by_subject(table, ["A"] * 7 + ["B"] * 6 + ["C"])
    exclude = [{"row": 5, "reason": "Motion"}]
    return analysed(
        tmp_path_factory.mktemp("study"), table, subgroups=["Site"], exclude=exclude, margin=1.6
    )


def drawn(study, kind):
    with house_style():
        return next(KINDS[kind](Terms(study.results, 0), Sample.of(study.pairs, 0))).figure


def artist(parent, gid):
    (found,) = parent.findobj(lambda candidate: candidate.get_gid() == gid)
    return found


def ends(parent, axis):
    return artist(parent, "intervals").get_xydata()[:, axis].reshape(-1, 3)[:, :2]


def same(expected):
    return pytest.approx(np.array(expected, dtype=float), nan_ok=True)


@pytest.mark.parametrize(
    ("kind", "share_of_difference"), [("bland-altman", 0.5), ("error-plot", 0)]
)
def test_every_analysed_pair_and_the_limits_are_drawn(study, kind, share_of_difference):
    figure, found = drawn(study, kind), study.first
    included = study.pairs[study.pairs["fate"] == "included"]
    greyscale_styles = set()
    for number, (_, own) in enumerate(included.groupby("subject", sort=False)):
        points = artist(figure, f"pairs-{number}")
        x = own["reference"] + share_of_difference * (own["device"] - own["reference"])
        assert points.get_xydata() == same(np.column_stack([x, own["difference"]]))
        greyscale_styles.add((points.get_marker(), points.get_markerfacecolor() == "none"))
    assert len(greyscale_styles) == found.subjects
    lines = [artist(figure, name).get_ydata()[0] for name in ("lower", "bias", "upper")]
    assert lines == [found.limits_of_agreement.low, found.bias, found.limits_of_agreement.high]


def test_the_regression_line(study):
    x, y = artist(drawn(study, "error-plot"), "regression").get_data()
    assert y == same(study.first.regression.intercept + study.first.regression.slope * x)


def test_the_shaded_areas_are_the_pvalue_and_the_interval(study):
    figure, test = drawn(study, "q-distribution"), study.first.tests["generalized"]

    def outline(gid):
        x, y = artist(figure, gid).get_paths()[0].vertices.T
        return x, abs(np.trapezoid(y, x))

    x, area = outline("tail")
    assert (x.min(), area) == pytest.approx((1.6, test.pvalue), abs=1e-3)
    x, area = outline("interval")
    assert (x.min(), x.max(), area) == pytest.approx((*test.ci, 0.9), abs=1e-3)
    assert artist(figure, "margin").get_xdata()[0] == 1.6


def test_the_tests_intervals(study):
    figure = drawn(study, "test-intervals")
    assert ends(figure, 0) == same(
        [t.ci for t in (*study.first.tests.values(), study.first.robust)]
    )
    assert figure.axes[0].get_yticklabels()[0].get_text() == "Generalized test, decides"
    assert ends(inference.verdicts(study.results).figure, 0) == same(
        [study.first.tests["generalized"].ci]
    )


def test_subject_means(study):
    figure, subjects = drawn(study, "subject-means"), study.first.by_subject
    assert artist(figure, "estimates").get_ydata() == same([s.bias for s in subjects])
    assert ends(figure, 1) == same([s.ci for s in subjects])


def test_each_subjects_panel_holds_its_own_pairs_to_scale(study):
    figure, sample = drawn(study, "subject-panels"), Sample.of(study.pairs, 0)
    points = artist(figure, "pairs").get_xydata()
    names = {tuple(np.floor(t.get_position())): t.get_text() for t in figure.axes[0].texts}
    assert [names[tuple(cell)] for cell in np.floor(points)] == list(sample.names[sample.codes])
    axes = figure.axes[0]
    across = [
        (x % 1, float(t.get_text()))
        for x, t in zip(axes.get_xticks(), axes.get_xticklabels(), strict=True)
    ]
    up = [
        (t.get_position()[1] % 1, float(t.get_text().replace("−", "-")))
        for t in axes.texts
        if t.get_position()[0] < 0
    ]
    for ticks, positions, values in (
        (across, points[:, 0], sample.references),
        (up, points[:, 1], sample.differences),
    ):
        reading = np.polyval(np.polyfit(*np.transpose(ticks), 1), positions % 1)
        assert reading == pytest.approx(values, abs=1e-6)


def test_pigment_figures(study):
    models = study.first.pigment.differential
    for axes, model in zip(drawn(study, "bias-by-mst").axes, models[:2], strict=True):
        assert ends(axes, 1) == same([cohort.robust_ci for cohort in model.cohort_biases])
    for axes, model in zip(drawn(study, "bias-against-ita").axes, models[2:], strict=True):
        slope = np.polyfit(*artist(axes, "fit").get_data(), 1)[0]
        assert -100 * slope == pytest.approx(model.contrasts[0].estimate)
        heights = artist(axes, "band").get_paths()[0].vertices[:, 1]
        assert set(heights) == {*model.line_band.low, *model.line_band.high}


def test_each_cohorts_panel_holds_its_own_pairs(study):
    included = study.pairs[study.pairs["fate"] == "included"]
    for axes, mst in zip(drawn(study, "error-by-cohort").axes, (2, 6, 9), strict=True):
        own = included[included["mst"] == mst]
        assert artist(axes, "pairs").get_xydata() == same(own[["reference", "difference"]])
        assert artist(axes, "bias").get_ydata()[0] == pytest.approx(own["difference"].mean())


def test_with_many_subjects_every_pair_is_shaded_by_its_density(tmp_path):
    study = analysed(tmp_path, readings(40, 20))
    shades = drawn(study, "error-plot").findobj(lambda a: "density" in (a.get_gid() or ""))
    cells = study.pairs[["reference", "difference"]] // [1, 0.5]
    counts = cells.value_counts()
    assert sum(len(shade.get_xdata()) for shade in shades) == 800
    for shade in shades:
        named = [int(number) for number in shade.get_label().split(" to ")]
        found = {counts[x // 1, y // 0.5] for x, y in shade.get_xydata()}
        assert named[0] <= min(found) <= max(found) <= named[-1]


def test_an_endpoint_crosses_its_bound_in_the_figure_only_if_it_fails(tmp_path):
    table = readings(18, 12)
    table["MST"] = by_subject(table, [2, 6, 9] * 6)
    results = analysed(tmp_path, table, standard="fda-2025-draft").results
    with house_style():
        figure = next(endpoints.against_bounds(results, None)).figure
    for status in ("met", "not_met"):
        own = [e for e in results.comparisons[0].outcome.endpoints if e.status == status]
        limits = artist(figure, status).get_xdata()[1::3]
        assert own
        assert limits == same([e.limit / e.bound for e in own])
        assert all((limit < 1) == (status == "met") for limit in limits)


def test_the_forest_says_when_a_subgroup_is_too_small(study):
    bias, arms = drawn(study, "subgroups").axes
    levels = study.first.subgroups[0].levels
    assert ends(bias, 0) == same([level.bias_ci for level in levels[:2]])
    assert ends(arms, 0) == same([level.ci for level in levels[:2]])
    assert [(t.get_position()[1], t.get_text()) for t in arms.texts] == [
        (2, "too small to estimate")
    ]


def test_robustness_figures(study):
    robustness = study.first.robustness
    passing = example("synthetic-pass")
    uppers = [rerun.outcome.ci[1] for rerun in passing.first.robustness.leave_one_out]
    assert artist(drawn(passing, "leave-one-out"), "estimates").get_ydata() == same(uppers)
    assert not list(KINDS["leave-one-out"](Terms(example("synthetic-fail").results, 0), None))
    residuals, effects = drawn(study, "normal-qq").axes
    assert artist(residuals, "estimates").get_ydata() == same(robustness.residual_quantiles.y)
    assert artist(effects, "estimates").get_ydata() == same(robustness.subject_quantiles.y)


def test_a_summary_gets_the_figures_it_can_support_and_the_same_bytes_anywhere(tmp_path):
    study = example("bai-2019")
    draw_figures(study.results, study.pairs, tmp_path / "one")
    with matplotlib.rc_context({"font.size": 30, "axes.grid": True}):
        draw_figures(study.results, study.pairs, tmp_path / "two")
    catalogue = Catalogue.read(tmp_path / "one" / "figures.json")
    assert [entry.name for entry in catalogue.figures] == [
        "verdict",
        "test-intervals",
        "q-distribution",
        "subject-means",
        "normal-qq",
    ]
    assert {entry.kind for entry in catalogue.absent if "summary" in entry.reason} == {
        "error-plot",
        "bland-altman",
        "subject-panels",
    }
    for file in (tmp_path / "one").iterdir():
        assert file.read_bytes() == (tmp_path / "two" / file.name).read_bytes()


def test_subject_ids_stay_text_and_synthetic_data_say_so(tmp_path):
    table = readings(4, 3)
    ids = [r"$\alpha$", "<b>&amp;", "_hidden", "$x^$"]
    study = analysed(tmp_path, table.assign(Subject=by_subject(table, ids)))
    draw_figures(study.results, study.pairs, tmp_path / "figures")
    texts = {
        text.strip()
        for text in ElementTree.parse(tmp_path / "figures" / "error-plot.svg").getroot().itertext()
    }
    assert {*ids, "Synthetic data"} <= texts
