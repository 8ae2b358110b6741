"""Work that takes long. It belongs to the server, so it goes on when a tab is closed."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from ramgt import api

_T = TypeVar("_T")
_MOST_ANSWERS_KEPT = 24


@dataclass
class ReportRun:
    cancel: threading.Event = field(default_factory=threading.Event)
    steps_done: int = 0
    steps: int = 0
    ending: "Future[api.WrittenReport]" = field(default_factory=Future)


class Background:
    def __init__(self) -> None:
        self.listeners: set[Callable[[], object]] = set()
        """Called, from any thread, whenever there is something new to show."""
        self.runs: dict[Path, ReportRun] = {}
        """The latest run of each study file."""
        self._answers: OrderedDict[Hashable, Future[Any]] = OrderedDict()
        self._workers: dict[str, ThreadPoolExecutor] = {}

    def ask(self, kind: str, key: Hashable, work: Callable[[], _T]) -> Future[_T]:
        """The answer for this key, which is worked out once. Each kind has its own thread."""
        answer = self._answers.get((kind, key))
        if answer is None:
            if kind not in self._workers:
                self._workers[kind] = ThreadPoolExecutor(1)
            answer = self._workers[kind].submit(work)
            answer.add_done_callback(lambda _: self._announce())
        self._answers[kind, key] = answer
        self._answers.move_to_end((kind, key))
        if len(self._answers) > _MOST_ANSWERS_KEPT:
            self._answers.popitem(last=False)
        return answer

    def start_report(self, study: Path, out: Path) -> None:
        if study in self.runs and not self.runs[study].ending.done():
            return
        run = self.runs[study] = ReportRun()

        def on_progress(done: int, total: int) -> None:
            run.steps_done, run.steps = done, total
            self._announce()

        def write() -> None:
            try:
                done = api.write_report(study, out, on_progress=on_progress, cancel=run.cancel)
                run.ending.set_result(done)
            except Exception as error:
                run.ending.set_exception(error)
            self._announce()

        threading.Thread(target=write).start()

    def stop(self) -> None:
        self.listeners.clear()
        for run in self.runs.values():
            run.cancel.set()
        for worker in self._workers.values():
            worker.shutdown()

    def _announce(self) -> None:
        for listener in list(self.listeners):
            listener()
