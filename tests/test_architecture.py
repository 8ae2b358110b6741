import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "ramgt"


def imported_by(files):
    """The parts of ramgt, such as 'stats', that the files import."""
    modules = set()
    for node in (node for file in files for node in ast.walk(ast.parse(file.read_bytes()))):
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            modules |= {f"{node.module}.{alias.name}" for alias in node.names}
    return {module.split(".")[1] for module in modules if module.startswith("ramgt.")}


def test_the_statistics_stand_alone():
    assert imported_by((PACKAGE / "stats").rglob("*.py")) == {"stats"}


@pytest.mark.parametrize("part", ["figures", "report"])
def test_figures_and_reports_import_no_statistics(part):
    assert "stats" not in imported_by((PACKAGE / part).rglob("*.py"))


def test_nothing_imports_the_command_line():
    assert "cli" not in imported_by(
        file for file in PACKAGE.glob("*/**/*.py") if "cli" not in file.parts[-2:]
    )
