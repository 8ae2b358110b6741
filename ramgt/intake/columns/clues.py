"""What a table's first rows show about columns whose headings do not give their role."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ramgt.intake.cells import clean, folded
from ramgt.intake.cells.names import column_letters, simplify, usual_role
from ramgt.intake.cells.numerals import looks_numeric
from ramgt.intake.formats.source import Headed
from ramgt.study.measurands import specimens

_MOST_COLUMNS_COMPARED = 40
_FEWEST_ROWS = 3
_CLOSE = 0.25
"""Two readings of one thing differ by less than this share of their size, in most rows."""
_DERIVED = 0.9
"""A column was computed from two others if its size correlates this well with their gap."""

_HEADINGS = {
    "site": re.compile(
        r"(?:study|clinical|trial|investigational)?"
        r"(?:site|cent(?:re|er|ro|rum)|zentrum|clinic|klinik|hospital|lab|laboratory|institution"
        r"|location|standort|country|study|trial)(?:id|no|nr|number|code|name)?"
    ),
    "visit": re.compile(
        r"(?:study)?(?:visit|encounter|session|day|date|period|occasion)"
        r"(?:id|no|nr|num|number|code|name|date|day)?|redcapeventname"
    ),
}
# The 2 of SaO2 is no counter, and a unit may follow one.
_COUNTER = re.compile(
    r"(?:[\W_]*(?:run|rep|repl|replicate|sample)?[\W_]*(?!(?<=o)2)[0-9]{1,2}|[ _.-]+[a-e])"
    r"\W*(?:\(.*\))?$",
    re.IGNORECASE,
)


def is_heading_of(role: str, heading: str) -> bool:
    """Whether it is a usual one for a `site` or a `visit`."""
    return _HEADINGS[role].fullmatch(simplify(heading)) is not None


def headings_like(headed: Headed, role: str) -> list[str]:
    """The columns that may say the `site`, `visit`, `specimen` or `sample` of each row."""
    headings = list(filter(None, headed.headings))
    if role == "sample":
        found = [heading for heading in headings if usual_role(heading) == "pair"]
        return [heading for heading in found if "sample" in simplify(heading)] or found
    if role != "specimen":
        return [one for one in dict.fromkeys(headings) if is_heading_of(role, one)]
    rows, kinds = headed.sheet.head[headed.index + 1 :], specimens()
    found = list(filter(kinds.is_heading, headings))
    found += [
        heading
        for at, heading in enumerate(headed.headings[:200])
        if heading and any(map(kinds.is_spelt_out, {row[at] for row in rows if at < len(row)}))
    ]
    return list(dict.fromkeys(found))


def numeric_columns(headed: Headed) -> dict[str, np.ndarray]:
    """The first rows of each column that holds mostly numbers, with NaN for the other cells.

    A column without a heading is named by its letter.
    """
    rows = headed.sheet.head[headed.index + 1 :]
    found: dict[str, np.ndarray] = {}
    for at, heading in enumerate(headed.headings):
        texts = [clean(row[at]) if at < len(row) else "" for row in rows]
        values = np.array([_number(text) for text in texts])
        if 2 * np.isfinite(values).sum() > sum(map(bool, texts)):
            found[heading or f"column {column_letters(at)}"] = values
        if len(found) == _MOST_COLUMNS_COMPARED:
            break
    return found


def _number(text: str) -> float:
    try:
        return float(text.rstrip("% ").replace(",", ".").replace("−", "-"))
    except ValueError:
        return np.nan


def agree(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether two columns could be readings of the same thing."""
    both = np.isfinite(first) & np.isfinite(second)
    first, second = first[both], second[both]
    if len(first) < _FEWEST_ROWS or not (np.ptp(first) and np.ptp(second)):
        return False
    return bool(np.mean(np.abs(first - second) < _CLOSE * np.abs(second)) > 0.75)


@dataclass(frozen=True)
class ReadingsBeside:
    headings: tuple[str, str]
    explain_it: bool
    """The supposed difference was computed from them."""


def readings_beside(headed: Headed, difference: str) -> ReadingsBeside | None:
    """Two columns of no usual role that look like the readings behind a column of differences."""
    columns = numeric_columns(headed)
    derived = columns.get(difference)
    free = {name: values for name, values in columns.items() if usual_role(name) in (None, "value")}
    alike = None
    for (one, first), (other, second) in permutations(free.items(), 2):
        if derived is not None and _is_derived(derived, first, second):
            return ReadingsBeside((one, other), explain_it=True)
        if alike is None and agree(first, second):
            alike = ReadingsBeside((one, other), explain_it=False)
    return alike


def _is_derived(derived: np.ndarray, first: np.ndarray, second: np.ndarray) -> bool:
    with np.errstate(all="ignore"):
        gap = np.abs(first - second)
        for form in (gap, gap / np.abs(second), gap**2):
            known = np.isfinite(form) & np.isfinite(derived)
            sizes, form = np.abs(derived[known]), form[known]
            if len(sizes) >= _FEWEST_ROWS and np.allclose(sizes, form) and sizes.any():
                return True
            # A few rows of anything can correlate by chance.
            if len(sizes) >= 10 and np.corrcoef(sizes, form)[0, 1] > _DERIVED:
                return True
    return False


def column_holding(headed: Headed, names: list[str]) -> str | None:
    """The column of text among whose cells one of these names stands."""
    wanted = {folded(name) for name in names if not looks_numeric(name)}
    holders = (h for h in headed.headings if h and wanted & set(map(folded, headed.sample(h))))
    return next(holders, None)


def without_counter(heading: str) -> str:
    """`SaO2` for `SaO2 Run 1`, `SaO2_2` and `SaO2 b`."""
    return _COUNTER.sub("", heading)


def stem(heading: str) -> str:
    return simplify(without_counter(heading))


def further_runs(headed: Headed, reference: str) -> Iterator[str]:
    """The columns that look like further runs of the reference.

    They are numbered like it, or follow it with no heading, as under a merged cell.
    """
    [at, *_] = headed.positions(reference) or [len(headed.headings)]
    unheaded = set()
    while (at := at + 1) < len(headed.headings) and not headed.headings[at]:
        unheaded.add(f"column {column_letters(at)}")
    alike = {h for h in headed.headings if h and h != reference and stem(h) == stem(reference)}
    columns = numeric_columns(headed) if unheaded or alike else {}
    for name, values in columns.items():
        if name in unheaded | alike and agree(values, columns.get(reference, values * np.nan)):
            yield name
