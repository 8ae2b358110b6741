"""Pairs that count more than once: as subjects, as visits, as rows, or under another name."""

import math
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.accuracy import why_no_intervals
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.rows import conditions_in, pulse_table, rows_under
from ramgt.analysis.sample import Sample
from ramgt.analysis.testing import deciding_outcome
from ramgt.documents import Notice, Rank
from ramgt.intake.cells.names import usual_role
from ramgt.intake.columns.clues import is_heading_of
from ramgt.study.file_settings import listed

_VISIT_IN_ID = re.compile(
    r"(?<=\d)[\W_]*(?:v|visit|session|sess?|d|day|enc|encounter|run)[\W_]*\d+$", re.IGNORECASE
)
_OF_A_PERSON = ("sex", "age", "mst", "race")
_MOST_SUBJECTS_COMPARED = 1_000
_FEWEST_PAIRS_COMPARED = 10

CONCERNS = {
    "subjects_copied": "A subject has another's pairs in any order, or errors that follow "
    "another's pair by pair.",
    "pairs_copied": f"At least {thresholds.COPIED_PAIRS_PERCENT}% of the pairs of a condition or "
    "a device are those of another.",
    "rows_copied": "Far more rows repeat another pair of the same subject than chance would give.",
    "reference_repeated": "Far more rows repeat a reference than chance would give, as when one "
    "blood draw stands on several rows.",
    "visits_as_subjects": "The ids seem to split one person by visit, so the tests count too "
    "many people.",
}


def _kinds(sample: Sample) -> np.ndarray:
    """A number for each pair, which is the same where both readings are."""
    both = np.nan_to_num(sample.references) + 1j * sample.differences.round(9)
    return np.asarray(pd.factorize(both)[0])


def copied_subjects(found: Estimates) -> Iterator[Notice]:
    sample = found.sample
    if len(sample.names) < 2 or not (copies := _same_pairs(sample) | _same_errors(sample)):
        return
    named = (
        f"{sample.names[copy]} those of {sample.names[of]}" for copy, of in sorted(copies.items())
    )
    rest = sample.where(~np.isin(sample.codes, list(copies)))
    yield Notice(
        code="subjects_copied",
        rank=Rank.DATA,
        numbers={"copies": len(copies), "subjects": len(sample.names), "arms": rest.arms},
        message=f"Of the {len(sample.names):,} subjects, {len(copies):,} repeat the errors of "
        f"another ({numbers.first_few(named, 2)}). {_without_copies(found, rest)}",
    )


def _without_copies(found: Estimates, rest: Sample) -> str:
    if found.test is None or why_no_intervals(rest):
        return "Each counts as a person."
    before, after = found.test, deciding_outcome(rest.summary(), found.claim)
    limits = [found.notation.arms(one.ci.high) for one in (after, before)]
    if limits[0] == limits[1]:
        return "Each counts as a person."
    alone = f"With the other {len(rest.names):,} alone"
    return f"{alone}, the upper limit of Arms is {limits[0]}, not {limits[1]}."


def _same_pairs(sample: Sample) -> dict[int, int]:
    """Each subject who has another's pairs in any order, where chance would hardly give that."""
    kinds, counts = _kinds(sample), sample.counts
    surprise = -math.log(((np.bincount(kinds) / len(kinds)) ** 2).sum())
    orders = np.append(0, np.cumsum(np.log(np.arange(1, counts.max() + 1))))[counts]
    # Roughly the log of the odds against a subject's having any twin by chance.
    odds = counts * surprise - orders - math.log(len(counts))
    # Sums of hashes do not depend on the order. They wrap round, which does no harm.
    digests = np.zeros(len(counts), np.uint64)
    np.add.at(digests, sample.codes, pd.util.hash_array(kinds))
    groups = pd.factorize(digests)[0]
    first = np.unique(groups, return_index=True)[1][groups]
    is_twin = first != np.arange(len(counts))
    # Patients have few pairs each: one twin proves little, and many together do.
    is_common = (is_twin & (odds > 3)).sum() >= max(5, 0.3 * (odds > 3).sum())
    copies = np.flatnonzero(is_twin & (odds > (3 if is_common else math.log(len(counts)) + 8)))
    return dict(zip(copies.tolist(), first[copies].tolist(), strict=True))


