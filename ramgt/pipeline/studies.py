"""The studies of one run: those that can be built, those refused, and how each ended."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ramgt.archive.arrival import readable, unwrapped
from ramgt.archive.inputs import open_study
from ramgt.archive.manifest import find_manifest
from ramgt.archive.ownership import check_outside_results
from ramgt.errors import InputError
from ramgt.pipeline.config import Request
from ramgt.pipeline.index import Index
from ramgt.pipeline.job import Job
from ramgt.pipeline.receipts import Failure, Receipt, outcome_of
from ramgt.pipeline.stage_keys import plan_study

UNFINISHED = (
    "The run stopped early, or this study's files changed during it. Run the same command again."
)


@dataclass(frozen=True)
class Batch:
    out: Path
    jobs: list[Job]
    refused: list[Failure]

    @property
    def has_index(self) -> bool:
        return len(self.jobs) + len(self.refused) > 1 or Index(self.out).exists()

    def outcomes(self) -> dict[str, Receipt | Failure]:
        """By study name, once Snakemake has ended."""
        ended: dict[str, Receipt | Failure] = {}
        for job in self.jobs:
            unfinished = Failure(name=job.name, is_bad_input=False, message=UNFINISHED)
            ended[job.name] = outcome_of(job) or unfinished
        return ended

    def failures(self) -> list[Failure]:
        return [*self.refused, *(o for o in self.outcomes().values() if isinstance(o, Failure))]

    def verdicts(self) -> list[str]:
        """Lines for standard output: each finished study's verdicts and the path of its PDF."""
        lines = []
        for name, outcome in self.outcomes().items():
            if isinstance(outcome, Receipt):
                lines += [name, *(f"  {line}" for line in outcome.verdicts)]
                lines.append(f"  {self.out / name / 'report.pdf'}")
        return lines


@contextmanager
def planned(sources: Sequence[Path], settings: Mapping[str, Any], out: Path) -> Iterator[Batch]:
    """As `plan_batch`. A result folder that came as a zip stays unpacked while the batch runs."""
    with ExitStack() as copies:
        requests, refused = [], []
        for source in sources:
            try:
                path = copies.enter_context(_to_redo(source, settings, out))
                requests.append(Request(path, dict(settings)))
            except InputError as error:
                refused.append(Failure.of_bad_input(source.stem or str(source), error))
        batch = plan_batch(requests, out)
        yield Batch(out, batch.jobs, [*refused, *batch.refused])


@contextmanager
def _to_redo(source: Path, settings: Mapping[str, Any], out: Path) -> Iterator[Path]:
    folder = unwrapped(source)
    manifest = find_manifest(folder)
    if manifest and folder.resolve() == out.resolve() / manifest.study:
        yield folder  # a copy would get round the check on redoing a folder in place
        return
    with readable(source) as path:
        if path != source:
            open_study(path, settings)  # here a refusal names the source, and not its copy
        yield path


def plan_batch(requests: Sequence[Request], out: Path) -> Batch:
    """Validates every study, and writes nothing. One that is refused does not stop the others."""
    check_outside_results(out)
    namesakes: dict[str, dict[str, Job]] = defaultdict(dict)
    refused = []
    for request in requests:
        try:
            job = plan_study(request.path, request.overrides, out)
        except InputError as error:
            refused.append(Failure.of_bad_input(request.path.stem or str(request.path), error))
        else:
            # Some file systems ignore case. The same study given twice is built once.
            namesakes[job.name.casefold()].setdefault(job.keys["publish"], job)
    jobs = []
    for first, *others in (list(group.values()) for group in namesakes.values()):
        if others:
            sources = " and ".join(job.source for job in [first, *others])
            message = f"{sources} would both be written to {out / first.name}. Rename one of them."
            refused.append(Failure.of_bad_input(first.name, InputError(message)))
        else:
            jobs.append(first)
    return Batch(out, jobs, refused)
