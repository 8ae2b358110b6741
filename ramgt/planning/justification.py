"""The HTML of a plan's PDF."""

from matplotlib.figure import Figure

from ramgt.figures import style
from ramgt.planning import sentences
from ramgt.planning.sample_size import Plan
from ramgt.report.render import data_uri, render_html
from ramgt.simulation.pages import MARKS
from ramgt.simulation.scenario import TEST_NAMES
from ramgt.stats.registry import DECIDING


def render(plan: Plan) -> str:
    with style.house_style():
        picture = data_uri(style.svg_bytes(power_figure(plan)))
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
            label=TEST_NAMES[curve.test] + " (liberal)" * (curve.test not in DECIDING),
        )
    axes.axhline(100 * plan.request.power, color=style.GREY, linestyle="--", linewidth=0.8)
    axes.set(xlabel="Subjects analysed", ylabel="Power (%)", ylim=(0, 102))
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    figure.legend(loc="outside upper center", ncols=5)
    return figure
