"""Numbers the headings, tables and figures of a document as its template prints them."""

from dataclasses import dataclass, field

from ramgt.report.table import Table


@dataclass(frozen=True)
class Heading:
    anchor: str
    level: int
    number: str
    title: str


@dataclass
class Outline:
    headings: list[Heading] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    """Anchor -> 'Section 2.1', 'Table 3', 'Figure 4'."""
    _figures: int = 0
    _chapters: int = 0
    _appendices: int = 0
    _chapter: str = ""
    _sections: int = 0

    def add_heading(self, anchor: str, level: int, title: str, appendix: bool = False) -> str:
        if level > 1:
            self._sections += 1
            number = f"{self._chapter}.{self._sections}"
        else:
            if appendix:
                number = chr(ord("A") + self._appendices)
                self._appendices += 1
            else:
                self._chapters += 1
                number = str(self._chapters)
            self._chapter, self._sections = number, 0
        self.headings.append(Heading(str(anchor), level, number, str(title)))
        self.labels[anchor] = f"{'Appendix' if appendix else 'Section'} {number}"
        return number

    def has(self, anchor: str) -> bool:
        return anchor in self.labels

    def add_table(self, table: Table) -> str:
        # Its name becomes a path, so a template must not be able to make one up.
        if not isinstance(table, Table):
            raise TypeError("only the report's own tables can be printed with doc.table")
        self.tables.append(table)
        return self.labels.setdefault(f"table-{table.name}", f"Table {len(self.tables)}")

    def add_figure(self, name: str) -> str:
        self._figures += 1
        return self.labels.setdefault(f"figure-{name}", f"Figure {self._figures}")