def _same_errors(sample: Sample) -> dict[int, int]:
    """Each subject whose errors follow another's pair by pair, though shifted or jittered."""
    length = int(np.quantile(sample.counts, 0.25))
    subjects = np.flatnonzero(sample.counts >= length)[:_MOST_SUBJECTS_COMPARED]
    if length < _FEWEST_PAIRS_COMPARED:
        return {}
    starts = (np.cumsum(sample.counts) - sample.counts)[subjects]
    errors = _about_the_line(sample)[np.argsort(sample.codes, kind="stable")]
    errors = errors[starts[:, None] + np.arange(length)]
    errors -= errors.mean(axis=1, keepdims=True)
    sizes = np.linalg.norm(errors, axis=1)
    # Whole numbers that seldom differ from zero agree by chance, and so does a shared course.
    is_varied = (np.diff(errors).round(6) != 0).sum(axis=1) >= _FEWEST_PAIRS_COMPARED - 1
    shapes = errors / np.where(is_varied, sizes, np.inf)[:, None]
    correlations = np.tril(shapes @ shapes.T, -1)
    usual = np.median(correlations[np.tril_indices(len(subjects), -1)]) if len(subjects) > 3 else 0
    is_alike = 1 - correlations < (1 - thresholds.COPIED_CORRELATION) * (1 - max(usual, 0))
    copies = np.flatnonzero(is_alike.any(axis=1))
    return {int(subjects[copy]): int(subjects[is_alike[copy].argmax()]) for copy in copies}


def _about_the_line(sample: Sample) -> np.ndarray:
    """The differences without the trend that all subjects share."""
    if not sample.has_references or not (x := sample.references - sample.references.mean()).any():
        return sample.differences
    return np.asarray(sample.differences - x * (x @ sample.differences) / (x @ x))


def repeated_rows(found: Estimates) -> Iterator[Notice]:
    """Rows that repeat others, and one reference on several rows."""
    sample = found.sample
    if len(sample) < _FEWEST_PAIRS_COMPARED:
        return
    pairs, is_fine = len(sample), sample.has_references and bool((sample.references % 1).any())
    is_short = is_fine and np.median(sample.counts) <= thresholds.MOST_DRAWS_OF_A_SUBJECT
    many = thresholds.MANY_REPEATS_PERCENT / 100 * pairs
    copies = (
        pairs - len(pd.unique(_kinds(sample) * len(sample.names) + sample.codes)) if is_short else 0
    )
    if copies < many:
        # Rows with a sample number of their own are never the same by chance.
        copies = int(sample.numbers("duplicate").sum()) if "sample" in sample.table else 0
        copies = copies if 100 * copies >= thresholds.MANY_DUPLICATES_PERCENT * pairs else 0
    draws = _draws(sample, is_fine) if sample.has_references else pairs
    if copies and pairs - copies <= 1.1 * draws:
        yield Notice(
            code="rows_copied",
            rank=Rank.DATA,
            numbers={"copies": copies, "pairs": pairs},
            message=f"Of the {pairs:,} pairs, {copies:,} repeat another pair of the same subject "
            "in both readings. Each counts as a pair of its own.",
        )
    elif draws < pairs:
        yield Notice(
            code="reference_repeated",
            rank=Rank.DATA,
            numbers={"references": draws, "pairs": pairs},
            message=f"The {pairs:,} pairs hold only {draws:,} references, as when one blood draw "
            "is paired with several readings. Each counts as a pair of its own.",
        )


def _draws(sample: Sample, is_fine: bool) -> int:
    """How many references there are, if far fewer than chance would leave; else the pairs."""
    order = np.argsort(sample.codes, kind="stable")
    is_new = (np.diff(sample.references[order]) != 0) | (np.diff(sample.codes[order]) != 0)
    runs = np.diff(np.flatnonzero(np.concatenate([[True], is_new, [True]])))
    few = (1 - thresholds.MANY_REPEATED_REFERENCES_PERCENT / 100) * len(sample)
    if not is_fine:  # whole numbers stay the same along a plateau, but not always equally long
        lengths = np.bincount(runs)
        is_regular = lengths.argmax() > 1 and (runs % lengths.argmax() == 0).mean() >= 0.95
        return len(sample) // int(lengths.argmax()) if is_regular else len(sample)
    if len(runs) <= few:
        return len(runs)
    distinct = len(pd.unique(sample.codes + 1j * sample.references))
    is_short = np.median(sample.counts) <= thresholds.MOST_DRAWS_OF_A_SUBJECT
    return distinct if is_short and distinct <= 0.9 * few else len(sample)


