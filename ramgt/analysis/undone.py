"""Judges a study again with each choice undone, and says where a pass rests on one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from ramgt import numbers
from ramgt.analysis import outcome
from ramgt.analysis.checks.accuracy import arms_by_place
from ramgt.analysis.choices import UNDOINGS, Undoing, with_other_devices
from ramgt.analysis.claim import Claim, claims_of
from ramgt.analysis.demographics import with_dark_subjects
from ramgt.analysis.judge import Finding, judge
from ramgt.analysis.results import Endpoint
from ramgt.analysis.results.verdict import ChoiceUndone
from ramgt.documents import Notice, Rank
from ramgt.errors import InputError
from ramgt.intake.pairs.measurand import as_measured
from ramgt.intake.record import Intake
from ramgt.intake.rereading import read_again
from ramgt.study.model import Study

ALL = "all"
OTHER_DEVICES = "columns.device"
_OF_EXCLUSIONS = "depends_on_exclusions"

CONCERNS = {
    "depends_on_exclusions": "An endpoint fails, or a concern about the device appears, once the "
    "pairs that `exclude`, `unstable_plateaus` or `max_spread` left out are put back.",
    "depends_on_choice": "An endpoint fails, or a concern about the device appears, once another "
    "choice is undone, or all of them together.",
    "rows_selected": "`only` selects rows by something other than arterial blood or a parameter. "
    "This could be an exclusion in disguise, so it is a concern whatever it changes.",
    "devices_not_analysed": "Another column looks like a device's readings, is not analysed, and "
    "would fail.",
}


@dataclass(frozen=True)
class Undone:
    """The study's claims, judged without one choice or without any."""

    key: str
    how: Undoing
    findings: list[Finding]
    """Empty where the files cannot be read so."""
    why_not: str | None = None


def undo_choices(study: Study, intake: Intake) -> list[Undone]:
    study = as_measured(study, intake.record)
    made = {key: how for key, undo in UNDOINGS.items() if (how := undo(study, intake))}
    found = [_undone(key, how, study, intake) for key, how in made.items()]
    if len(possible := [one.how for one in found if one.findings]) > 1:
        found.append(_undone(ALL, _together(possible), study, intake))
    return found


def put_back_together(undone: Sequence[Undone], study: Study, intake: Intake) -> list[Finding]:
    """With the exclusions and the rules for stability undone, and nothing else."""
    own = [one for one in undone if one.key != ALL and one.how.code == _OF_EXCLUSIONS]
    if len(own) < 2:
        return own[0].findings if own else []
    return _undone(ALL, _together([one.how for one in own]), study, intake).findings


def _together(each: Sequence[Undoing]) -> Undoing:
    codes = {one.code for one in each}
    return Undoing(
        "With all of the study's choices undone together",
        lambda study: reduce(lambda changed, one: one.change(changed), each, study),
        any(one.reads_again for one in each),
        lambda intake, study: reduce(lambda found, one: one.restore(found, study), each, intake),
        _OF_EXCLUSIONS if codes == {_OF_EXCLUSIONS} else "depends_on_choice",
    )


def _undone(key: str, how: Undoing, study: Study, intake: Intake) -> Undone:
    study = how.change(study)
    try:
        intake = with_dark_subjects(read_again(study), study) if how.reads_again else intake
        intake = how.restore(intake, study)
        findings = [judge(intake, claim) for claim in claims_of(study, intake)]
    # Rows that nobody meant to be read may hold anything, and must not stop the study itself.
    except (InputError, ValueError, LookupError):
        return Undone(key, how, [], "the data cannot be read so")
    return Undone(key, how, findings)


def of_device(
    undone: Sequence[Undone], main: Sequence[Finding]
) -> tuple[list[ChoiceUndone], list[Notice]]:
    """The results for the device whose findings are `main`, and the concerns."""
    results, concerns = [], []
    for one in undone:
        own = [
            f for f in one.findings if f.claim.is_main and f.claim.device == main[0].claim.device
        ]
        again = outcome.of_device(one.findings, own[0].claim.comparison) if own else []
        result, concern = _compared(one, main, again)
        results.append(result)
        # What all undone would show has been said, if one choice alone shows it.
        if concern and not (one.key == ALL and _failures(results[:-1]) >= _failures([result])):
            concerns.append(concern)
    return results, concerns


