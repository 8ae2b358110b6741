"""The HTML of a plan's PDF."""

from itertools import cycle

from matplotlib.figure import Figure

from ramgt.figures import style
from ramgt.planning import sentences
from ramgt.planning.sample_size import Plan
from ramgt.planning.standard_sentences import StandardWords
from ramgt.planning.whole_standard import WholeStandard
from ramgt.report.render import data_uri, render_html
from ramgt.simulation.pages import MARKS
from ramgt.simulation.scenario import TEST_NAMES
from ramgt.stats.registry import DECIDING


def render(plan: Plan) -> str:
    with style.house_style():
        picture = data_uri(style.svg_bytes(power_figure(plan)))
        whole, of_endpoints = plan.whole_standard, None
        if whole:
            of_endpoints = data_uri(style.svg_bytes(endpoint_figure(whole, plan.request.power)))
    pilot = plan.request.pilot
    context = {
        "title": "Sample size justification",
        "header_right": "From synthetic pilot data" if pilot and pilot.synthetic else "",
        "footer_left": ", ".join(f"{name} {number}" for name, number in plan.versions.items()),
        "plan": plan,
        "answer": sentences.answer(plan),
        "summary": sentences.summary(plan),
        "justification": sentences.justification(plan),
        "sizes": sentences.size_table(plan),
        "trade": sentences.trade_table(plan),
        "downside": sentences.downside_table(plan),
        "figure": picture,
        "whole": StandardWords.of(plan),
        "endpoint_figure": of_endpoints,
    }
    return render_html("plan/plan.html", context)


def power_figure(plan: Plan) -> Figure:
    figure = style.new_figure(2.9)
    axes = figure.subplots()
    for curve in plan.curves:
        marker, colour = MARKS[curve.test]
        axes.plot(
            curve.subjects,
            [100 * power for power in curve.power],
            marker=marker,
            markersize=3.5,
            color=colour,
            linestyle="-" if curve.test in DECIDING else ":",
            label=TEST_NAMES[curve.test] + ("" if curve.test in DECIDING else " (liberal)"),
        )
    axes.axhline(100 * plan.request.power, color=style.GREY, linestyle="--", linewidth=0.8)
    axes.set(xlabel="Subjects analysed", ylabel="Power (%)", ylim=(0, 102))
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    figure.legend(loc="outside upper center", ncols=5)
    return figure


def endpoint_figure(whole: WholeStandard, target: float) -> Figure:
    figure = style.new_figure(3.3)
    axes = figure.subplots()
    subjects = [point.subjects for point in whole.curve]
    marks = zip(cycle("os^Dv"), cycle(c for c in style.COLOURS if c != "#000000"))
    for index, (endpoint, (marker, colour)) in enumerate(zip(whole.endpoints, marks, strict=False)):
        chances = [100 * point.each[index] for point in whole.curve]
        look = {"marker": marker, "markersize": 3.5, "linewidth": 0.9, "color": colour}
        axes.plot(subjects, chances, label=endpoint.label, **look)  # type: ignore[arg-type]
    together = [100 * point.together for point in whole.curve]
    axes.plot(subjects, together, color=style.INK, linewidth=2.2, label="All together", zorder=1)
    axes.axhline(100 * target, color=style.GREY, linestyle="--", linewidth=0.8)
    axes.set(xlabel="Subjects analysed", ylabel="Chance of meeting it (%)", ylim=(0, 102))
    figure.legend(loc="outside upper center", ncols=2)
    return figure
