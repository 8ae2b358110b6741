"""Writes the manual's reference from the code's own descriptions, whenever the site is built.

Each function that `define_env` registers returns Markdown for a page in docs/reference/.
"""

import ast
import inspect
import itertools
import json
import pkgutil
import textwrap
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import typer
from pydantic import BaseModel
from pydantic.fields import FieldInfo
from ruamel.yaml import YAML

from ramgt.analysis import checks, undone
from ramgt.analysis.results import Results
from ramgt.audit.dictionary import VARIABLES
from ramgt.cli.app import app
from ramgt.intake import concerns as of_intake
from ramgt.intake import record
from ramgt.simulation.scenario_file import ScenarioFile
from ramgt.study import StudyFile
from ramgt.study.standards import Standard

Model = type[BaseModel]
EXAMPLES = YAML(typ="safe").load(Path(__file__).parents[1] / "reference" / "examples.yaml")
_TYPES = {str: "text", int: "whole number", float: "number", bool: "true or false", Any: "anything"}


def define_env(env: Any) -> None:
    of_keys = (study_keys, profile_keys, scenario_keys, result_keys)
    for function in (*of_keys, commands, concerns, fates, pair_columns):
        env.macro(function)


def models_in(kind: Any) -> Iterator[Model]:
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        yield kind
    for argument in get_args(kind):
        yield from models_in(argument)


def models_under(model: Model) -> list[Model]:
    """The model and all that it holds, each once."""
    found = [model]
    for one in found:
        held = (inner for field in fields_of(one).values() for inner in models_in(field.annotation))
        found += [inner for inner in dict.fromkeys(held) if inner not in found]
    return found


def fields_of(model: Model) -> dict[str, FieldInfo]:
    model.model_rebuild()  # the descriptions are read when a deferred model is built
    return model.model_fields


def attribute_docstrings(owner: Any) -> dict[str, str]:
    """By name, the text below each assignment of a class or a module."""
    tree = ast.parse(textwrap.dedent(inspect.getsource(owner)))
    body = tree.body[0].body if isinstance(owner, type) else tree.body
    return {
        ast.unparse(getattr(first, "target", None) or first.targets[0]): inspect.cleandoc(text)
        for first, second in itertools.pairwise(body)
        if isinstance(first, ast.Assign | ast.AnnAssign) and isinstance(second, ast.Expr)
        if isinstance(text := getattr(second.value, "value", None), str)
    }


def _owner(model: Model, name: str) -> type:
    return next(base for base in model.__mro__ if name in inspect.get_annotations(base))


def description(model: Model, name: str) -> str:
    return attribute_docstrings(_owner(model, name)).get(name, "")


def _in_words(kind: Any, linked: bool = False) -> str:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _in_words(arguments[0], linked)
    if origin is Literal:
        return " or ".join(f"`{value}`" for value in arguments)
    if origin in (Union, UnionType):
        kinds = (_in_words(one, linked) for one in arguments if linked or one is not NoneType)
        return " or ".join(dict.fromkeys(kinds))
    if origin is tuple and ... not in arguments:
        return f"[{', '.join(_in_words(one, linked) for one in arguments)}]"
    if origin in (list, tuple):
        return f"list ({_in_words(arguments[0], linked)})"
    if origin is dict:
        return f"mapping (name: {_in_words(arguments[1], linked)})"
    if any(models_in(kind)):
        return f"[{kind.__name__}](#{kind.__name__.lower()})" if linked else "further keys"
    return "null" if kind is NoneType else _TYPES.get(kind, "whole number")


def _facts(field: FieldInfo) -> str:
    facts = f"Value: {_in_words(field.annotation)}."
    if field.is_required():
        return f"{facts} Required."
    is_shown = not isinstance(field.default, BaseModel) and field.default not in (None, [], {})
    return f"{facts} Default: `{json.dumps(field.default)}`." if is_shown else facts


def _example(example: dict[str, Any]) -> str:
    files = {**example["files"], "part of the resulting pairs.csv": example.get("pairs")}
    blocks = (
        f'```{"yaml" if name.endswith(".yaml") else "text"} title="{name}"\n{text}```'
        for name, text in files.items()
        if text
    )
    return f'??? example "{example["title"]}"\n\n' + textwrap.indent("\n\n".join(blocks), "    ")


