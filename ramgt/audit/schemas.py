"""JSON Schemas, generated from the models: python -m ramgt.audit.schemas docs/schemas"""

import json
import sys
from pathlib import Path

from pydantic import BaseModel

from ramgt.analysis.results import Results
from ramgt.analysis.summary import StudySummary
from ramgt.archive.manifest import Manifest
from ramgt.study import StudyFile
from ramgt.study.standards import Standard

_DIALECT = "https://json-schema.org/draft/2020-12/schema"
_READ: dict[str, type[BaseModel]] = {"study": StudyFile, "standard": Standard}
_WRITTEN: dict[str, type[BaseModel]] = {
    "results": Results,
    "summary": StudySummary,
    "manifest": Manifest,
}


def schemas() -> dict[str, str]:
    """File name -> text."""
    found = {name: model.model_json_schema() for name, model in _READ.items()}
    for name, model in _WRITTEN.items():
        found[name] = schema = model.model_json_schema(mode="serialization")
        # A later release may add keys without a new format.
        for part in (schema, *schema.get("$defs", {}).values()):
            part.pop("additionalProperties", None)
    return {
        f"{name}.schema.json": json.dumps({"$schema": _DIALECT, **schema}, indent=1) + "\n"
        for name, schema in found.items()
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for file, text in schemas().items():
        (folder / file).write_bytes(text.encode())
