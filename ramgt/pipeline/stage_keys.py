"""From a study to the keys of its stages: what each depends on, and nothing else."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ramgt.archive.hashing import hash_values
from ramgt.archive.inputs import Inputs, gather
from ramgt.archive.manifest import read_manifest
from ramgt.archive.ownership import check_ours
from ramgt.archive.software import versions
from ramgt.errors import InputError
from ramgt.pipeline.code import code_fingerprint
from ramgt.pipeline.index import INDEX_FILES
from ramgt.pipeline.job import STAGES, Job
from ramgt.pipeline.snapshot import inputs_key
from ramgt.study.data_settings import DataSettings
from ramgt.study.report_settings import ReportSettings

_UNPRINTABLE = re.compile(r"[\x00-\x1f\ud800-\udfff]")  # controls, and bytes that are no text


def plan_study(source: Path, overrides: Mapping[str, Any], out: Path) -> Job:
    """Validates the study and its destination, and writes nothing. Raises InputError."""
    inputs = gather(source, overrides)
    name = inputs.study.name
    is_reserved = name.startswith(".") or name.casefold() in INDEX_FILES
    if not name or is_reserved or "/" in name or _UNPRINTABLE.search(name):
        raise InputError(f"{source}: a result folder cannot be called {name!r}. Rename the file.")
    check_ours(out / name)
    if source.resolve() == (out / name).resolve():
        _check_same_software(source)
    return Job(
        name=name,
        source=str(source.absolute()),
        overrides=dict(overrides),
        out=str(out.resolve()),
        keys=stage_keys(inputs),
        code=code_fingerprint([*STAGES, "publish"]),
    )


def _check_same_software(folder: Path) -> None:
    """Refuses a redo in place under other versions, which would overwrite a submitted record."""
    recorded = read_manifest(folder).versions
    if any(recorded.get(name, version) != version for name, version in versions().items()):
        raise InputError(
            f"{folder} was made with other versions, so a redo in place would change its bytes. "
            "Redo it into another folder with --out."
        )


def stage_keys(inputs: Inputs) -> dict[str, str]:
    study = inputs.study
    settings = inputs.settings.model_dump(mode="json")
    data = {key: settings.pop(key) for key in DataSettings.model_fields}
    analysis = {key: settings[key] for key in settings if key not in ReportSettings.model_fields}
    standard = study.standard and study.standard.model_dump(mode="json")
    data |= inputs.settings.claims_for_intake()
    # Intake stops where the standard is for another kind of readings.
    data["standard"] = study.standard and [study.standard.measurand, inputs.settings.own_standard]
    analysis["planned"] = inputs.hashes.get(analysis["planned"]), analysis["planned"]
    reads = {
        # Hashed as text, since the order of a mapping in the settings may be that of the results.
        "ingest": [repr(data), study.range, inputs.data_hashes(), versions()],
        "summarise": [],
        "test": [repr(analysis), study.name, study.margin, study.alpha, standard],
        "figures": [[inputs.hashes[font] for font in inputs.settings.report.fonts]],
        "report": [inputs.hashes],  # it prints them all
        "publish": [],
    }
    keys, earlier = {"inputs": inputs_key(inputs)}, ""
    for stage, read in reads.items():
        keys[stage] = earlier = hash_values(earlier, read, code_fingerprint([stage]))[:16]
    return keys