def copied_claims(found: Estimates) -> Iterator[Notice]:
    """A condition with the pairs of an earlier one, or a device with those of an earlier one."""
    claim, sample = found.claim, found.sample
    if len(sample) < _FEWEST_PAIRS_COMPARED:
        return
    for what, other in _earlier(found):
        shared = (_tally(sample) & _tally(other)).total()
        if 100 * shared >= thresholds.COPIED_PAIRS_PERCENT * len(sample):
            yield Notice(
                code="pairs_copied",
                rank=Rank.DATA,
                numbers={"shared": shared, "pairs": len(sample)},
                message=f"Of the {len(sample):,} pairs of {claim.device}, {shared:,} are the same "
                f"in both readings as pairs {what}.",
            )
            return


def _earlier(found: Estimates) -> Iterator[tuple[str, Sample]]:
    claim, pairs = found.claim, found.intake.pairs
    conditions = conditions_in(pairs)
    for name in conditions[: conditions.index(claim.condition)] if claim.condition else ():
        rows = rows_under(pairs, name)
        if claim.pulse:
            rows = pulse_table(rows, claim.comparison, claim.pulse.column, claim.range)
        yield f"under “{name}”", Sample.of(rows, claim.comparison)
    for index, source in enumerate(found.intake.record.comparisons if claim.is_main else []):
        # The comparator's concerns are not printed, so a device is held against it in any order.
        if index < claim.comparison or index == claim.comparator != claim.comparison:
            yield f"of {source.device}", Sample.of(found.rows, index)


def _tally(sample: Sample) -> Counter[int]:
    first = slice(thresholds.MOST_PAIRS_COMPARED)
    columns = [sample.names[sample.codes[first]], np.nan_to_num(sample.references[first])]
    return Counter(map(hash, zip(*columns, sample.differences[first].round(9), strict=True)))


def visits_as_subjects(found: Estimates) -> Iterator[Notice]:
    """Ids that split one person into several."""
    sample = found.sample
    if not len(sample) or len(sample.names) > thresholds.MOST_SUBJECTS_DESCRIBED:
        return
    ids, headings = pd.Series(sample.names), listed(found.claim.settings.columns.subject)
    traits = pd.DataFrame({name: sample.texts(name)[sample.first_rows] for name in _OF_A_PERSON})
    traits = traits.loc[:, traits.nunique() > 1].astype(str)
    for people, by, needs_traits in _people(ids, headings):
        if (count := people.nunique()) == len(ids):
            continue
        is_alike = len(traits.assign(person=people).drop_duplicates()) <= 1.1 * count
        if is_alike and (len(traits.columns) > 1 or not needs_traits):
            yield Notice(
                code="visits_as_subjects",
                rank=Rank.DATA,
                numbers={"subjects": len(ids), "people": count},
                message=f"The {len(ids):,} subjects seem to be {count:,} "
                f"{'person' if count == 1 else 'people'}, counted once for each {by}. The tests "
                "take each subject for a different person.",
            )
            return
    if len(headings) == 1 and is_heading_of("visit", headings[0]):
        yield Notice(
            code="visits_as_subjects",
            rank=Rank.DATA,
            numbers={"subjects": len(ids)},
            message=f"The {len(ids):,} subjects are told apart by “{headings[0]}”, so some may be "
            "one person. The tests take each subject for a different person.",
        )


def _people(ids: pd.Series, headings: list[str]) -> Iterator[tuple[pd.Series, str, bool]]:
    """Ways to read the ids as people, with the part dropped and whether that proves little."""
    yield ids.str.replace(_VISIT_IN_ID, "", regex=True), "visit", False
    parts = ids.str.split("/", expand=True)
    if len(headings) < 2 or len(parts.columns) != len(headings):
        return
    for at, heading in enumerate(headings):
        if usual_role(heading) != "subject":
            # Each site, file or cohort may number its own people.
            is_visit = is_heading_of("visit", heading) or usual_role(heading) == "pair"
            is_last = at == len(headings) - 1 and not is_heading_of("site", heading)
            people = parts.drop(columns=at).agg("/".join, axis=1)
            is_person_named = any(usual_role(other) == "subject" for other in headings)
            yield people, f"“{heading}”", not (is_visit or (is_last and is_person_named))
