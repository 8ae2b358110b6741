"""Holds the direction of imports, those inside functions too."""

import ast
import graphlib
from collections import Counter
from pathlib import Path

import pytest

from ramgt._moved import MOVED

PACKAGE = Path(__file__).resolve().parents[1] / "ramgt"
FILES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted(PACKAGE.rglob("*.py"))
    if path != PACKAGE / "__init__.py"
}

# Each part may import only itself and the parts to its right.
LAYERS = [
    *({"__main__"}, {"cli"}, {"app"}, {"api"}, {"audit", "planning", "interim"}, {"simulation"}),
    *({"pipeline"}, {"report"}, {"figures"}, {"analysis"}, {"intake", "archive"}, {"study"}),
    {"stats"},
]
INTAKE_LAYERS = [{"streams"}, {"pairs"}, {"tables"}, {"columns"}, {"formats"}, {"cells"}]


def imported_by(module):
    """Paths below ramgt: of a module, or of a module and the name taken from it."""
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_bytes())):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            found |= {f"{node.module}.{alias.name}" for alias in node.names}
    return {name.removeprefix("ramgt.") for name in found if name.startswith("ramgt.")}


IMPORTS = {module: imported_by(module) for module in FILES}


def module_of(name):
    return name if name in FILES else name.rpartition(".")[0]


def upward_imports(layers, prefix=""):
    """A module outside the layers, such as errors.py, lies below them all."""
    rank = {part: index for index, parts in enumerate(layers) for part in parts}
    for module, names in IMPORTS.items():
        for name in (name for name in names if name.startswith(prefix)):
            own, other = (path.removeprefix(prefix).split(".")[0] for path in (module, name))
            is_judged = module.startswith(prefix) and (own in rank or not prefix)
            if is_judged and own != other and rank.get(other, 99) <= rank.get(own, 98):
                yield f"{module} imports {name}"


def test_imports_run_one_way_between_the_packages():
    assert not list(upward_imports(LAYERS))
    assert list(upward_imports(LAYERS[::-1])), "the check can fail"


def test_imports_run_one_way_within_intake():
    assert not list(upward_imports(INTAKE_LAYERS, "intake."))


def test_every_package_has_its_layer():
    packages = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert packages <= set().union(*LAYERS)


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(map(module_of, names)) - {module} for module, names in IMPORTS.items()}
    graphlib.TopologicalSorter(graph).prepare()


def test_the_statistics_stand_alone():
    names = {name for module in FILES if module.startswith("stats") for name in IMPORTS[module]}
    assert {name.split(".")[0] for name in names} == {"stats"}


@pytest.mark.parametrize("part", ["figures", "report", "app"])
def test_what_shows_results_computes_no_statistic(part):
    names = {name for module in FILES if module.startswith(part) for name in IMPORTS[module]}
    modules = {module for module in map(module_of, names) if module.startswith("stats")}
    assert modules <= {"stats.registry"}, "only the names and labels of the tests"


def test_the_source_uses_no_old_path():
    old = {place.replace(":", ".") for place in MOVED}
    names = set().union(*IMPORTS.values())
    assert not [name for name in names if {name, name.rpartition(".")[0]} & old]


def test_no_vague_name_is_used_twice():
    vague = {"plan", "checks", "rules", "layout", "batch", "numbers", "utils", "common", "helpers"}
    uses = Counter(path.stem for path in FILES.values())
    assert not [name for name in vague if uses[name] > 1]
