"""Work that takes long. It belongs to the server, so it goes on when a tab is closed."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from ramgt import api
from ramgt.api.results import Results

_T = TypeVar("_T")
_MOST_ANSWERS_KEPT = 48


@dataclass
class ReportRun:
    cancel: threading.Event = field(default_factory=threading.Event)
    steps_done: int = 0
    steps: int = 0
    ending: "Future[api.WrittenReport]" = field(default_factory=Future)


@dataclass(frozen=True)
class Made:
    """A file that was made to be downloaded."""

    path: Path
    is_current: Callable[[], bool]


class Background:
    def __init__(self) -> None:
        self.listeners: set[Callable[[], object]] = set()
        """Called, from any thread, whenever there is something new to show."""
        self.runs: dict[Path, ReportRun] = {}
        """The latest run of each study file."""
        self.last_results: dict[Path, Results] = {}
        self.made: dict[str, Made] = {}
        self.answers: OrderedDict[Hashable, Future[Any]] = OrderedDict()
        self._workers: dict[str, ThreadPoolExecutor] = {}

    def ask(self, kind: str, key: Hashable, work: Callable[[], _T]) -> Future[_T]:
        """The answer for this key, which is worked out once. Each kind has its own thread."""
        answer = self.answers.get((kind, key))
        if answer is None:
            if kind not in self._workers:
                self._workers[kind] = ThreadPoolExecutor(1)
            answer = self._workers[kind].submit(work)
            answer.add_done_callback(lambda _: self.announce())
        self.answers[kind, key] = answer
        self.answers.move_to_end((kind, key))
        if len(self.answers) > _MOST_ANSWERS_KEPT:
            self.answers.popitem(last=False)
        return answer

    def start_report(self, study: Path, out: Path) -> None:
        if study in self.runs and not self.runs[study].ending.done():
            return
        run = self.runs[study] = ReportRun()

        def on_progress(done: int, total: int) -> None:
            run.steps_done, run.steps = done, total
            self.announce()

        def write() -> None:
            try:
                done = api.write_report(study, out, on_progress=on_progress, cancel=run.cancel)
                run.ending.set_result(done)
            except Exception as error:
                run.ending.set_exception(error)
            self.announce()

        threading.Thread(target=write).start()

    def stop(self) -> None:
        self.listeners.clear()
        for run in self.runs.values():
            run.cancel.set()
        for worker in self._workers.values():
            worker.shutdown()

    def announce(self) -> None:
        for listener in list(self.listeners):
            listener()