def _keys(model: Model, names: list[str], above: str, seen: dict[Any, str]) -> Iterator[str]:
    """A key that stands in several places is described in the first, which `seen` holds."""
    repeated: dict[str, list[str]] = {}
    for name in names:
        field, owner = fields_of(model)[name], _owner(model, name)
        key = above + (field.alias or name)
        if (first := seen.setdefault((owner, name), above)) != above:
            repeated.setdefault(first, []).append(f"`{name}`")
            continue
        yield f"{'####' if above else '###'} `{key}` {{#{model.__name__}.{key}}}"
        yield from (description(model, name), f"<small>{_facts(field)}</small>")
        yield from (_example(one) for one in EXAMPLES if one["key"] == key and StudyFile in seen)
        for inner in dict.fromkeys(models_in(field.annotation)):
            yield from _keys(inner, list(fields_of(inner)), f"{key}.", seen)
    for first, keys in repeated.items():
        place = f"under `{first[:-1]}`" if first else "at the top level"
        yield f"`{above[:-1]}` also takes these keys, as described {place}: {', '.join(keys)}."


def study_keys() -> str:
    """Grouped by the module that defines them, the keys about data first."""
    groups: dict[Any, list[str]] = {inspect.getmodule(base): [] for base in StudyFile.__mro__[1:]}
    seen: dict[Any, str] = {StudyFile: ""}
    for name in fields_of(StudyFile):
        groups.setdefault(inspect.getmodule(_owner(StudyFile, name)), []).append(name)
        seen[_owner(StudyFile, name), name] = ""
    parts = []
    for module, names in (group for group in groups.items() if group[1]):
        title = module.__doc__.split(".")[0].replace("The study-file keys", "Keys")
        parts += [f"## {title if title.startswith('Keys') else 'Other keys'}"]
        parts += _keys(StudyFile, names, "", seen)
    return "\n\n".join(parts)


def profile_keys() -> str:
    return "\n\n".join(_keys(Standard, list(fields_of(Standard)), "", {}))


def scenario_keys() -> str:
    return "\n\n".join(_keys(ScenarioFile, list(fields_of(ScenarioFile)), "", {}))


def all_commands() -> dict[str, Any]:
    return dict(typer.main.get_command(app).commands)


def commands() -> str:
    return "\n\n".join(
        f"## ramgt {name}\n\n```text\n"
        f"{command.get_help(typer.Context(command, info_name=f'ramgt {name}', terminal_width=88))}"
        "\n```"
        for name, command in all_commands().items()
    )


def concerns_by_heading() -> dict[str, dict[str, str]]:
    names = (f"{checks.__name__}.{one.name}" for one in pkgutil.iter_modules(checks.__path__))
    modules = [of_intake, undone, *map(import_module, names)]
    found = {module.__doc__.split(".")[0]: module.CONCERNS for module in modules}
    return found | {"Doubts about a stored folder, at which a new study stops": of_intake.DOUBTS}


def _table(headings: list[str], rows: Any) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    cells = ([" ".join(cell.split()).replace("|", "&#124;") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def concerns() -> str:
    return "\n\n".join(
        f"## {heading}\n\n"
        + _table(["Code", "Raised when"], ([f"`{code}`", text] for code, text in codes.items()))
        for heading, codes in concerns_by_heading().items()
    )


def result_keys() -> str:
    parts = []
    for model in models_under(Results):
        rows = (
            [f"`{name}`", _in_words(field.annotation, linked=True), description(model, name)]
            for name, field in fields_of(model).items()
        )
        about = inspect.cleandoc(vars(model).get("__doc__") or "")
        parts += [f"### {model.__name__}", about, _table(["Key", "Value", "Meaning"], rows)]
    return "\n\n".join(parts)


def fates_by_code() -> dict[str, str]:
    texts = attribute_docstrings(record)
    names = (name for name, value in vars(record).items() if name.isupper() and type(value) is str)
    not_fates = ("SUBGROUP_PREFIX", "UNSELECTED_COUNT")
    return {getattr(record, name): texts.get(name, "") for name in names if name not in not_fates}


def fates() -> str:
    return _table(["Fate", "Meaning"], ([f"`{k}`", text] for k, text in fates_by_code().items()))


def pair_columns() -> str:
    rows = ([f"`{name}`", one.label, one.description] for name, one in VARIABLES["pairs"].items())
    return _table(["Column", "Label", "Meaning"], rows)
