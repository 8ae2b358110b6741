"""Finds what a result folder records of its own reading, and puts that in force."""

import dataclasses
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ramgt.archive.hashing import holds
from ramgt.archive.manifest import Manifest, find_manifest
from ramgt.study.file_settings import FileSettings
from ramgt.study.model import Study
from ramgt.study.stored import Resolved, Stored, StoredQuantity

_OTHER_FILES = {*FileSettings.model_fields, "join", "streams"}
"""With one of these changed, the files are not those that the record describes."""
_OTHER_DEFAULTS = {"standard", "sensor", "quantity", "scale"}
_MALFORMED = (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError)


def recall(folder: Path, overrides: Mapping[str, Any]) -> Stored | None:
    """The record of a result folder, as far as it still applies with these settings changed."""
    changed = {key for key, value in overrides.items() if value is not None}
    manifest = find_manifest(folder)
    if manifest is None or changed & _OTHER_FILES:
        return None
    try:
        stored = Stored(release=manifest.versions.get("ramgt", ""))
    except ValidationError:
        return None
    with suppress(*_MALFORMED):
        results = _read_intact(folder, manifest, "results.json")
        stored = _with_reading(stored, results["data"])
        resolved = Resolved.model_validate(results | results["quantity"])
        is_in_force = not changed & _OTHER_DEFAULTS
        return stored.model_copy(update={"resolved": resolved if is_in_force else None})
    with suppress(*_MALFORMED):
        return _with_reading(stored, _read_intact(folder, manifest, "intake.json"))
    return stored


def _read_intact(folder: Path, manifest: Manifest, name: str) -> Any:
    if not holds(folder / name, manifest.outputs[name]):
        raise ValueError(f"{name} was changed")
    return json.loads((folder / name).read_bytes())


def _with_reading(stored: Stored, record: Any) -> Stored:
    parts = {key: record[key] for key in ("files", "columns", "decisions") if key in record}
    return Stored.model_validate({"release": record.get("read_as") or stored.release, **parts})


def under_record(study: Study, stored: Stored | None) -> Study:
    """The record stands in for ramgt's defaults, and never for the study file or its standard."""
    if stored is None or (resolved := stored.resolved) is None:
        return dataclasses.replace(study, stored=stored)
    settings, standard = study.settings, study.standard
    # The recorded margin is the main condition's, which may be its own and no default.
    is_own = settings.conditions and resolved.margin in settings.conditions.margins.values()
    stated = {
        "margin": settings.margin or (standard and standard.margin_for(settings.sensor)) or is_own,
        "alpha": settings.alpha or (standard and standard.alpha),
        "range": settings.range or (standard and standard.range),
    }
    kept = {
        key: getattr(resolved, key)
        for key, value in stated.items()
        if not value and getattr(resolved, key) != getattr(study, key)
    }
    defaults = {key: getattr(study, key) for key in kept}
    quantity = settings.quantity
    if "quantity" in settings.model_fields_set and quantity.is_saturation != resolved.is_saturation:
        defaults["is_saturation"] = quantity.is_saturation
        quantity = StoredQuantity.model_construct(
            quantity.model_fields_set, **dict(quantity), was_saturation=resolved.is_saturation
        )
        kept["settings"] = settings.model_copy(update={"quantity": quantity})
    stored = stored.model_copy(update={"defaults": defaults})
    return dataclasses.replace(study, stored=stored, **kept)
