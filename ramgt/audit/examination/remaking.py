"""Runs the stages on a folder's stored inputs, and holds each file that they write to the folder's.

There is no list of files here: whatever a stage writes is compared.

A file of a new type must therefore have the same bytes, unless a comparison is added here.
stored_values.py names the keys that are wording or judgement, which are not compared across
releases.
"""

import csv
import importlib
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ramgt.analysis.results import Results
from ramgt.archive.folders import building, checksums
from ramgt.archive.gate import STORED_STANDARD, admit
from ramgt.archive.hashing import hash_file, holds, is_plain_file
from ramgt.archive.manifest import INPUTS, MANIFEST, SETTINGS, Damage, Manifest, find_damage
from ramgt.archive.record import recall
from ramgt.archive.refusal import first_few
from ramgt.archive.stored_verdicts import stated_outcome
from ramgt.audit.compare import comparison_label
from ramgt.audit.examination import other_release
from ramgt.audit.examination.causes import find_causes
from ramgt.audit.examination.renderings import (
    NOT_THE_SAME,
    compare_html,
    compare_pdf,
    compare_png,
    compare_svg,
    compare_word,
)
from ramgt.audit.examination.values import compare_csv, compare_json
from ramgt.audit.examination.verification import (
    OTHER_SOFTWARE_TOLERANCE,
    Examination,
    Verification,
)
from ramgt.errors import InputError, RunError
from ramgt.pipeline.code import code_fingerprint
from ramgt.pipeline.job import STAGES, Job
from ramgt.pipeline.receipts import ABOUT
from ramgt.pipeline.snapshot import copied_study, store_record
from ramgt.pipeline.stages import report
from ramgt.study.model import Study
from ramgt.study.standards import shipped_standards

Compare = Callable[[Examination, str, Path], None]

_BY_VALUE: dict[str, Compare] = {".json": compare_json, ".csv": compare_csv}
_BY_CONTENT: dict[str, Compare] = {
    ".svg": compare_svg,
    ".png": compare_png,
    ".html": compare_html,
    ".pdf": compare_pdf,
    ".docx": compare_word,
}
"""For a folder made with other libraries. Otherwise these files must have the very same bytes."""
_MOST_CORES = 4


def examine(folder: Path, scratch: Path) -> Verification:
    manifest = admit(folder)
    exam, damage = _begin(folder, manifest), find_damage(folder, manifest)
    keys = dict.fromkeys(["inputs", *STAGES], "again")
    job = Job(name=manifest.study, source="", overrides={}, out=str(scratch), keys=keys, code="")
    # A report from edited inputs would only differ in a hundred places more.
    makes_report = not exam.is_of_another_release and not damage.of_inputs()
    remade: dict[str, Path] = {}
    try:
        _copy_inputs(exam, job)
        for stage in STAGES if makes_report else STAGES[: STAGES.index("figures")]:
            remade |= _remake(exam, job, stage)
    except (InputError, RunError) as error:
        cause = str(error).replace(f"{job.folder('inputs')}{os.sep}", "")
        exam.found.problems.append(f"cannot be recomputed from {INPUTS}/: {cause}")
        return _end(exam, damage)
    if exam.differences["pairs.csv"]:
        with suppress(OSError, LookupError, csv.Error):  # the stored file may hold anything
            exam.found.causes = find_causes(folder / "pairs.csv", remade["pairs.csv"], damage)
    if exam.is_of_another_release:
        other_release.finish(exam, set(remade))
    elif makes_report:
        for name in sorted(remade.keys() - manifest.outputs.keys()):
            exam.found.problems.append(f"missing: {name}, which {MANIFEST} does not list either")
        for name in sorted(manifest.outputs.keys() - remade.keys()):
            exam.found.problems.append(f"extra: {name}, which the analysis does not write")
    return _end(exam, damage)


def _begin(folder: Path, manifest: Manifest) -> Examination:
    recorded, here = manifest.versions, report.software()
    changed = {name for name in {*recorded, *here} if recorded.get(name) != here.get(name)}
    exam = Examination(folder, manifest, changed, Verification())
    notes = exam.found.notes
    if changed:
        exam.found.tolerance = OTHER_SOFTWARE_TOLERANCE
        both = [f"{n} {recorded[n]}, here {here[n]}" for n in here if n in changed & {*recorded}]
        which = "; ".join(both) or "the manifest records other parts of it"
        notes.append(
            f"The manifest names other software ({which}). "
            f"Numbers are compared within a relative {OTHER_SOFTWARE_TOLERANCE:g}."
        )
    # The manifest is easily edited, so what it says of unknown code excuses no difference.
    if not exam.is_of_another_release and manifest.code != code_fingerprint([*STAGES, "publish"]):
        notes.append(
            "The manifest names another build of this version of ramgt. The folder is held to what "
            "this build writes. If it differs, verify it with its own build."
        )
    return exam


