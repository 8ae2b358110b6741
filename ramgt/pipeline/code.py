"""A fingerprint of the code that a stage runs. Snakemake cannot see into imported modules."""

import functools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ramgt.archive.hashing import hash_file, hash_values, list_files
from ramgt.resources import resource

_ROOT = Path(__file__).resolve().parents[2]
_WORKER = "ramgt.pipeline.worker"
# A pattern and not the ast module, which would add a noticeable pause to every run.
_IMPORT = re.compile(
    r"^[ \t]*(?:from[ \t]+(ramgt[\w.]*)[ \t]+import[ \t]+(\([^)]*\)|.*)|import[ \t]+(ramgt[\w.]*))",
    re.MULTILINE,
)
# These import modules by name, which the pattern cannot see.
_LOADERS_OF_STATISTICS = ("ramgt.stats", "ramgt.stats.question")
_TEMPLATES_OF_OTHER_DOCUMENTS = ("index/", "plan/", "qualification/", "simulation/")


def source_files(stage: str) -> set[Path]:
    """The stage's module and every module of ramgt that it imports, however indirectly."""
    waiting = [_WORKER, f"ramgt.pipeline.stages.{stage}"]
    found: set[Path] = set()
    while waiting:
        module = waiting.pop()
        path = _find(module)
        if path is not None and path not in found:
            found.add(path)
            waiting += _imports(path)
            if module in _LOADERS_OF_STATISTICS:
                waiting += [f"ramgt.stats.{file.stem}" for file in path.parent.glob("[!_]*.py")]
            # Importing a module runs its package. These two load nothing until they are asked.
            if (package := module.rpartition(".")[0]) not in ("ramgt", "ramgt.stats"):
                waiting.append(package)
    return found


def module_names(stage: str) -> list[str]:
    stems = (path.relative_to(_ROOT).with_suffix("") for path in source_files(stage))
    return sorted(".".join(stem.parts).removesuffix(".__init__") for stem in stems)


def code_fingerprint(stages: Iterable[str]) -> str:
    """A hash of the stages' code, which is the same in a checkout and in a wheel made from it."""
    hashes: dict[str, str] = {}
    for stage in stages:
        hashes |= _stage_hashes(stage)
    return hash_values(hashes)


@functools.cache
def _stage_hashes(stage: str) -> dict[str, str]:
    hashes = {path.relative_to(_ROOT).as_posix(): hash_file(path) for path in source_files(stage)}
    known = [resource("config", "specimens.yaml"), *resource("config", "measurands").glob("*.yaml")]
    hashes |= {f"config/{path.name}": hash_file(path) for path in sorted(known)}
    if stage == "report":
        for name in list_files(resource("templates")):
            if not name.startswith(_TEMPLATES_OF_OTHER_DOCUMENTS) and "/." not in f"/{name}":
                hashes[f"templates/{name}"] = hash_file(resource("templates", name))
    return hashes


@functools.cache
def _find(module: str) -> Path | None:
    if not module:
        return None
    stem = _ROOT.joinpath(*module.split("."))
    return next((p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()), None)


@functools.cache
def _imports(path: Path) -> list[str]:
    return list(_imported_modules(path.read_text(encoding="utf-8")))


def _imported_modules(source: str) -> Iterator[str]:
    for package, names, module in _IMPORT.findall(source):
        if module:
            yield module
            continue
        for name in re.findall(r"(\w+)(?:\s+as\s+\w+)?", re.sub("#.*", "", names)):
            # Listed by its exact name, since some file systems ignore case.
            is_module = name.islower() and _find(f"{package}.{name}")
            yield f"{package}.{name}" if is_module else package
