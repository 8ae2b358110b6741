"""What a workbook shows and its stored values lack: per cent, leading zeros, errors, formulas.

The workbook library gives values only, so these are looked up in the sheet's XML.
"""

import posixpath
import re
from dataclasses import dataclass, field
from itertools import product
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from ramgt.intake import limits
from ramgt.intake.cells.names import column_position
from ramgt.intake.formats.sheet import Formulas, Span

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
# An error cell, a formula, a hidden row, or a column beyond Z.
_WORTH_SCANNING = (rb"t=.e[\"']", rb"f(?<=[<:]f)[ >]", rb"hidden=.[1t]", rb" r=.[A-Z][A-Z]")
_TRUE, _FALSE = ("1", "true"), ("0", "false")
UNCALCULATED = "=(a formula that was never calculated)"


@dataclass
class Marks:
    shown_as: dict[int, dict[int, str]] = field(default_factory=dict)
    """By row and column: "%", or the zeros that a number is padded to."""
    texts: dict[int, dict[int, str]] = field(default_factory=dict)
    """By row and column: what stands in a cell that the library gives as empty."""
    hidden_rows: list[int] = field(default_factory=list)
    formulas: Formulas = field(default_factory=Formulas)
    spans: list[Span] = field(default_factory=list)


def shown_as(number_format: str) -> str | None:
    first = re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", number_format).split(";")[0]
    return "%" if "%" in first else first if re.fullmatch("00+", first) else None


def _local(name: str) -> str:
    return name.rpartition("}")[2].rpartition(":")[2]


def xlsx_marks(archive: ZipFile, sheet: str, where: str) -> Marks:
    """Also refuses a sheet whose extent is beyond the limit."""
    parts = _xlsx_parts(archive)
    styles = _xlsx_styles(archive.read(parts["styles"])) if "styles" in parts else {}
    xml = archive.read(parts[f"sheet {sheet}"])
    scan = _XlsxScan(styles)
    if styles or any(re.search(sign, xml) for sign in _WORTH_SCANNING):
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = scan.start, scan.text
        parser.Parse(xml, True)
        scan.end_formula()
        limits.check_extent(scan.height, scan.width, where)
        scan.marks.formulas.are_stale |= _awaits_calculation(archive)
    return scan.marks


def _awaits_calculation(archive: ZipFile) -> bool:
    """Whether the workbook asks to be calculated when opened, or was saved without that."""
    element = ElementTree.fromstring(archive.read("xl/workbook.xml")).find("{*}calcPr")
    said = {} if element is None else element.attrib
    is_skipped = said.get("calcMode") == "manual" and said.get("calcOnSave") in _FALSE
    return said.get("fullCalcOnLoad") in _TRUE or said.get("calcCompleted") in _FALSE or is_skipped


def _xlsx_parts(archive: ZipFile) -> dict[str, str]:
    targets, parts = {}, {}
    for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels")):
        target = posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/")
        targets[link.attrib["Id"]] = target
        if link.attrib["Type"].endswith("/styles"):
            parts["styles"] = target
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        attributes = {_local(name): value for name, value in sheet.attrib.items()}
        parts[f"sheet {attributes['name']}"] = targets[attributes["id"]]
    return parts


