import json
from pathlib import Path

import jsonschema
import pytest
import yaml

from ramgt.audit.schemas import schemas
from ramgt.resources import resource

FORMAT_1 = Path(__file__).parent / "format-1"


def schema(name):
    return json.loads(schemas()[f"{name}.schema.json"])


def test_the_published_schemas_are_current():
    published = {path.name: path.read_text() for path in resource("docs", "schemas").iterdir()}
    assert published == schemas(), "Run: python -m ramgt.audit.schemas docs/schemas"


@pytest.mark.parametrize("name", ["results", "summary", "manifest"])
def test_a_folder_of_format_1_fits_them(name):
    """So a key that is added later needs a default."""
    jsonschema.validate(json.loads((FORMAT_1 / f"{name}.json").read_bytes()), schema(name))


def test_shipped_studies_and_standards_fit_them_and_a_misspelling_does_not():
    study, standard = schema("study"), schema("standard")
    for path in [*resource("config", "examples").glob("*.yaml"), FORMAT_1 / "inputs/study.yaml"]:
        as_json = json.loads(json.dumps(yaml.safe_load(path.read_bytes()), default=str))
        jsonschema.validate(as_json, study)
    for path in resource("config", "standards").glob("*.yaml"):
        jsonschema.validate(yaml.safe_load(path.read_bytes()), standard)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"data": "a.csv", "margn": 3}, study)
