"""Lets the readings of one study share the work on each file that they read in the same way."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, cast

from ramgt.intake.findings import Findings
from ramgt.study.data_settings import DataSettings
from ramgt.study.file_settings import FileSettings

_MOST_BYTES = 100_000_000
"""Of the files whose content is kept. Any beyond are read each time, to bound the memory."""
_AFTER_READING = {
    *FileSettings.model_fields,
    *("join", "streams", "only", "exclude", "range", "repeat_runs", "unstable_plateaus"),
    *("subgroups", "columns"),
}
"""These are a file's own keys, or act on rows that have been read. Any other key counts."""
_REMARKS = ("warn", "concern", "assume", "decide", "keep")
_FAULTS = ("problem", "row_problem", "absorb")

Value = TypeVar("Value")


@dataclass
class _Journal:
    """What a reading told its findings."""

    remarks: list[tuple[str, tuple[Any, ...], dict[str, Any]]] = field(default_factory=list)
    has_faults: bool = False


@dataclass
class _Memory:
    kept: dict[Hashable, tuple[Any, _Journal]] = field(default_factory=dict)
    sizes: dict[Path, int] = field(default_factory=dict)


_memory: ContextVar[_Memory | None] = ContextVar("memory", default=None)


@contextmanager
def reading_once() -> Iterator[None]:
    """The files must not change meanwhile."""
    token = _memory.set(_memory.get() or _Memory())
    try:
        yield
    finally:
        _memory.reset(token)


def has_room(files: Iterable[Path]) -> bool:
    """Whether what is read from these files can be kept. If so, the room is now theirs."""
    if (memory := _memory.get()) is not None:
        with suppress(OSError):
            sizes = memory.sizes | {file: file.stat().st_size for file in files}
            if sum(sizes.values()) <= _MOST_BYTES:
                memory.sizes = sizes
                return True
    return False


def how_a_file_is_read(settings: FileSettings) -> str:
    return repr([getattr(settings, key) for key in FileSettings.model_fields])


def how_cells_are_read(settings: DataSettings) -> str:
    keys = {key: getattr(settings, key) for key in DataSettings.model_fields}
    excludes = bool(settings.exclude or settings.columns.exclude)
    return repr([excludes, *(value for key, value in keys.items() if key not in _AFTER_READING)])


def remembered(key: Hashable, findings: Findings, read: Callable[[Findings], Value]) -> Value:
    """What `read` gives, or gave under this key. The caller must not change it.

    A reading that met a fault is not kept, since each kind of findings treats faults its own way.
    """
    if (memory := _memory.get()) is None:
        return read(findings)
    if key in memory.kept:
        value, journal = memory.kept[key]
        for name, arguments, options in journal.remarks:
            getattr(findings, name)(*arguments, **options)
        return cast(Value, value)
    value = read(cast(Findings, _Recorder(findings, journal := _Journal())))
    if not journal.has_faults:
        memory.kept[key] = value, journal
    return value


class _Recorder:
    """Stands in for the findings, and notes what they are told."""

    def __init__(self, findings: Findings, journal: _Journal) -> None:
        self._findings, self._journal = findings, journal

    def doubts(self, code: str) -> "_Recorder":
        return _Recorder(self._findings.doubts(code), self._journal)

    def problems_at(self, faulty: Any, describe: Callable[[int], str]) -> None:
        self._journal.has_faults |= bool(faulty.any())
        self._findings.problems_at(faulty, describe)

    def __getattr__(self, name: str) -> Any:
        own = getattr(self._findings, name)
        if name not in (*_REMARKS, *_FAULTS):
            return own

        def noted(*arguments: Any, **options: Any) -> Any:
            self._journal.has_faults |= name in _FAULTS
            self._journal.remarks.append((name, arguments, options))
            return own(*arguments, **options)

        return noted
