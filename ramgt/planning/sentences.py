"""A plan as sentences and tables, for its PDF and for the terminal. It computes no statistic."""

from itertools import groupby

from ramgt import numbers
from ramgt.planning.power import MOST_SUBJECTS
from ramgt.planning.sample_size import Plan, allowed_pairs
from ramgt.planning.standard_sentences import StandardWords
from ramgt.report.table import Table
from ramgt.simulation.scenario import TEST_NAMES
from ramgt.simulation.tables import as_text, short
from ramgt.stats.registry import TESTS


def describe(plan: Plan) -> str:
    """What `ramgt plan` prints."""
    tables = [size_table(plan), downside_table(plan), trade_table(plan)]
    assumptions = []
    if whole := StandardWords.of(plan):
        tables = [whole.endpoint_table, whole.other_biases_table, *tables[1:]]
        assumptions = [whole.assumptions]
    printed = ["\n".join(filter(None, [as_text(t), t.note])) for t in tables if t]
    notes = [f"Note: {note}" for note in plan.notes]
    return "\n\n".join([f"{answer(plan)}. {summary(plan)}", *assumptions, *printed, *notes]) + "\n"


def answer(plan: Plan) -> str:
    if whole := StandardWords.of(plan):
        return whole.answer
    return f"Enrol {_subjects(plan.chosen.enrolled)} subjects"


def summary(plan: Plan) -> str:
    if whole := StandardWords.of(plan):
        return whole.summary
    request, chosen = plan.request, plan.chosen
    return (
        f"With {_subjects(chosen.analysed)} analysed and {numbers.count(request.pairs, 'pair')} "
        f"each, the {TESTS[request.test].word} test "
        f"has a power of {_power(plan, chosen.power)} to show that Arms is below "
        f"{_measured(plan, numbers.plain(request.margin))} at one-sided α = "
        f"{numbers.plain(request.alpha)}, if the true Arms is {_rho(plan, plan.rho)}."
    )


def justification(plan: Plan) -> list[str]:
    """Paragraphs to go into a protocol."""
    request, truth = plan.request, plan.request.truth
    margin = _measured(plan, numbers.plain(request.margin))
    mu, between, within = (
        _measured(plan, short(value)) for value in (truth.mu, truth.sd_between, truth.sd_within)
    )
    whole = StandardWords.of(plan)
    hypothesis = (
        f"{'The first co-primary' if whole else 'The primary'} endpoint is the root mean square "
        "difference (Arms) between the device and the "
        f"reference. The null hypothesis that Arms is {margin} or more will be tested at the "
        f"one-sided level {numbers.plain(request.alpha)} by {TESTS[request.test].citation}, "
        f"{_assumption(plan)}. Equivalence will be concluded if the upper "
        f"limit of the two-sided {numbers.percent(1 - 2 * request.alpha)} confidence interval is "
        f"below {margin}."
    )
    if whole:
        hypothesis += f" {whole.hypotheses}"
    assumptions = (
        f"The calculation assumes a mean bias of {mu}, a between-subject standard deviation of "
        f"{between} and a within-subject standard deviation of {within}, which make a true Arms of "
        f"{_rho(plan, plan.rho)}."
    )
    if pilot := request.pilot:
        assumptions += (
            f" These are the estimates for {pilot.device} from the "
            f"{'synthetic ' if pilot.synthetic else ''}pilot study “{pilot.study}” "
            f"({numbers.count(pilot.subjects, 'subject')}, {numbers.count(pilot.pairs, 'pair')})."
        )
    if whole:
        assumptions += f" {whole.assumptions}"
    return [hypothesis, assumptions, _size_paragraph(plan, whole)]


def _size_paragraph(plan: Plan, whole: StandardWords | None) -> str:
    request, chosen = plan.request, plan.chosen
    size = (
        f"With {numbers.count(request.pairs, 'pair')} of readings from each subject, "
        f"{_subjects(chosen.for_power)} subjects give at least "
        f"{numbers.percent(request.power)} power{' for Arms alone' if whole else ''}."
    )
    if request.standard and chosen.minimum:
        size += (
            f" At that number of pairs, it takes {_subjects(chosen.minimum)} subjects to reach the "
            f"counts of subjects and pairs in {request.standard.title}."
        )
        fewest, most = allowed_pairs(request.standard)
        if not fewest <= request.pairs <= most:
            size += (
                f" That document does not allow {numbers.count(request.pairs, 'pair')} a subject."
            )
    if whole:
        size += f" {whole.size}"
    else:
        size += (
            f" The study will therefore analyse {_subjects(chosen.analysed)} subjects, for a power "
            f"of {_power(plan, chosen.power)}."
        )
    enrolled = (plan.whole_standard or chosen).enrolled
    if request.dropout and enrolled:
        size += (
            f" To allow for {numbers.percent(request.dropout)} dropout, "
            f"{enrolled:,} will be enrolled."
        )
    for case in plan.downsides[:1]:
        size += (
            f" Should the true Arms be {_rho(plan, case.rho)}, the pilot's one-sided "
            f"{numbers.percent(case.confidence)} upper limit, equivalence would be concluded with "
            f"a probability of {_power(plan, case.power)}."
        )
    return size