def _xlsx_styles(xml: bytes) -> dict[str, str]:
    root = ElementTree.fromstring(xml)
    codes = _BUILT_IN_FORMATS | {
        entry.attrib["numFmtId"]: entry.get("formatCode", "")
        for entry in root.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = (codes.get(xf.get("numFmtId", ""), "") for xf in root.iterfind("{*}cellXfs/{*}xf"))
    return {str(index): shown for index, code in enumerate(formats) if (shown := shown_as(code))}


class _XlsxScan:
    def __init__(self, styles: dict[str, str]) -> None:
        self.styles = styles
        self.marks = Marks()
        self.row = self.column = -1
        self.height = self.width = 0
        self.element = ""
        self.cell: dict[str, str] = {}
        self.is_formula = self.has_left_cells = False
        self.stored: str | None = None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.element = name = name.rpartition(":")[2]
        if self.is_formula and name in ("c", "row"):
            self.end_formula()
        if name == "c":
            self.cell, self.stored = attributes, None
            letters = attributes.get("r", "").rstrip("0123456789")
            self.column = column_position(letters) if letters else self.column + 1
            if shown := self.styles.get(attributes.get("s", "0")):
                self.marks.shown_as.setdefault(self.row, {})[self.column] = shown
        elif name in ("v", "is", "f") and not self.has_left_cells:
            self.height = max(self.height, self.row + 1)
            self.width = max(self.width, self.column + 1)
            if name == "f":
                self.is_formula = True
            else:
                self.stored = ""
        elif name == "sheetCalcPr":
            self.marks.formulas.are_stale = attributes.get("fullCalcOnLoad") in _TRUE
        elif name == "extLst":  # its rules of validation and formatting have formulas too
            self.has_left_cells = True
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                self.marks.hidden_rows.append(self.row)

    def text(self, text: str) -> None:
        if self.element in ("v", "t") and text.strip():
            self.stored = text
            if self.cell.get("t") == "e":
                self.marks.texts.setdefault(self.row, {})[self.column] = text

    def end_formula(self) -> None:
        if self.is_formula:
            # Only a formula that gives text can have an empty result.
            stored = self.stored if self.cell.get("t") == "str" else self.stored or None
            self.marks.formulas.add(self.row, self.column, stored)
            if stored is None:
                self.marks.texts.setdefault(self.row, {})[self.column] = UNCALCULATED
        self.is_formula = False


def ods_marks(archive: ZipFile, where: str) -> dict[str, Marks]:
    """By sheet. Also refuses a sheet whose extent is beyond the limit."""
    scan = _OdsScan(where)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = scan.start, scan.text
    parser.EndElementHandler = scan.end
    parser.Parse(archive.read("content.xml"), True)
    return scan.sheets


class _OdsScan:
    def __init__(self, where: str) -> None:
        self.where = where
        self.sheets: dict[str, Marks] = {}
        self.marks = Marks()
        self.rows = self.columns = range(0)
        self.width = 0
        self.cell: dict[str, str] = {}
        self.shown: str | None = None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table:table":
            self.marks = self.sheets[attributes.get("table:name", "")] = Marks()
            self.rows, self.width = range(0), 0
        elif name == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self.rows, self.columns = range(self.rows.stop, self.rows.stop + repeats), range(0)
            if attributes.get("table:visibility", "visible") != "visible":
                self.marks.hidden_rows += self.rows[: limits.MAX_ROWS]
        elif name in ("table:table-cell", "table:covered-table-cell"):
            repeats = int(attributes.get("table:number-columns-repeated", 1))
            self.columns = range(self.columns.stop, self.columns.stop + repeats)
            self.cell, self.shown = attributes, attributes.get("office:string-value")
            if (across := int(attributes.get("table:number-columns-spanned", 1))) > 1:
                left = self.columns.start
                self.marks.spans.append((self.rows.start, left, left + across - 1))
            if "office:value-type" in attributes or "table:formula" in attributes:
                self.width = max(self.width, self.columns.stop)
                limits.check_extent(self.rows.stop, self.width, self.where)
            if attributes.get("office:value-type") == "percentage":
                self._mark(self.marks.shown_as, "%")
        elif name == "text:p":
            self.shown = self.shown or ""

    def end(self, name: str) -> None:
        if name == "table:table-cell" and "table:formula" in self.cell:
            stored = self.cell.get("office:value", self.shown)
            for row, column in product(self.rows, self.columns):
                self.marks.formulas.add(row, column, stored)
            if stored is None:
                self._mark(self.marks.texts, UNCALCULATED)

    def text(self, text: str) -> None:
        """The cell as it is shown."""
        self.shown = text.strip() or self.shown
        if self.cell.get("calcext:value-type") == "error" and text.strip():
            self._mark(self.marks.texts, text)
        elif self.cell.get("office:value-type") == "float" and re.fullmatch("0[0-9]+", text):
            self._mark(self.marks.shown_as, "0" * len(text))

    def _mark(self, marks: dict[int, dict[int, str]], mark: str) -> None:
        for row in self.rows:
            marks.setdefault(row, {}).update(dict.fromkeys(self.columns, mark))
