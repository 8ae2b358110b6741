"""The figures with a panel for each device draw each device's own numbers."""

import numpy as np
import pytest

from ramgt.figures.gallery import STUDY_KINDS
from ramgt.figures.style import house_style
from tests.helpers import analysed, readings


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    table = readings(6, 8)
    table["Ear"] = (table["SpO2"] - 2 - table.index % 2).round(1)
    return analysed(
        tmp_path_factory.mktemp("two"),
        table,
        columns={"device": ["SpO2", "Ear"]},
        devices={"Ear": {"margin": 4, "label": "Ear clip"}},
        deming=True,
        trend=True,
    )


def panels(study, kind):
    with house_style():
        [drawing] = STUDY_KINDS[f"{kind}-panels"](study.results, study.pairs)
    return zip(drawing.figure.axes, study.results.comparisons, strict=True)


def line(axes, name):
    [found] = (one for one in axes.lines if one.get_gid() == name)
    return found


@pytest.mark.parametrize(("kind", "share"), [("error-plot", 0), ("bland-altman", 0.5)])
def test_each_panel_has_its_devices_pairs(kind, share, study):
    for index, (axes, found) in enumerate(panels(study, kind)):
        own = study.pairs[study.pairs["comparison"] == index]
        drawn = np.concatenate([n.get_xydata() for n in axes.lines if n.get_linestyle() == "None"])
        across = (1 - share) * own["reference"] + share * own["device"]
        assert drawn == pytest.approx(np.column_stack([across, own["difference"]]))
        assert axes.get_title().startswith(found.label or found.device)


def test_each_density_has_its_own_margin(study):
    margins = [line(axes, "margin").get_xdata()[0] for axes, _ in panels(study, "q-distribution")]
    assert margins == [3, 4]


def test_each_device_has_its_own_line_and_changes(study):
    for axes, found in panels(study, "deming"):
        x, y = line(axes, "deming").get_data()
        assert y == pytest.approx(found.deming.intercept + found.deming.slope * x)
    for axes, found in panels(study, "four-quadrant"):
        x, y = line(axes, "pairs").get_data()
        assert np.sqrt(np.mean((y - x) ** 2)) == pytest.approx(found.trend.arms)