def _assumption(plan: Plan) -> str:
    if plan.request.test != "robust":
        return "in a model with a random bias for each subject"
    if ceiling := plan.request.ceiling:
        stated = _measured(plan, numbers.plain(ceiling))
        return f"on the assumption that no subject's own Arms can exceed {stated}"
    return (
        "on the assumption that no subject's own Arms can exceed √(1 + 36/n) times the largest "
        "seen among the n subjects"
    )


def size_table(plan: Plan) -> Table:
    has_minimum = plan.chosen.minimum is not None
    minimum = ["Standard's minimum"] if has_minimum else []
    header = ["Test", "For power", *minimum, "Analyse", "Enrol", "Power"]
    rows = [
        [
            TEST_NAMES[size.test],
            _subjects(size.for_power),
            *([_subjects(size.minimum)] if has_minimum else []),
            *map(_subjects, [size.analysed, size.enrolled]),
            _power(plan, size.power),
        ]
        for size in plan.sizes
    ]
    return Table(
        "sizes",
        f"Subjects for {numbers.percent(plan.request.power)} power, with "
        f"{numbers.count(plan.request.pairs, 'pair')} each and "
        f"{numbers.percent(plan.request.dropout)} dropout.",
        header,
        rows,
        note="Z-Wald needs fewer only because it rejects too often; it never decides a study.",
        strong_rows=frozenset({plan.sizes.index(plan.chosen)}),
    )


def trade_table(plan: Plan) -> Table:
    has_minimum = plan.chosen.minimum is not None
    fewest, most = allowed_pairs(plan.request.standard)
    rows: list[list[str]] = []
    strong = set()
    for pairs, group in groupby(plan.trade, lambda size: size.pairs):
        sizes = list(group)
        minimum = _subjects(sizes[0].minimum) if fewest <= pairs <= most else "pairs not allowed"
        if pairs == plan.request.pairs:
            strong.add(len(rows))
        row = [f"{pairs:,}", *(_subjects(s.for_power) for s in sizes)]
        rows.append([*row, minimum] if has_minimum else row)
    header = [
        "Pairs a subject",
        *(TEST_NAMES[test] for test in dict.fromkeys(s.test for s in plan.trade)),
    ]
    header += ["Standard's minimum"] if has_minimum else []
    caption = "The trade between subjects and pairs: subjects for the target power"
    caption += f"{' for Arms alone' if plan.whole_standard else ''}, before dropout."
    return Table("trade", caption, header, rows, strong_rows=frozenset(strong))


def downside_table(plan: Plan) -> Table | None:
    rows = [
        [
            f"One-sided {numbers.percent(case.confidence)} upper limit",
            _rho(plan, case.rho),
            _power(plan, case.power),
            _subjects(case.for_power) if case.rho < plan.request.margin else "unreachable",
        ]
        for case in plan.downsides
    ]
    if not rows:
        return None
    chosen = plan.chosen
    whole = plan.whole_standard and plan.whole_standard.planned
    reached = whole.each[0] if whole else chosen.power
    estimate = [_rho(plan, plan.rho), _power(plan, reached), _subjects(chosen.for_power)]
    header = ["From the pilot", "True Arms", f"Power with {_subjects(plan.analysed)}"]
    return Table(
        "downside",
        "The test of Arms, if the pilot flattered the device.",
        [*header, "Subjects for the target"],
        [["Estimate", *estimate], *rows],
    )


def _subjects(count: int | None) -> str:
    return f"over {MOST_SUBJECTS:,}" if count is None else f"{count:,}"


def _power(plan: Plan, power: float | None) -> str:
    if power is None:
        return numbers.ABSENT
    if power > 0.999:
        return "over 99.9%"
    return numbers.beside(100 * power, 100 * plan.request.power, 1) + "%"


def _measured(plan: Plan, number: str) -> str:
    return numbers.with_unit(number, plan.request.unit)


def _rho(plan: Plan, rho: float) -> str:
    return _measured(plan, numbers.beside(rho, plan.request.margin, numbers.decimals_for(rho)))
