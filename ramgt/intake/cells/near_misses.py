"""Tells a value that is probably a slip for another from one that is merely like it."""

import re
import unicodedata

_SHORTEST_WORD = 5
"""One letter is all that tells SpO2 from SaO2, and site A from site B."""
_SHORTEST_ABBREVIATION = 3
_WORD = re.compile(r"[^\W\d_]+|[-+]?[0-9]+(?:[.,][0-9]+)?|[-+<>=]+$|^[<>=]+")
_OPPOSITES = re.compile(r"no|non|not|un|pre|post|mixed|venous|alarms?|limits?")


def nearly_matches(text: str, listed: str) -> bool:
    """`Arterial.`, `Arteral`, `Art` and `Arterial line` nearly match Arterial, and 01 matches 1."""
    own, wanted = _words(text), _words(listed)
    if not (own and wanted):
        return False
    if _run_together(own) == _run_together(wanted):
        return True
    if len(own) == len(wanted):
        differing = [pair for pair in zip(own, wanted, strict=True) if pair[0] != pair[1]]
        return len(differing) == 1 and _is_slip(*differing[0])
    shorter, longer = sorted([own, wanted], key=len)
    is_one_word = len(shorter) == 1 and shorter[0].isalpha() and len(shorter[0]) >= _SHORTEST_WORD
    return is_one_word and shorter[0] in longer and not any(map(_OPPOSITES.fullmatch, longer))


def _run_together(words: list[str]) -> str:
    return "".join(word if word.isalpha() else f"{word} " for word in words)


def _words(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z]$)", " ", plain)  # GroupA
    plain = re.sub(r"(?<=[a-z])0(?=2)", "o", plain.casefold())  # Sp02
    plain = re.sub(r"(?<=\w)[-+](?=[0-9])", " ", plain)
    return [re.sub(r"^0+(?=[0-9])|[.,]0+$", "", word) for word in _WORD.findall(plain)]


def _is_slip(one: str, other: str) -> bool:
    short, long = sorted([one, other], key=len)
    if not (short.isalpha() and long.isalpha()) or len(long) < _SHORTEST_WORD:
        return False
    if long.startswith(short):
        return len(short) >= _SHORTEST_ABBREVIATION
    start = next(at for at, pair in enumerate(zip(short, long, strict=False)) if pair[0] != pair[1])
    short, long = short[start:], long[start:]
    is_swap = short[:2] == long[1::-1] and short[2:] == long[2:]
    return short == long[1:] or short[1:] == long[1:] or is_swap