def _copy_inputs(exam: Examination, job: Job) -> None:
    """Copies the inputs as they are: a redo would refuse edited ones and rewrite the settings."""
    with building(job.folder("inputs")) as copy:
        (copy / INPUTS).mkdir()
        for name in exam.manifest.inputs:
            if name.startswith(f"{INPUTS}/") and is_plain_file(exam.folder / name):
                (copy / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(exam.folder / name, copy / name)
        store_record(recall(exam.folder, {}), copy)
    study = copied_study(job)
    exam.margin = study.margin
    read = {SETTINGS, *study.files()}
    if study.settings.standard and not study.settings.own_standard:
        read.add(STORED_STANDARD)
    for name in sorted(exam.manifest.inputs.keys() - {f"{INPUTS}/{name}" for name in read}):
        exam.found.problems.append(f"extra: {name}, which the analysis does not read")
    _note_what_the_sponsor_controls(exam, study)


def _note_what_the_sponsor_controls(exam: Examination, study: Study) -> None:
    if study.settings.report.templates:
        exam.found.notes.append(
            f"The report was written with the study's own templates, in {INPUTS}/templates/. They "
            "can change what it says, so hold page one against the outcome printed here."
        )
    shipped = shipped_standards().get(study.settings.standard or "")
    if shipped and not holds(study.folder / STORED_STANDARD, hash_file(shipped)):
        exam.found.notes.append(
            f"{INPUTS}/{STORED_STANDARD} is not this release's {study.settings.standard}. The "
            "folder was judged by its stored copy; give --standard to `ramgt analyze` to use ours."
        )


def run_stage(stage: str, job: Job, versions: dict[str, str]) -> dict[str, Path]:
    """The files that the stage wrote, by their names in a result folder."""
    cores = min(os.cpu_count() or 1, _MOST_CORES)
    if stage == "report":
        report.run(job, cores, recorded=versions)
    else:
        importlib.import_module(f"ramgt.pipeline.stages.{stage}").run(job, cores)
    written = {name: job.folder(stage) / name for name in checksums(job.folder(stage))}
    written.pop(ABOUT, None)
    return written


def _remake(exam: Examination, job: Job, stage: str) -> dict[str, Path]:
    written = run_stage(stage, job, exam.manifest.versions)
    if "results.json" in written:
        comparisons = Results.read(written["results.json"]).model_dump()["comparisons"]
        exam.found.outcomes = [f"{comparison_label(c)}: {stated_outcome(c)}" for c in comparisons]
    for name, fresh in written.items():
        if exam.is_of_another_release:
            _attempt(other_release.check_file, exam, name, fresh)
        # Later stages start from the stored file once it has passed, so that a last digit
        # which differs here cannot change every byte of the report.
        elif _attempt(compare_file, exam, name, fresh):
            shutil.copyfile(exam.folder / name, fresh)
    return written


def compare_file(exam: Examination, name: str, fresh: Path) -> None:
    is_identical = holds(exam.folder / name, hash_file(fresh))
    if fresh.suffix == ".json" or (fresh.suffix in _BY_VALUE and not is_identical):
        _BY_VALUE[fresh.suffix](exam, name, fresh)
    elif is_identical:
        return
    elif fresh.suffix in _BY_CONTENT and exam.changed:
        _BY_CONTENT[fresh.suffix](exam, name, fresh)
    else:
        exam.differs(name, NOT_THE_SAME)


def _attempt(check: Compare, exam: Examination, name: str, fresh: Path) -> bool:
    """Whether the file passed. One that is absent is named by the check of the hashes."""
    if not is_plain_file(exam.folder / name):
        return False
    try:
        check(exam, name, fresh)
    except Exception as error:  # the file may hold anything, and each parser has its own errors
        cause = str(error).partition("\n")[0].replace(str(exam.folder), "")[:160]
        exam.differs(name, f"cannot be read or compared ({type(error).__name__}: {cause})")
    return not exam.differences[name]


def _end(exam: Examination, damage: Damage) -> Verification:
    found = exam.found
    if not found.causes and (edited := [n for n in damage.of_inputs() if n in damage.changed]):
        found.causes = [f"{first_few(edited)} {'were' if edited[1:] else 'was'} changed."]
    if exam.is_of_another_release and found.problems and not damage.lines():
        found.notes.append(
            "If nobody has edited this folder, its release computed what this one does not, or "
            "misread the data. Verify it with its own release, and analyse the data again by "
            f"giving {INPUTS}/{SETTINGS} to `ramgt report`."
        )
    found.unchecked += [f"{what}: {first_few(names)}" for what, names in exam.skipped.items()]
    return found
