"""The stages' files -> the result folder, in one step that a kill cannot cut in half."""

import shutil
from pathlib import Path

from ramgt.archive import folders
from ramgt.archive.hashing import hash_file, holds, list_files
from ramgt.archive.manifest import FORMAT, INPUTS, LOGS, MANIFEST, Manifest, find_manifest
from ramgt.archive.ownership import check_ours
from ramgt.errors import RunError
from ramgt.pipeline.job import FILES, STAGES, Job
from ramgt.pipeline.lock import hold
from ramgt.pipeline.receipts import ABOUT, SPARE, About, Receipt
from ramgt.pipeline.snapshot import copied_inputs

REPLACED = f"{LOGS}/replaced"
_OUR_FOLDERS = (f"{INPUTS}/", "figures/", "tables/")


def run(job: Job, threads: int) -> None:
    copied_inputs(job)
    about = About.read(job.file("pdf").with_name(ABOUT))
    # The rule's output is the published PDF, or else the receipt: see Run.has_pdf_targets.
    output = Path(job.paths.get("published", job.receipt))
    is_pdf = output.suffix == ".pdf"
    destination, receipt_file = (
        (output.parent, job.receipt) if is_pdf else (job.destination, output)
    )
    # A job left over from a killed run may still be publishing.
    with hold(job.work / "lock"), folders.scratch_folder(job.work) as new:
        manifest = _assemble(job, about, new)
        folders.recover(destination, job.work / SPARE)
        check_ours(destination)
        notes = []
        if not _has_the_same(destination, new):
            notes = _keep_what_is_not_ours(destination, new)
            folders.flush(new)
            folders.replace_folder(new, destination, job.work / SPARE)
        receipt = Receipt(
            key=job.keys["publish"],
            manifest=manifest,
            verdicts=about.verdicts,
            warnings=about.warnings,
            notes=notes,
        )
        folders.write_file(receipt_file, receipt.to_json().encode())
        _remove_earlier_work(job)


def _assemble(job: Job, about: About, new: Path) -> str:
    """Fills `new` with the result folder, and returns the hash of its manifest."""
    files = {}
    for folder in (job.folder("inputs"), *(job.file(name).parent for name in FILES)):
        for name, sha256 in folders.checksums(folder).items():
            if name == ABOUT:
                continue
            _copy(folder / name, new / name)
            if not holds(new / name, sha256):
                raise RunError(f"{name} was damaged in the work area. Run the command again.")
            files[name] = sha256
    (new / LOGS).mkdir()
    for stage in STAGES:
        log = job.log(stage).read_bytes() if job.log(stage).is_file() else b"The log was deleted.\n"
        (new / LOGS / f"{stage}.log").write_bytes(log)
    names = sorted(files)
    Manifest(
        product="ramgt",
        format=FORMAT,
        study=job.name,
        fingerprint=about.fingerprint,
        versions=about.versions,
        code=job.code,
        inputs={name: files[name] for name in names if name.startswith(f"{INPUTS}/")},
        outputs={name: files[name] for name in names if not name.startswith(f"{INPUTS}/")},
    ).write(new / MANIFEST)
    return hash_file(new / MANIFEST)


def _has_the_same(old: Path, new: Path) -> bool:
    return all(
        (old / name).is_file()
        if name.startswith(f"{LOGS}/")
        else holds(old / name, hash_file(new / name))
        for name in list_files(new)
    )


def _keep_what_is_not_ours(old: Path, new: Path) -> list[str]:
    """A file that someone added stays in its place. One that they edited is set aside."""
    manifest = find_manifest(old)
    written = manifest.files if manifest else {}
    rewritten = {f"{LOGS}/{stage}.log" for stage in STAGES} | ({MANIFEST} if manifest else set())
    notes = []
    for name in list_files(old):
        source, target = old / name, new / name
        if name in rewritten or (name in written and holds(source, written[name])):
            continue
        if target.is_file() and holds(source, hash_file(target)):
            continue
        may_be_stale = name in written or (manifest is None and name.startswith(_OUR_FOLDERS))
        if may_be_stale or target.exists() or any(map(Path.is_file, target.parents)):
            mark = hash_file(source)[:8] if source.is_file() else "link"
            aside = f"{REPLACED}/{mark}/{name}"
            _copy(source, new / aside)
            notes.append(f"{name} was not as ramgt wrote it, and is kept as {aside}.")
        else:
            _copy(source, target)
            if not name.startswith(f"{LOGS}/"):
                notes.append(f"{name} is not a result and was kept; `ramgt verify` will list it.")
    return notes


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)
    shutil.copy2(source, target, follow_symlinks=False)


def _remove_earlier_work(job: Job) -> None:
    current = {job.folder(stage) for stage in job.keys} | {job.log(stage) for stage in job.keys}
    for path in job.work.iterdir():
        if path in current:
            continue
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        elif path.suffix == ".log":
            path.unlink()