def _failures(results: Sequence[ChoiceUndone]) -> set[str]:
    failed = {e.code for one in results for e in one.endpoints if e.status == "not_met"}
    return failed or {concern.code for one in results for concern in one.concerns}


def _compared(
    undone: Undone, main: Sequence[Finding], again: Sequence[Finding]
) -> tuple[ChoiceUndone, Notice | None]:
    how, before = undone.how, main[0].estimates
    if not again or (after := again[0].estimates).too_few:
        label, why = how.label("pairs"), undone.why_not or "too few pairs are left"
        message = f"{label}, nothing could be judged, as {why}."
        concern = Notice(code=how.code, rank=Rank.CHOICE, message=message) if how.hides else None
        return ChoiceUndone(key=undone.key, label=label, note=why), concern
    back = max(
        _pairs(again, False) - _pairs(main, False), _pairs(again, True) - _pairs(main, True), 0
    )
    label = how.label(numbers.count(back, "pair") if back else "readings")
    endpoints, new = outcome.endpoints_of(again), list(_new_concerns(main, again, how))
    result = ChoiceUndone(
        key=undone.key,
        label=label,
        **after.pooled.model_dump(include={"subjects", "pairs", "bias", "arms"}),
        upper_limit=after.test and after.test.ci.high,
        status=outcome.status_of(endpoints),
        endpoints=endpoints,
        concerns=[outcome.named_for(claim, concern) for claim, concern, _ in new],
    )
    shown, arms = before.notation, [before.pooled.arms or 0, after.pooled.arms or 0]
    clauses, about = [], main[0].claim
    if shown.judged(arms[1]) != shown.judged(arms[0]):
        clauses.append(f"Arms{_under(main)} is {shown.arms(arms[1])}, not {shown.arms(arms[0])}")
    if failing := _failing(outcome.endpoints_of(main), endpoints):
        count = numbers.count(len(failing), "endpoint")
        clauses.append(f"{count} would fail: {numbers.first_few(failing, 2)}")
    elif new:
        about, clauses = new[0][0], [new[0][2]]
    elif undone.key != "only":
        return result, None
    else:  # a selection could be an exclusion in disguise, and is always told
        clauses = clauses or ["Arms is the same"]
    concern = Notice(
        code=how.code,
        rank=Rank.CHOICE,
        numbers={"pairs": back, "arms": arms[0], "arms_undone": arms[1]},
        message=f"{label}, {', and '.join(clauses)}.",
    )
    return result, outcome.named_for(about, concern).model_copy(update={"code": how.code})


def _under(findings: Sequence[Finding]) -> str:
    condition = findings[0].claim.condition
    return f" under “{condition}”" if condition else ""


def _pairs(findings: Sequence[Finding], of_pulse: bool) -> int:
    own = (one for one in findings if not one.claim.changes_from)
    return sum(one.estimates.pooled.pairs for one in own if bool(one.claim.pulse) == of_pulse)


def _failing(before: Sequence[Endpoint], after: Sequence[Endpoint]) -> list[str]:
    """The endpoints that fail only now, each with both figures."""
    earlier = {one.code: one for one in before}
    told = []
    for one in after:
        was = earlier.get(one.code)
        if one.status == "not_met" and (was is None or was.status != "not_met"):
            now, then = (_limit(each, one.bound) for each in (one, was))
            kind = "limit " if one.confidence_level else ""
            change = f"{now}, not {then}" if was and was.limit is not None and now != then else now
            told.append(f"{one.label} ({kind}{change}; bound {numbers.plain(one.bound)})")
    return told


def _limit(endpoint: Endpoint | None, bound: float) -> str:
    if endpoint is None or endpoint.limit is None:
        return "none"
    return numbers.beside(endpoint.limit, bound, numbers.decimals_for(bound))


