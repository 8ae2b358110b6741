"""A simulation's results as printed tables, for its PDF and for the terminal."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ramgt import numbers
from ramgt.report.table import Table
from ramgt.simulation import paper
from ramgt.simulation.explanations import explanation
from ramgt.simulation.results import SimulationResults
from ramgt.simulation.scenario import TEST_NAMES, TESTS, Measure, Metric, Scenario

METRIC_NAMES: dict[Metric, str] = {
    "type1": "Type I error",
    "power": "Power",
    "coverage": "Coverage",
    "width": "Mean width",
}


def as_text(table: Table) -> str:
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if side == "l" else cell.rjust(width)
            for cell, width, side in zip(row, widths, table.alignments, strict=True)
        ).rstrip()
        for row in rows
    ]
    return "\n".join([table.caption, *lines])


def short(value: float) -> str:
    return numbers.plain(float(f"{value:.3g}"))


def describe(results: SimulationResults) -> str:
    """What `ramgt simulate` prints."""
    if not results.comparisons:
        return "\n\n".join([results.title, *map(as_text, measure_tables(results))]) + "\n"
    far = far_table(results.comparisons)
    notes = [f"{letter}. {text}" for text, letter in note_letters(results.comparisons).items()]
    parts = [agreement(results.comparisons), *([as_text(far), *notes] if far else [])]
    return "\n\n".join([results.title, *parts]) + "\n"


def measure_tables(results: SimulationResults) -> Iterator[Table]:
    first = results.outcomes[0].scenario
    level = numbers.percent(first.confidence_level or 0)
    wanted: list[tuple[Metric, float | None, str]] = [
        *(("type1", alpha, f"at α = {numbers.plain(alpha)}") for alpha in first.alphas),
        *(("power", alpha, f"at α = {numbers.plain(alpha)}") for alpha in first.alphas),
        ("coverage", None, f"of the {level} interval for ρ"),
        ("width", None, f"of the {level} interval for ρ"),
    ]
    header = ["No.", "Scenario", "Subjects", "Pairs", "μ", "SD between", "SD within", "Margin"]
    header += [TEST_NAMES[test] for test in first.tests]
    for metric, alpha, detail in wanted:
        rows = []
        for index, outcome in enumerate(results.outcomes):
            measures = [outcome.find(test, metric, alpha) for test in first.tests]
            if any(measures):
                scenario = _scenario_cells(results.names[index], outcome.scenario)
                rows.append([str(index + 1), *scenario, *map(_with_error, measures)])
        if rows:
            caption = f"{METRIC_NAMES[metric]} {detail}, ± its Monte Carlo standard error."
            yield Table(f"{metric}-{alpha}", caption, header, rows, "rl" + "r" * (len(header) - 2))


def _scenario_cells(name: str, scenario: Scenario) -> list[str]:
    truth = scenario.truth
    departure = f"{truth.departure.replace('_', ' ')} {numbers.plain(truth.strength)}"
    label = ", ".join(filter(None, [name, departure if truth.strength is not None else ""]))
    values = truth.mu, truth.sd_between, truth.sd_within
    design = numbers.count(scenario.subjects), scenario.pairs_label
    return [label or "normal model", *design, *map(short, values), numbers.plain(scenario.margin)]


def _with_error(measure: Measure | None) -> str:
    if measure is None or measure.value is None:
        return "unbounded"
    if measure.metric == "width":
        decimals = numbers.decimals_for(measure.value, 4 if measure.value >= 1 else 3)
    else:
        decimals = 4 if measure.metric == "type1" else 3
    value, error = (numbers.fixed(v, decimals) for v in (measure.value, measure.standard_error))
    return f"{value} ± {error}"


def agreement(comparisons: Sequence[paper.Comparison]) -> str:
    far = [c for c in comparisons if abs(c.distance) > paper.FAR]
    unexplained = sum(explanation(c.cell) is None for c in far)
    sentence = (
        f"{len(comparisons) - len(far):,} of {len(comparisons):,} published cells are within "
        f"{paper.FAR:g} standard errors of ours."
    )
    if unexplained:
        return f"{sentence} No cause is known for {unexplained} of the rest."
    return f"{sentence} The remainder is explained below." if far else sentence


def note_letters(comparisons: Sequence[paper.Comparison]) -> dict[str, str]:
    """Each explanation that a far cell needs, with its letter."""
    texts = (explanation(c.cell) for c in comparisons if abs(c.distance) > paper.FAR)
    return dict(zip(dict.fromkeys(filter(None, texts)), "abcdefghij", strict=False))


def far_table(comparisons: Sequence[paper.Comparison]) -> Table | None:
    letters = note_letters(comparisons)
    rows = [
        [
            c.cell.table,
            *_cell_labels(c.cell),
            TEST_NAMES[c.cell.test],
            *_compared(c),
            letters.get(explanation(c.cell) or "", "none known"),
        ]
        for c in comparisons
        if abs(c.distance) > paper.FAR
    ]
    header = ["Table", *_CELL_HEADER, "Test", "Paper", "Ours", "Distance", "Cause"]
    caption = f"Cells more than {paper.FAR:g} standard errors from the published value."
    return Table("far", caption, header, rows, "lrrrrllrrrl") if rows else None


def published_tables(comparisons: Sequence[paper.Comparison]) -> Iterator[Table]:
    """One for each of the paper's, with a row for each design and measure."""
    for name, group in groupby(comparisons, lambda c: c.cell.table):
        by_row: dict[tuple[str, ...], dict[str, paper.Comparison]] = {}
        for c in group:
            by_row.setdefault(tuple(_cell_labels(c.cell)), {})[c.cell.test] = c
        tests = [test for test in TESTS if test in next(iter(by_row.values()))]
        header = list(_CELL_HEADER)
        header += [
            title for t in tests for title in (f"{TEST_NAMES[t]}: paper", "Ours", "Distance")
        ]
        rows = [
            [*labels, *(text for test in tests for text in _compared(row[test]))]
            for labels, row in by_row.items()
        ]
        distances = [max(abs(c.distance) for c in row.values()) for row in by_row.values()]
        strong = frozenset(i for i, distance in enumerate(distances) if distance > paper.FAR)
        align = "rrrrl" + "rrr" * len(tests)
        yield Table(f"paper-{name}", f"The paper's Table {name}.", header, rows, align, "", strong)


_CELL_HEADER = ("n", "m", "Share", "Ratio", "Measure")


def _cell_labels(cell: paper.Cell) -> list[str]:
    fewest, most = cell.design[0][0], cell.design[-1][0]
    measure = {"type1": "Type I", "width": "Width"}.get(cell.metric, METRIC_NAMES[cell.metric])
    return [
        str(sum(members for _, members in cell.design)),
        str(most) if fewest == most else f"{fewest}–{most}",
        cell.variance_share or numbers.ABSENT,
        cell.within_to_between or numbers.ABSENT,
        f"{measure}, {cell.alpha}" if cell.alpha else measure,
    ]


def _compared(comparison: paper.Comparison) -> list[str]:
    cell = comparison.cell
    has_four = round(cell.published, 3) != cell.published
    is_small = (cell.metric, cell.alpha) == ("type1", 0.01)
    published = numbers.fixed(cell.published, 4 if has_four else 3)
    ours = numbers.fixed(comparison.ours, 4 if has_four or is_small else 3)
    return [published, ours, numbers.beside(comparison.distance, (-paper.FAR, paper.FAR), 1)]
