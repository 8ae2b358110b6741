"""When two ids are one person's, and when one id may be several people's."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from ramgt.intake.cells import clean, folded, key_text

NOT_A_PERSON = re.compile(
    r"(?:qc|quality control|calibrat\w*)(?:[\W_\d].*)?|control|blank", re.IGNORECASE
)
_SCIENTIFIC = re.compile(r"[1-9](?:[.,]([0-9]+))?[eE]\+([0-9]{1,3})")
_ROUND_NUMBER_OF_R = re.compile(r"[1-9]e\+0[0-9]")
_LONG_NUMBER = re.compile(r"[1-9][0-9]{11,29}")
_DIGITS_SHOWN, _DIGITS_KEPT = 6, 15


def number_key(text: str) -> str:
    """The same for S01, s1 and 1. An id made of several, such as North/7, keeps its parts."""
    parts = [key_text(part) for part in text.split("/")]
    return "/".join("-".join(re.findall("0*([0-9]+)", part)) or part for part in parts)


def id_key(similar_ids: str | None) -> Callable[[str], str]:
    """Gives the ids that are one subject's the same spelling, under that key of the study file."""
    if similar_ids == "different":
        return str
    return number_key if similar_ids == "by_number" else key_text


def named_id_key(similar_ids: str | None) -> Callable[[str], str]:
    """As `id_key`, for an id in the study file, which must be as written unless that key says."""
    return {"same": folded, "by_number": number_key}.get(similar_ids or "", clean)


def alike(texts: Sequence[str], spell: Callable[[str], str]) -> list[list[str]]:
    """The groups of different texts that share a spelling."""
    spellings = list(map(spell, texts))
    if len(set(spellings)) == len(texts):
        return []
    groups = defaultdict(list)
    for spelling, text in zip(spellings, texts, strict=True):
        groups[spelling].append(text)
    return [group for group in groups.values() if len(group) > 1]


def sharing_a_number(ids: Iterable[str]) -> list[list[str]]:
    """The groups of one table's ids, such as A1 and B1, that their numbers do not tell apart."""
    return alike(list({key_text(text): text for text in ids}.values()), number_key)


def spelt_otherwise(ours: Sequence[str], theirs: Sequence[str]) -> list[tuple[str, str]]:
    """The ids of two tables that match nothing as written, and each other by number."""
    common = set(map(key_text, ours)) & set(map(key_text, theirs))
    by_number = {number_key(text): text for text in theirs if key_text(text) not in common}
    lone = (text for text in ours if key_text(text) not in common)
    return [(text, by_number[key]) for text in lone if (key := number_key(text)) in by_number]


def in_scientific_notation(ids: Iterable[str]) -> list[str]:
    """Those, such as 4.10E+11, that have fewer digits than their number."""
    return [
        text
        for text in ids
        if "+" in text and (found := _SCIENTIFIC.fullmatch(text))
        if len(found[1] or "") < int(found[2]) and not _ROUND_NUMBER_OF_R.fullmatch(text)
    ]


def padded_with_zeros(ids: Iterable[str]) -> list[str]:
    """The long numbers, if all end in zeros where a spreadsheet stops showing or keeping digits."""
    long = list(filter(_LONG_NUMBER.fullmatch, ids))
    if long and not "".join(text[_DIGITS_SHOWN:] for text in long).strip("0"):
        return long
    # A workbook's number comes to us as the double that is nearest to its 15 digits.
    longer = [text for text in long if text[_DIGITS_KEPT:]]
    are_rounded = all(float(f"{float(text):.{_DIGITS_KEPT}g}") == float(text) for text in longer)
    return longer if are_rounded and sum(len(text) - _DIGITS_KEPT for text in longer) > 2 else []
