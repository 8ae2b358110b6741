"""Works out the encoding of a text file."""

import codecs
import re
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import product

from ramgt.errors import InputError
from ramgt.intake.findings import Place

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 100_000
_WESTERN = "windows-1252"
_CODE_PAGES = (
    "utf-8", *(f"cp{number}" for number in range(1250, 1259)), "cp437", "cp850", "cp852", "cp866",
    "iso8859-2", "mac-roman", "koi8-r", "cp932", "gbk", "big5", "euc-kr",
)  # fmt: skip
# Decoding with surrogateescape turns each byte that is not UTF-8 into U+DC80 to U+DCFF.
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode(_WESTERN, "ignore") or chr(byte) for byte in range(128, 256)
}


def to_utf8(data: bytes, named: str | None, where: str) -> tuple[bytes, str, bool]:
    """The text as UTF-8, the encoding that it had, and whether that was a guess."""
    declared = _declared(data)
    if (declared or named or "utf-8") == "utf-8" and b"\0" not in data and _is_utf8(data):
        while data.startswith(codecs.BOM_UTF8):
            data = data.removeprefix(codecs.BOM_UTF8)
        return data.rstrip(b"\x1a"), "utf-8", False
    encoding = declared or named or "utf-8"
    is_guess = False
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        if declared or named:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            cause = f"the text is not valid {encoding}."
            cure = "Correct `encoding`, or save the file again as UTF-8."
            raise InputError(Place(where, row=line).problem(cause, cure)) from None
        encoding, is_guess = _guess(data), True
        text = decode_guessed(data, encoding)
    # Old DOS programs end a file with Ctrl-Z, and loggers pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        cause = (
            "there is a zero byte, so the file is damaged, or is not text, a workbook, Parquet, "
            "or a SAS, SPSS or Stata data set."
        )
        raise InputError(Place(where, row=line).problem(cause, "Export it again as CSV or xlsx."))
    return text.encode(errors="replace"), encoding, is_guess


def _is_utf8(data: bytes) -> bool:
    """A piece at a time, since the whole text of a large file would take several times its size."""
    pieces = (data[at : at + _SAMPLE_BYTES] for at in range(0, len(data), _SAMPLE_BYTES))
    try:
        deque(codecs.iterdecode(pieces, "utf-8"), maxlen=0)
    except UnicodeError:
        return False
    return True


def _declared(data: bytes) -> str | None:
    for mark, encoding in (*_MARKS, (codecs.BOM_UTF8, "utf-8")):
        if data.startswith(mark):
            return encoding
    start = data[:1000].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 8 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guess(data: bytes) -> str:
    """Accented Latin text has its high bytes one by one; other scripts have them in runs."""
    stray = len(data) - len(data.decode(errors="ignore").encode())
    if 4 * stray < len(data.translate(None, bytes(range(128)))):
        return _WESTERN  # mostly UTF-8, which decode_guessed keeps
    start = re.search(rb"[\x80-\xff]", data)
    offset = data.rfind(b"\n", 0, start.start() if start else 0) + 1
    sample = data[offset : offset + _SAMPLE_BYTES].rsplit(b"\n", 1)[0]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(len, runs)) <= 2.5 * len(runs):
        return _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(sample).best()
    return best.encoding if best and not best.encoding.startswith("utf") else _WESTERN


def decode_guessed(data: bytes, encoding: str) -> str:
    """The text of bytes that are not all UTF-8.

    Files that were pasted together or edited twice mix UTF-8 with the Western code page, even
    within one cell. So whatever is valid UTF-8 is read as that, wherever it stands.
    """
    if encoding != _WESTERN:
        with suppress(UnicodeError):
            return data.decode(encoding)
    text = data.decode(errors="surrogateescape")
    return re.sub("[\udc80-\udcff]+", lambda stray: stray[0].translate(_STRAY_BYTES), text)


def misreadings(text: str, guessed: Collection[str], named: str | None) -> Iterator[str]:
    """What a text turns into when it is saved in one encoding and read in another.

    `guessed` are the encodings that were inferred for the table's files, and `named` is the
    study file's.
    """
    # Another program may have garbled it before the file was saved.
    yield from (text.encode().decode(page, "replace") for page in (_WESTERN, "latin-1"))
    yield from (re.sub("[^\0-\x7f]", mark, text) for mark in "?\ufffd")
    if not (guessed or named):
        return
    pieces = dict.fromkeys([text, *(char for char in text if not char.isascii())])
    for piece, page in product(pieces, _CODE_PAGES):
        try:
            data = piece.encode(page)
        except UnicodeError:
            continue
        read = [decode_guessed(data, encoding) for encoding in guessed]
        for garbled in [*read, *([data.decode(named, "replace")] if named else [])]:
            yield from (
                text[: found.start()] + garbled + text[found.end() :]
                for found in re.finditer(re.escape(piece), text)
            )
