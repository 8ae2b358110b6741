"""index.html and index.csv: the outcome of every study in a results folder.

The rule `index` runs this as `python -m ramgt.pipeline.index OUT`.
"""

import csv
import io
import json
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from ramgt import numbers
from ramgt.archive.folders import write_file
from ramgt.archive.hashing import holds
from ramgt.archive.manifest import FORMAT, Manifest, find_manifest
from ramgt.archive.stored_verdicts import (
    is_clear,
    main_condition,
    outcome_status,
    remarks,
    stated_outcome,
    unit_of_differences,
)
from ramgt.pipeline.lock import work_area
from ramgt.pipeline.receipts import Failure
from ramgt.resources import resource
from ramgt.spreadsheet import as_text

INDEX_FILES = ("index.html", "index.csv")
COLUMNS = (
    *("study", "device", "reference", "verdict", "subjects", "pairs", "unit", "bias", "arms"),
    *("test", "confidence_level", "ci_low", "ci_high", "pvalue", "margin", "alpha"),
    *("synthetic", "warnings", "fingerprint", "report"),
    *("outcome", "equivalent", "remarks", "condition"),
)
_MARKS = {"index.html": b'content="ramgt index"', "index.csv": ",".join(COLUMNS[:6]).encode()}

Row = dict[str, Any]


@dataclass(frozen=True)
class Index:
    """Lists every result folder in `out`, not only this run's, so that no entry goes stale."""

    out: Path
    failures: Sequence[Failure] = ()

    def exists(self) -> bool:
        return any(self._is_ours(name) for name in INDEX_FILES)

    def is_current(self) -> bool:
        return not self._outdated()

    def update(self) -> list[str]:
        """Rewrites the files that differ, and returns a warning for each that is not ours."""
        warnings = []
        for name, content in self._outdated().items():
            if self._is_ours(name) or not (self.out / name).exists():
                write_file(self.out / name, content, work_area(self.out))
            else:
                warnings.append(f"{self.out / name} is not ramgt's index, so it is left as it is.")
        return warnings

    def _is_ours(self, name: str) -> bool:
        path = self.out / name
        return path.is_file() and _MARKS[name] in path.read_bytes()[:500]

    def _outdated(self) -> dict[str, bytes]:
        rows = self._rows()
        files = {"index.html": _html(rows), "index.csv": _csv(rows)}
        return {
            name: content
            for name, content in files.items()
            if not (self.out / name).is_file() or (self.out / name).read_bytes() != content
        }

    def _rows(self) -> list[Row]:
        failed = {failure.name: failure for failure in self.failures}
        folders = [path for path in self.out.glob("[!.]*") if path.name not in failed]
        rows = [row for folder in folders for row in _rows_of(folder)]
        for name, failure in failed.items():
            verdict = "failed: bad input" if failure.is_bad_input else "failed"
            rows.append({"study": name, "verdict": verdict})
        return sorted(rows, key=lambda row: row["study"])


def _rows_of(folder: Path) -> list[Row]:
    manifest = find_manifest(folder)
    if manifest is None or manifest.format > FORMAT:
        return []
    if holds(folder / "results.json", manifest.outputs.get("results.json", "")):
        with suppress(ValueError, LookupError, TypeError, AttributeError):
            return _rows_of_results(folder, manifest)
    return [{"study": folder.name, "verdict": "changed since it was made"}]


def _rows_of_results(folder: Path, manifest: Manifest) -> list[Row]:
    results = json.loads((folder / "results.json").read_bytes())
    rows = []
    for comparison in results["comparisons"]:
        test = comparison["tests"][results["test"]]
        rows.append(
            {key: results[key] for key in ("alpha", "synthetic")}
            | {key: comparison[key] for key in ("device", "reference", "subjects", "pairs")}
            | {
                "study": folder.name,
                "test": results["test"] if results.get("test_decides", True) else "none",
                "margin": comparison.get("margin") or results["margin"],
                "verdict": stated_outcome(comparison),
                "outcome": outcome_status(comparison),
                "equivalent": comparison["equivalent"],
                "remarks": remarks(comparison),
                "is_clear": is_clear(comparison),
                "has_word_file": "report.docx" in manifest.outputs,
                "unit": unit_of_differences(results),
                "condition": main_condition(comparison),
                "bias": comparison["bias"],
                "arms": comparison["arms"],
                "confidence_level": round(1 - 2 * results["alpha"], 12),
                "ci_low": test["ci"][0],
                "ci_high": test["ci"][1],
                "pvalue": test["pvalue"],
                "warnings": len(results["warnings"]),
                "fingerprint": manifest.fingerprint,
                "report": f"{folder.name}/report.pdf",
            }
        )
    return rows


def _html(rows: list[Row]) -> bytes:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    source = resource("templates", "index", "index.html").read_text(encoding="utf-8")
    page = environment.from_string(source).render(rows=rows, numbers=numbers, link=_link)
    return page.encode(errors="backslashreplace")


def _link(study: str, file: str) -> str:
    return f"{quote(study, safe='', errors='surrogateescape')}/{file}"


def _csv(rows: list[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, extrasaction="ignore")
    writer.writeheader()
    for row in rows:
        cells = row | {"remarks": " ".join(row.get("remarks", []))}
        writer.writerow({k: as_text(v) if isinstance(v, str) else v for k, v in cells.items()})
    return text.getvalue().encode("utf-8-sig", errors="backslashreplace")


if __name__ == "__main__":
    for warning in Index(Path(sys.argv[1])).update():
        print(f"Warning: {warning}", file=sys.stderr)
