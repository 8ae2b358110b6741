"""Results and figures -> report.html, report.pdf and tables/."""

from ramgt.analysis.results import Results
from ramgt.archive.folders import building, checksums
from ramgt.archive.hashing import hash_file
from ramgt.archive.manifest import INPUTS, fingerprint
from ramgt.archive.software import versions
from ramgt.intake import load_intake
from ramgt.pipeline.job import Job
from ramgt.pipeline.receipts import ABOUT, About
from ramgt.pipeline.snapshot import copied_study
from ramgt.report import write_report
from ramgt.report.pango import typesetting_versions
from ramgt.report.provenance import Provenance
from ramgt.report.words import finding_lines, verdict_line


def software() -> dict[str, str]:
    """The versions that a report prints and its manifest records."""
    return versions() | typesetting_versions()


def run(job: Job, threads: int, recorded: dict[str, str] | None = None) -> None:
    """`verify` gives the versions that a folder has `recorded`, to be printed in place of ours."""
    study = copied_study(job)
    results_file = job.file("results")
    results = Results.read(results_file)
    pairs = load_intake(job.file("pairs").parent).pairs
    inputs = checksums(job.folder("inputs"))
    printed = software() if recorded is None else recorded
    provenance = Provenance(
        fingerprint=fingerprint(job.name, inputs, hash_file(results_file), printed),
        inputs={name.removeprefix(f"{INPUTS}/"): sha256 for name, sha256 in inputs.items()},
        versions=printed,
    )
    with building(job.output("pdf").parent) as folder:
        notices = write_report(study, results, pairs, job.file("figures"), provenance, folder)
        verdicts, told = ["Synthetic data."] if results.synthetic else [], set()
        for comparison in results.comparisons:
            verdicts += [verdict_line(results, comparison), *finding_lines(results, comparison)]
            told |= (
                {c.message for c in comparison.outcome.concerns} if comparison.outcome else set()
            )
        # That SpO2 is a saturation would be said of nearly every study.
        assumed = (one for one in results.data.assumptions if one.code != "saturation_by_name")
        verdicts += [f"Assumed: {one.message}" for one in assumed]
        warnings = dict.fromkeys(notice.message for notice in [*results.warnings, *notices])
        About(
            fingerprint=provenance.fingerprint,
            versions=printed,
            verdicts=verdicts,
            warnings=[message for message in warnings if message not in told],
        ).write(folder / ABOUT)
    for notice in notices:
        print(f"Warning ({notice.code}): {notice.message}")
