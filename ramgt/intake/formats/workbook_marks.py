"""What a workbook shows and its stored values lack: per cent, leading zeros and error cells.

The workbook library gives values only, so these are looked up in the sheet's XML.
"""

import posixpath
import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from ramgt.intake import limits
from ramgt.intake.cells.names import column_position

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
# An error cell, a formula, a hidden row, or a column beyond Z.
_WORTH_SCANNING = (rb"t=.e[\"']", rb"f(?<=[<:]f)[ >]", rb"hidden=.[1t]", rb" r=.[A-Z][A-Z]")
UNCALCULATED = "=(a formula that was never calculated)"


@dataclass
class Marks:
    shown_as: dict[int, dict[int, str]] = field(default_factory=dict)
    """By row and column: "%", or the zeros that a number is padded to."""
    texts: dict[int, dict[int, str]] = field(default_factory=dict)
    """By row and column: what stands in a cell that the library gives as empty."""
    hidden_rows: list[int] = field(default_factory=list)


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
        limits.check_extent(scan.height, scan.width, where)
    return scan.marks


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

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.element = name = name.rpartition(":")[2]
        if name == "c":
            self.cell = attributes
            letters = attributes.get("r", "").rstrip("0123456789")
            self.column = column_position(letters) if letters else self.column + 1
            if shown := self.styles.get(attributes.get("s", "0")):
                self.marks.shown_as.setdefault(self.row, {})[self.column] = shown
        elif name in ("v", "is"):
            self.height = max(self.height, self.row + 1)
            self.width = max(self.width, self.column + 1)
        elif name == "f" and self.cell.get("t") != "str":
            self.marks.texts.setdefault(self.row, {})[self.column] = UNCALCULATED
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self.marks.hidden_rows.append(self.row)

    def text(self, text: str) -> None:
        if self.element == "v" and self.cell.get("t") == "e" and text.strip():
            self.marks.texts.setdefault(self.row, {})[self.column] = text


def ods_marks(archive: ZipFile, where: str) -> dict[str, Marks]:
    """By sheet. Also refuses a sheet whose extent is beyond the limit."""
    scan = _OdsScan(where)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = scan.start, scan.text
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
            self.cell = attributes
            if "office:value-type" in attributes:
                self.width = max(self.width, self.columns.stop)
                limits.check_extent(self.rows.stop, self.width, self.where)
            if attributes.get("office:value-type") == "percentage":
                self._mark(self.marks.shown_as, "%")

    def text(self, text: str) -> None:
        """The cell as it is shown."""
        if self.cell.get("calcext:value-type") == "error" and text.strip():
            self._mark(self.marks.texts, text)
        elif self.cell.get("office:value-type") == "float" and re.fullmatch("0[0-9]+", text):
            self._mark(self.marks.shown_as, "0" * len(text))

    def _mark(self, marks: dict[int, dict[int, str]], mark: str) -> None:
        for row in self.rows:
            marks.setdefault(row, {}).update(dict.fromkeys(self.columns, mark))
