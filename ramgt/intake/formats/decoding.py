"""Works out the encoding of a text file."""

import codecs
import re

from ramgt.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 100_000
_WESTERN = "windows-1252"


def to_utf8(data: bytes, named: str | None, where: str) -> tuple[bytes, str, bool]:
    """The text as UTF-8, the encoding that it had, and whether that was a guess."""
    declared = _declared(data)
    encoding = declared or named or "utf-8"
    is_guess = False
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        if declared or named:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"{where}, row {line}: the text is not valid {encoding}. Correct `encoding`, or "
                "save the file again as UTF-8."
            ) from None
        encoding, is_guess = _guess(data), True
        text = _decode_legacy(data, encoding)
    # Old DOS programs end a file with Ctrl-Z, and loggers pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{where}, row {line}: there is a zero byte, so the file is damaged, or is not text, a "
            "workbook or a SAS data set. Export it again as CSV or xlsx."
        )
    return text.encode(errors="replace"), encoding, is_guess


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
    start = re.search(rb"[\x80-\xff]", data)
    offset = data.rfind(b"\n", 0, start.start() if start else 0) + 1
    sample = data[offset : offset + _SAMPLE_BYTES].rsplit(b"\n", 1)[0]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(len, runs)) <= 2.5 * len(runs):
        return _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(sample).best()
    return best.encoding if best and not best.encoding.startswith("utf") else _WESTERN


def _decode_legacy(data: bytes, encoding: str) -> str:
    if encoding != _WESTERN:
        try:
            return data.decode(encoding)
        except UnicodeError:
            pass
    # Line by line, because files pasted together can have UTF-8 in some lines only.
    return "".join(map(_decode_western, data.splitlines(keepends=True)))


def _decode_western(line: bytes) -> str:
    for encoding in ("utf-8", _WESTERN):
        try:
            return line.decode(encoding)
        except UnicodeError:
            continue
    return line.decode("latin-1")
