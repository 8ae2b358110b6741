"""Drafts a commented study file for data files, from their headings and first rows."""

import json
import os
import re
from dataclasses import replace
from pathlib import Path

from ramgt.intake.cells.names import usual_role
from ramgt.intake.cells.numerals import looks_numeric
from ramgt.intake.columns.chooser import Chooser, wish_for
from ramgt.intake.findings import Findings, some_quoted
from ramgt.intake.formats.sheet import FileName
from ramgt.intake.formats.source import Source, open_source
from ramgt.study.data_settings import COVARIATES, DataSettings
from ramgt.study.standards import shipped_standards

_PLAIN_TEXT = re.compile(r"(?!null$)[A-Za-z][A-Za-z0-9_./ -]*(?<! )")
_COMMENT_COLUMN = 34

_SETTINGS = """
# Fix what is tested before you look at the results.
# standard: fda-2013              # sets margin, alpha and range: {standards}
# margin: 3                       # the largest acceptable Arms; 3 by default for a saturation
# alpha: 0.05                     # one-sided; 0.05 goes with a 90% interval
# range: [70, 100]                # of the reference, inclusive; all pairs by default
# quantity: {{name: Cardiac output, unit: L/min}}  # if it is not oxygen saturation in %

# missing: [127, 255]             # further codes that mean "no reading"
# subgroups: [sex]                # columns to break the results down by
# exclude:                        # each exclusion is printed in the report, with its reason
#   - {{subject: S07, reason: Arterial line failed}}
#   - {{row: 41, reason: Sensor came off}}

# report:
#   sponsor: Company name
#   device: Trade name and model
#   protocol: Protocol number
#   date: YYYY-MM-DD"""


def draft_study_file(data: list[Path], folder: Path, title: str) -> str:
    """The text of a study file that will lie in `folder`. What is in doubt is marked TO DO."""
    written = [Path(os.path.relpath(path.parent.resolve(), folder), path.name) for path in data]
    names = [path.as_posix() for path in written]
    settings, findings = DataSettings(), Findings()
    files = {FileName(name, str(path)): path for name, path in zip(names, data, strict=True)}
    wish = replace(wish_for(settings), every_sheet=True)
    source = open_source("data", files, settings, wish, findings)
    draft = _Draft(source, Chooser(settings, [source], findings))
    lines = [
        "# A ramgt study file. Check it, settle any line marked TO DO, then run `ramgt report`.",
        "# The # at the start of a line switches its setting off.",
        f"title: {_yaml(title)}",
        _line(f"data: {_yaml(names)}", "relative to this file"),
        *draft.sheets_and_subjects(len(data)),
        "",
        f"# The headings are {some_quoted(source.headings, 60)}.",
        "columns:",
        *draft.columns(),
        _SETTINGS.format(standards=", ".join(shipped_standards())),
    ]
    return "\n".join(lines) + "\n"


def _yaml(value: str | list[str]) -> str:
    if isinstance(value, list):
        return _yaml(value[0]) if len(value) == 1 else f"[{', '.join(map(_yaml, value))}]"
    if _PLAIN_TEXT.fullmatch(value):
        return value
    return json.dumps(value, ensure_ascii=not value.isprintable())


def _line(setting: str, comment: str) -> str:
    return f"{setting:<{_COMMENT_COLUMN - 2}}  # {comment}"


class _Draft:
    def __init__(self, source: Source, chooser: Chooser) -> None:
        self.source, self.chooser = source, chooser
        self.subjects = chooser.candidates("subject")

    def sheets_and_subjects(self, files: int) -> list[str]:
        names = list(dict.fromkeys(h.sheet.name for h in self.source.sheets if h.sheet.name))
        lines = []
        if not self.subjects and files > 1:
            lines.append(_line("subject_from: filename", "each file holds one subject"))
        elif not self.subjects and len(names) > 1:
            return [_line("subject_from: sheet", "each sheet holds one subject")]
        elif not self.subjects:
            lines.append(_line("# subject_from: row", "only if each row is a different subject"))
        if len(names) == 1:
            lines.append(f"sheet: {_yaml(names)}")
        elif len(self.source.sheets) > files:
            lines.append(_line(f"# sheet: {_yaml(names)}", "TO DO: keep those to be read"))
        return lines

    def columns(self) -> list[str]:
        candidates = self.chooser.candidates
        lines = []
        if self.subjects or len(self.source.sheets) == 1:
            lines.append(self._choice("subject", self.subjects))
        if self.chooser.is_long():
            lines += [self._choice(role, candidates(role)) for role in ("method", "value", "pair")]
            methods = list(filter(None, dict.fromkeys(self.source.sample(candidates("method")[0]))))
            for role in ("device", "reference"):
                usual = [name for name in methods if usual_role(name) == role]
                lines.append(self._choice(role, usual, methods))
        elif self.chooser.is_differences():
            lines.append(self._choice("difference", candidates("difference")))
        else:
            devices, references = candidates("device"), candidates("reference")
            if len(devices) > 1 and len(references) == 1:
                lines.append(_line(f"  device: {_yaml(devices)}", "a comparison for each"))
            else:
                lines.append(self._choice("device", devices, self._numeric()))
            lines.append(self._choice("reference", references, self._numeric()))
        for role in COVARIATES:
            is_replaced = role.endswith("_star") and (
                candidates("ita") or not (candidates("l_star") and candidates("b_star"))
            )
            if candidates(role) and not is_replaced:
                lines.append(self._choice(role, candidates(role)))
        uses = {"device_id": "gives each device its own comparison", "exclude": "applies the flags"}
        for role, use in uses.items():
            lines += [_line(f"  # {role}: {_yaml(name)}", use) for name in candidates(role)]
        return lines

    def _numeric(self) -> list[str]:
        others = [name for name in self.source.headings if name not in self.subjects]
        return [name for name in others if any(map(looks_numeric, self.source.sample(name)))]

    def _choice(self, role: str, usual: list[str], otherwise: list[str] | None = None) -> str:
        if len(usual) == 1:
            return f"  {role}: {_yaml(usual)}"
        options = usual or otherwise or self.source.headings
        return _line(f"  # {role}:", f"TO DO: choose from {some_quoted(options, 12)}")
