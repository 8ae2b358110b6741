"""Figures of the model's assumptions, and of each subject's influence."""

from collections.abc import Iterator

from ramgt.analysis.sample import Sample
from ramgt.analysis.terms import Terms
from ramgt.figures import marks
from ramgt.figures.marks import Drawing
from ramgt.figures.style import BLUE, GREY, INK, new_figure


def normal_qq(terms: Terms, _: Sample) -> Iterator[Drawing]:
    robustness = terms.comparison.robustness
    curves = {
        "Residuals within subjects": robustness.residual_quantiles,
        "Subject effects": robustness.subject_quantiles,
    }
    present = {title: curve for title, curve in curves.items() if curve}
    figure = new_figure(2.2)
    for position, (title, curve) in enumerate(present.items(), start=1):
        axes = figure.add_subplot(1, len(present), position)
        axes.axline((0, 0), slope=1, color=GREY, linewidth=0.7)
        marks.estimates(axes, curve.x, curve.y, color=BLUE, markersize=3, markeredgewidth=0)
        axes.set(title=title, xlabel="Normal quantile", ylabel="Standardised value")
        axes.set_box_aspect(0.75)
    absent = "" if len(present) == 2 else " There are no residuals within subjects to plot."
    yield Drawing(
        figure,
        "Normal quantile plots" if len(present) == 2 else "Normal quantile plot",
        "Under the model the points follow the line. A bow is skewness, and ends that turn away "
        f"from the line are heavy tails. Long series are thinned in the middle.{absent}",
    )


def leave_one_out(terms: Terms, _: Sample) -> Iterator[Drawing]:
    reruns = terms.comparison.robustness.leave_one_out
    # For a failure it would point to the subjects whose removal gives a pass.
    if not (reruns and terms.comparison.equivalent and terms.results.test_decides):
        return
    figure = new_figure(2.5)
    axes = figure.add_subplot()
    positions = range(1, len(reruns) + 1)
    uppers = [rerun.outcome.ci[1] for rerun in reruns]
    size = 2.5 if len(reruns) > 60 else 4
    handles = [
        marks.estimates(
            axes, positions, uppers, color=BLUE, markersize=size, label="Without that subject"
        ),
        marks.margin_line(axes, terms, upright=False),
    ]
    if (upper := terms.deciding.ci[1]) is not None:
        handles.insert(1, axes.axhline(upper, color=INK, lw=0.8, gid="all", label="All subjects"))
    marks.name_subjects(figure, axes, [rerun.label for rerun in reruns])
    axes.margins(y=0.12)
    axes.set_ylabel(marks.unit_axis(terms, "Upper limit for ρ"))
    marks.legend_below(figure, handles, 3)
    yield Drawing(
        figure,
        "Leaving one subject out",
        f"The upper end of the deciding test's {terms.level} interval when each subject in turn is "
        "left out. Equivalence is shown wherever it is below the margin.",
    )