def _new_concerns(
    main: Sequence[Finding], again: Sequence[Finding], how: Undoing
) -> Iterator[tuple[Claim, Notice, str]]:
    """Each concern that only now appears, with its claim and a clause with both figures."""

    def notices(finding: Finding) -> list[Notice]:
        return finding.notices if how.hides_coverage else finding.of_device

    earlier = {_identity(one): one for one in main}
    for finding in again:
        before = earlier.get(_identity(finding))
        known = {one.code: one for one in notices(before)} if before else {}
        for notice in notices(finding):
            figures = arms_by_place(before.estimates) if before else {}
            was = known.get(notice.code)
            places = [k for k in notice.numbers if k in figures and not (was and k in was.numbers)]
            if was and not places:
                continue
            clause = outcome.lower_first(notice.message).removesuffix(".")
            shown = finding.estimates.notation
            if places and shown.judged(figures[places[0]]) != shown.judged(
                notice.numbers[places[0]]
            ):
                clause += f"; as analysed, it is {shown.arms(figures[places[0]])} {places[0]}"
            yield finding.claim, notice, clause


def _identity(finding: Finding) -> tuple[str | None, str | None]:
    claim = finding.claim
    return claim.condition, claim.pulse.column if claim.pulse else claim.changes_from


def other_devices(
    study: Study, intake: Intake, main: Finding
) -> tuple[list[ChoiceUndone], list[Notice]]:
    """The columns that look like a device's and are not analysed, each judged as the first is."""
    if (found := with_other_devices(study, intake)) is None:
        return [], []
    changed, names = found
    undone = _undone(OTHER_DEVICES, Undoing("", lambda _: changed), study, intake)
    claims = [one.claim for one in undone.findings if one.claim.is_main]
    results = [
        _compared(
            replace(undone, how=Undoing(f"With “{claim.device}” as the device")),
            [main],
            outcome.of_device(undone.findings, claim.comparison),
        )[0]
        for claim in claims
        if any(name in claim.device for name in names)
    ]
    sizes = [one.arms for one in results if one.arms is not None]
    if not (failed := sum(one.status == "not_met" for one in results)):
        return results, []
    shown, is_one = main.estimates.notation, len(results) == 1
    ends = " to ".join(dict.fromkeys(map(shown.arms, (min(sizes), max(sizes)))))
    columns = numbers.first_few(f"“{name}”" for name in names)
    own = shown.arms(main.estimates.pooled.arms)
    concern = Notice(
        code="devices_not_analysed",
        rank=Rank.CHOICE,
        numbers={"devices": len(results), "failing": failed, "highest_arms": max(sizes)},
        message=f"The data hold readings of {numbers.count(len(names), 'more device')} ({columns}) "
        f"that the study does not analyse. {'Its' if is_one else 'Their'} Arms is {ends}, against "
        f"{own} here, and {'it' if is_one else failed} would fail.",
    )
    return results, [concern]


def rows_below(undone: Sequence[Undone], main: Finding) -> Iterator[Notice]:
    """Readings below `last_row` are mentioned whatever they would change."""

    def samples(finding: Finding) -> int:
        pairs = finding.estimates.intake.pairs
        has_reading = pairs[["device", "reference", "difference"]].notna().any(axis=1)
        return len(pairs.loc[has_reading, ["file", "sheet", "row"]].drop_duplicates())

    for one in undone:
        if one.key == "last_row" and one.findings:
            again = one.findings[0]
            more = again.estimates.pooled.pairs - main.estimates.pooled.pairs
            if (count := max(samples(again) - samples(main), more)) > 0:
                fate = f"with readings, which {'was' if count == 1 else 'were'} not analysed."
                yield Notice(
                    code="rows_below_last_row",
                    numbers={"rows": count},
                    message=f"Below `last_row` there {'is' if count == 1 else 'are'} "
                    f"{numbers.count(count, 'more row')} {fate}",
                    in_report=f"The data hold {numbers.count(count, 'further sample')} {fate}",
                )
