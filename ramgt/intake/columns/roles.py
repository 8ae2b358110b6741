"""The roles of the columns."""

from dataclasses import dataclass, field
from itertools import chain

from ramgt.intake.record import ColumnChoice


@dataclass(frozen=True)
class Column:
    table: int
    """0 for `data`, then the joined tables."""
    heading: str


Label = list[Column]
"""A column of text, in each of the tables that have it."""


@dataclass
class Layout:
    readings: dict[str, list[Column]] = field(default_factory=dict)
    """By role: device, reference, difference or value."""
    labels: dict[str, Label] = field(default_factory=dict)
    """By role: subject, method, device_id, exclude, exclude_reason and the covariates."""
    pair: list[Label] = field(default_factory=list)
    named: dict[str, Label] = field(default_factory=dict)
    """The columns of subgroups, `codes`, `only` and exclusions, by the name used there."""
    keys: list[list[tuple[Label, Column]]] = field(default_factory=list)
    """For each join and key: the column in the tables before it (none stands for the subject
    that `subject_from` gives), and its own."""
    unused: dict[str, Label] = field(default_factory=dict)
    """By role: columns that would change the result, but that the study file does not name."""
    choices: list[ColumnChoice] = field(default_factory=list)
    subject_prefixes: list[Label] = field(default_factory=list)
    """The columns, such as a site, that go before the subject's in an id made of several."""
    subject_scope: str | None = None
    """`file` or `sheet`, if its name goes before those."""
    lookalikes: dict[str, list[Label]] = field(default_factory=dict)
    """Columns that look like a site, visit, specimen, sample number or time. No pair uses them."""

    @property
    def is_long(self) -> bool:
        return "value" in self.readings

    def reading_columns(self) -> list[Column]:
        return [column for columns in self.readings.values() for column in columns]

    def identifying_columns(self) -> list[Column]:
        """Those that say whose reading a row holds, and of which sample."""
        roles = [self.labels.get(role, []) for role in ("subject", "device_id", "method")]
        keys = [[*before, own] for keys in self.keys for before, own in keys]
        return [
            column
            for label in (*roles, *keys, *self.pair, *self.subject_prefixes)
            for column in label
        ]

    def idle_columns(self) -> list[Column]:
        """Those read only to be checked or listed. Some of a table's files may lack them."""
        in_use = {*self.identifying_columns(), *chain(*self.labels.values(), *self.named.values())}
        alike = (column for labels in self.lookalikes.values() for column in chain(*labels))
        return [*chain(*self.unused.values()), *(one for one in alike if one not in in_use)]

    def columns(self) -> list[Column]:
        rest = [*chain(*self.labels.values(), *self.named.values()), *self.idle_columns()]
        return list(dict.fromkeys([*self.identifying_columns(), *self.reading_columns(), *rest]))
