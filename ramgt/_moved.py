"""Keeps the import paths of earlier releases working. Nothing is loaded until it is asked for."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

# Old place -> new place, below `ramgt`. A place is a module, or "module:name" for one name in it.
# A name that left a module which itself moved is listed under that module's new path.
MOVED = {
    "analysis.rules": "analysis.thresholds",
    "audit.hashing": "archive.hashing",
    "audit.manifest": "archive.manifest",
    "audit.qualification.checks": "audit.qualification.requirements",
    "audit.software": "archive.software",
    "intake.account": "intake.pairs.account",
    "intake.checks": "intake.pairs.plausibility",
    "intake.chooser": "intake.columns.chooser",
    "intake.covariates": "intake.pairs.covariates",
    "intake.decoding": "intake.formats.decoding",
    "intake.delimited": "intake.formats.delimited",
    "intake.exclusions": "intake.pairs.exclusions",
    "intake.fates": "intake.pairs.fates",
    "intake.grid": "intake.tables.grid",
    "intake.header": "intake.formats.header",
    "intake.joins": "intake.tables.joins",
    "intake.layout": "intake.columns.roles",
    "intake.long_layout": "intake.pairs.long",
    "intake.names": "intake.cells.names",
    "intake.numbers": "intake.cells.numerals",
    "intake.pairing": "intake.pairs.pairing",
    "intake.readings": "intake.pairs.readings",
    "intake.row_kinds": "intake.tables.row_kinds",
    "intake.samples": "intake.pairs.samples",
    "intake.sas": "intake.formats.sas",
    "intake.sheet": "intake.formats.sheet",
    "intake.source": "intake.formats.source",
    "intake.subjects": "intake.pairs.subjects",
    "intake.summary_rows": "intake.tables.summary_rows",
    "intake.table": "intake.tables.data_rows",
    "intake.workbook_marks": "intake.formats.workbook_marks",
    "intake.workbooks": "intake.formats.workbooks",
    "pipeline.batch": "pipeline.studies",
    "pipeline.folders": "archive.folders",
    "pipeline.inputs": "archive.inputs",
    "pipeline.layout": "pipeline.job",
    "pipeline.outcome": "pipeline.receipts",
    "pipeline.ownership": "archive.ownership",
    "pipeline.plan": "pipeline.stage_keys",
    "pipeline.rules": "pipeline.snakefile",
    "simulation.engine": "stats.question",
    "simulation.plan": "planning.sample_size",
    "simulation.plan_report": "planning.justification",
    "simulation.plan_request": "planning.request",
    "simulation.plan_words": "planning.sentences",
    "simulation.power": "planning.power",
    "simulation.report": "simulation.pages",
    "stats.checks": "stats.arguments",
    "archive.manifest:read_intact": "archive.gate:read_intact",
    "archive.software:typesetting_versions": "report.pango:typesetting_versions",
    "intake.columns.chooser:wish_for": "intake.columns.table_search:search_for",
    "intake.formats.source:Wish": "intake.formats.source:TableSearch",
    "intake.pairs.pairing:pair_wide": "intake.pairs.wide:pair_wide",
    "pipeline.job:SETTINGS": "archive.manifest:SETTINGS",
    "pipeline.job:SETTINGS_HEADING": "archive.manifest:SETTINGS_HEADING",
    "simulation.results:publish": "simulation.publishing:publish",
    "study.yaml_file:MAX_ALIASES": "study.yaml_nodes:MAX_ALIASES",
}
_PREFIX = "ramgt."


class _Alias:
    """Loads the module at its new path, and files it under the old one too."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__
        sys.modules[old] = import_module(_PREFIX + MOVED[old.removeprefix(_PREFIX)])


class _WithMovedNames(SourceFileLoader):
    """Loads a module as usual, and lets it answer for the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        def find(name: str) -> object:
            place = MOVED.get(f"{self.name.removeprefix(_PREFIX)}:{name}")
            if place is None:
                raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
            path, _, new_name = place.partition(":")
            return getattr(import_module(_PREFIX + path), new_name)

        vars(module)["__getattr__"] = find
        super().exec_module(module)


class _Finder:
    _with_moved_names = frozenset(old.partition(":")[0] for old in MOVED if ":" in old)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        below = name.removeprefix(_PREFIX) if name.startswith(_PREFIX) else None
        if below in MOVED:
            return ModuleSpec(name, _Alias())  # type: ignore[arg-type]
        spec = PathFinder.find_spec(name, path) if below in self._with_moved_names else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _WithMovedNames(name, spec.loader.path)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
