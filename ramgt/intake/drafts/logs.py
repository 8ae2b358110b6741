"""Drafts a stream for each instrument's logs."""

import re
from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from ramgt.intake.cells import folded
from ramgt.intake.drafts.entries import Entry, ask, choice, guess, one_or_list
from ramgt.intake.drafts.main_table import numeric_headings
from ramgt.intake.drafts.survey import Found
from ramgt.intake.findings import counted, some_quoted
from ramgt.intake.formats.sheet import FileName
from ramgt.intake.streams.log_columns import long_form
from ramgt.intake.streams.recognise import time_headings, with_date
from ramgt.study.paths import expand

_DATE_OR_SERIAL = re.compile(r"[0-9]{4,}(?:[-_.T ]?[0-9]+)*")
_WINDOW = "required: the protocol's seconds from each sample's time, as in [-5, 5]"


def stream_items(
    logs: list[Found], samples: Found, folder: Path, seeks_reference: bool
) -> list[list[Entry]]:
    """`seeks_reference` says that the samples have no reference, so that a log must."""
    ids = [one for name in samples.named("subject")[:1] for one in samples.source.distinct(name)]
    ids.sort(key=len, reverse=True)
    instruments = [(log, *group) for log in logs for group in _by_instrument(log, ids).items()]
    items = []
    for log, shape, owners in instruments:
        data = written_as(list(owners), folder, shape)
        question = f"check that these are one instrument's ({counted(len(owners), 'file')})"
        item = [guess("data", data, question)]
        if len(instruments) > 1:
            name = _name(shape, [other for _, other, _ in instruments])
            item.append(guess("name", name, "what the report calls the instrument"))
        if not log.named("subject"):
            item += _subject_entries(log, shape, owners)
        item.append(Entry("columns", keys=list(_columns(log, samples, seeks_reference))))
        items.append([*item, Entry("window", None, _WINDOW, is_to_do=True)])
    return items


def written_as(files: list[str], folder: Path, shape: str | None = None) -> str | list[str]:
    """A glob that stands for exactly these files, or else their names."""
    first = PurePosixPath(files[0])
    for pattern in filter(None, [shape, str(first.with_name(f"*{first.suffix}"))]):
        if len(files) > 2 and set(expand(folder, pattern)) == set(files):
            return pattern
    return one_or_list(files)


def time_entry(table: Found) -> Entry:
    names = time_headings(table.source)
    if len(names) == 1:
        return guess("time", one_or_list(with_date(table.source, names[0])), "check")
    return choice("time", names, table.source.headings)


def marker_of(log: Found, samples: Found) -> list[str]:
    """The log's column of sample numbers, where the samples have numbers and no times."""
    has_no_times = samples.named("pair") and not time_headings(samples.source)
    return log.named("pair") if has_no_times else []


def _by_instrument(log: Found, ids: list[str]) -> dict[str, dict[str, str | None]]:
    """By the shape of their names: the files, each with the subject's id that stands in it."""
    finder = re.compile(rf"(?<![^\W_])(?:{'|'.join(map(re.escape, ids))})(?![^\W_])", re.IGNORECASE)
    groups: dict[str, dict[str, str | None]] = defaultdict(dict)
    without_id = []
    for file in log.files:
        path = PurePosixPath(file)
        matches = list(finder.finditer(_stem(file))) if ids else []
        if len(matches) != 1:
            without_id.append(path)
            continue
        stem = f"{path.name[: matches[0].start()]}*{_stem(file)[matches[0].end() :]}"
        folders = ["*" if finder.fullmatch(part) else part for part in path.parent.parts]
        shape = "/".join(
            [*folders, _DATE_OR_SERIAL.sub("?*", stem) + path.name.removeprefix(_stem(file))]
        )
        groups[shape][file] = matches[0][0]
    for path in without_id:
        alike = (shape for shape in groups if fnmatchcase(str(path), shape))
        groups[next(alike, str(path.with_name(f"*{path.suffix}")))][str(path)] = None
    return groups


def _name(shape: str, shapes: list[str]) -> str | None:
    """The words of the files' paths that no other instrument's have."""

    def words(text: str) -> list[str]:
        return re.findall(r"[^\W_]+", text.rpartition(".")[0])

    others = [words(other) for other in shapes if other != shape]
    own = [word for word in words(shape) if not all(word in other for other in others)]
    return " ".join(dict.fromkeys(own)) or None


def _subject_entries(log: Found, shape: str, owners: dict[str, str | None]) -> list[Entry]:
    known = {_stem(file): owner for file, owner in owners.items() if owner}
    if not known:
        origin = "sheet" if len(log.sheets) > 1 else "filename"
        names = log.sheets if origin == "sheet" else [_stem(file) for file in owners]
        question = (
            f"set this if the names, such as {some_quoted(names[:2])}, are subjects of `data`"
        )
        return [ask("subject_from", origin, question)]
    entries = [Entry("subject_from", "filename", "the names hold the ids of `data`")]
    if all(stem == owner for stem, owner in known.items()):
        return entries
    like_id = re.sub("[0-9]+", r"\\d+", _escaped(next(iter(known.values()))))
    around = _escaped(_stem(shape)).replace(r"\?\*", ".+").replace(r"\*", "(.+?)")
    for pattern in (like_id, f"^{around}$"):
        found = ((re.search(pattern, stem), owner) for stem, owner in known.items())
        if all(m and folded(m[m.lastindex or 0]) == folded(owner) for m, owner in found):
            return [*entries, guess("subject_pattern", pattern, "check; it picks out the id")]
    return [*entries, ask("subject_pattern", None, "give a pattern that picks out the id")]


def _stem(file: str) -> str:
    return FileName(file, file).stem


def _escaped(text: str) -> str:
    return re.escape(text).replace(r"\-", "-")


def _columns(log: Found, samples: Found, seeks_reference: bool) -> Iterator[Entry]:
    if subjects := log.named("subject"):
        yield choice("subject", subjects, [])
    yield time_entry(log)
    if markers := marker_of(log, samples):
        yield guess("marker", markers[0], "check; the samples have numbers, and no times")
    if not log.named("device") and (keys := long_form(log.source)):
        yield from (
            guess(key, name, "check; a row holds one parameter") for key, name in keys.items()
        )
        return
    references = log.named("reference") if seeks_reference else []
    if references:
        yield choice("reference", references, [])
    if log.named("device") or not references:
        yield choice("device", log.named("device"), numeric_headings(log))
