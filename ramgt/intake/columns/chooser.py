"""Decides which column plays which role."""

from collections.abc import Callable
from typing import Any

from ramgt.intake.cells import clean
from ramgt.intake.cells.names import READING_ROLES, simplify, usual_role
from ramgt.intake.columns import clues, misreadings
from ramgt.intake.columns.roles import Column, Label, Layout
from ramgt.intake.columns.table_problems import name_of, table_problem
from ramgt.intake.findings import Findings, quote, some, some_quoted
from ramgt.intake.formats.source import Source
from ramgt.intake.record import ColumnChoice
from ramgt.study.data_settings import COVARIATES, DataSettings, listed
from ramgt.study.measurands import saturations
from ramgt.study.validation import suggestion

_AGE_UNITS = ("ageu", "ageunit", "ageunits")
_PARTS = ("file", "sheet")
"""These stand for the name of a row's file or sheet, where no column is headed so."""
_CURES = {
    "subject": "Name it with --subject, or under `columns` in a study file. With a file, a sheet "
    "or a row for each subject, set `subject_from` to filename, sheet or row.",
    "device": "Name one or several with --device, or under `columns` in a study file.",
    "reference": "Name it with --reference, or under `columns` in a study file.",
}


class Chooser:
    """Looks columns up by the name given, or else by their usual names."""

    def __init__(self, settings: DataSettings, sources: list[Source], findings: Findings) -> None:
        self.settings, self.sources, self.findings = settings, sources, findings
        self.layout = Layout()
        given = [name for _, names in settings.columns for name in listed(names)]
        self.not_by_name = {simplify(name) for name in given + settings.ignore_columns}
        self.where = name_of(sources)

    def choose(self, choose_readings: "Callable[[Chooser], None] | None" = None) -> Layout:
        """All the columns. `choose_readings` is the layout's own step."""
        columns = self.settings.columns
        self._choose_keys()
        if self.settings.subject_from == "column":
            self._choose_subject()
        (choose_readings or (Chooser.choose_long if self.is_long() else Chooser.choose_wide))(self)
        if columns.pair and not self.layout.pair:
            self.choose_role("pair")
        if columns.visit and (columns.visit not in _PARTS or self.find(columns.visit)):
            self.choose_role("visit")
        for role in ("device_id", "exclude", "exclude_reason"):
            if getattr(columns, role):
                self.choose_role(role)
        self._choose_covariates()
        self._choose_named()
        self._note_unused()
        self.layout.lookalikes = misreadings.find_lookalikes(
            self.settings, self.sources, self.layout
        )
        self._check_distinct()
        self.findings.stop_if_any()
        return self.layout

    def choose_long(self) -> None:
        if self.settings.columns.weights:
            self.problem(
                "a weighted `reference` needs a column for each of its parts, and this table has "
                "one row for each reading.",
                "Give each sample one row, with the device and each blood value in a column.",
            )
        self.choose_role("method")
        self.choose_role("value")
        self.choose_role("pair", required=False)

    def choose_wide(self) -> None:
        columns, first = self.settings.columns, self.sources[0].sheets[0]
        named = listed(columns.device) + listed(columns.reference)
        if (
            named
            and not any(map(self.find, named))
            and (problem := misreadings.long_table(first, named))
        ):
            self.findings.problem(problem)
            return
        is_differences = bool(columns.difference) or (
            not columns.device and self._had_role("difference", bool(self._difference_by_name()))
        )
        self.choose_role("difference" if is_differences else "device")
        self.choose_role("reference", required=not is_differences)

    def is_long(self) -> bool:
        columns = self.settings.columns
        if columns.method or columns.value:
            return True
        is_wide = columns.difference or columns.device_id or self._has("device")
        guess = not is_wide and bool(self.candidates("method") and self.candidates("value"))
        return self._had_role("method", guess)

    def is_differences(self) -> bool:
        """Whether a column of differences is named, or is all that the table has."""
        found, first = self._difference_by_name(), self.sources[0].sheets[0]
        return bool(
            self.settings.columns.difference
            or (found and not clues.readings_beside(first, found[0]))
        )

    def candidates(self, role: str) -> list[str]:
        """The headings that usually have this role."""
        found: dict[str, str] = {}
        words: dict[str, str] = {}
        for source in self.sources:
            earlier = set(map(simplify, [*found, *words]))
            for heading in source.headings:
                name = simplify(heading)
                if usual_role(heading) == role and name not in self.not_by_name | earlier:
                    is_text = role in READING_ROLES and source.holds_words(heading)
                    (words if is_text else found)[heading] = heading
        if role == "device" and not found:
            # Last, since a study of a pulse oximeter may record a tissue saturation on the side.
            headings = (name for source in self.sources for name in source.headings)
            found = {name: name for name in headings if self._may_be_device(name)}
        return list(found or words)

    def is_free(self, heading: str) -> bool:
        """Whether the column may be taken for its name."""
        return simplify(heading) not in self.not_by_name

    def _may_be_device(self, heading: str) -> bool:
        is_named_so = any(one.is_device(heading) for one in saturations().values())
        return is_named_so and self.is_free(heading)

    def find(self, name: str, tables: range | None = None) -> Label:
        """The column of this name in each table; TABLE.HEADING picks one table."""
        sources = [(at, self.sources[at]) for at in tables or range(len(self.sources))]
        label = [Column(at, found) for at, source in sources if (found := source.heading(name))]
        for at, source in sources:
            bare = name.removeprefix(f"{source.name}.")
            if not label and bare != name and (found := source.heading(bare)):
                return [Column(at, found)]
        return label

    def problem(self, cause: str, cure: str, **parts: Any) -> None:
        self.findings.problem(table_problem(self.where, cause, cure, **parts))

    def _difference_by_name(self) -> list[str]:
        has_readings = (
            self.settings.columns.device or self._has("device") or self.candidates("reference")
        )
        return [] if has_readings else self.candidates("difference")

    def _has(self, role: str) -> bool:
        names = listed(getattr(self.settings.columns, role)) or self.candidates(role)
        return any(self.find(name) for name in names)

    def require(self, name: str, purpose: str, tables: range | None = None) -> Label:
        label = self.find(name, tables)
        if not label:
            sources = [self.sources[at] for at in tables or range(len(self.sources))]
            headings = [heading for source in sources for heading in source.headings]
            cause = f"there is no column {quote(name)} for {purpose}.{suggestion(name, headings)}"
            cause += f" {_header_of(sources)}"
            self.findings.problem(
                table_problem(name_of(sources), cause, "Name one of them.", column=name)
            )
        return label

    def choose_role(self, role: str, required: bool = True, several: bool = False) -> None:
        """Gives the role the columns that the study file names, or else those of a usual name."""
        given = listed(getattr(self.settings.columns, role))
        names = given or self._unnamed(role, required, several)
        cure = _CURES.get(role, f"Name it as `{role}` under `columns` in a study file.")
        if not given and len(names) > 1 and not several:
            if role in COVARIATES:
                self.findings.warn(
                    "ambiguous_column",
                    f"The columns {some_quoted(names)} could each be {role}, so none was used. "
                    "The study file can name one.",
                )
                return
            if role == "device" and "device" in map(simplify, names):
                cure += " A column that says which device it is goes under `device_id`."
            if role == "reference" and len(set(map(clues.stem, names))) == 1:
                cure = misreadings.SIDE_BY_SIDE
            self.problem(f"the {role} could be any of the columns {some_quoted(names, 30)}.", cure)
            names = []
        elif not names and required:
            self.problem(
                f"no column has a usual name for the {role}. {_header_of(self.sources)}", cure
            )
        if role in READING_ROLES:
            self.layout.readings[role] = []
        for name in names:
            if label := self.require(name, role):
                self._assign(role, label, found_by_name=not given)
        if not required and not names:
            self.layout.readings.pop(role, None)

    def _had_role(self, role: str, guess: bool) -> bool:
        stored = self.findings.stored
        return self.findings.keep(
            f"{role}_column", guess, stored.has_role(role) if stored else None
        )

    def _unnamed(self, role: str, required: bool, several: bool) -> list[str]:
        """The headings of a usual name, or those that a result folder's record gives the role."""
        guess, stored = self.candidates(role), self.findings.stored
        if stored is None or (recorded := stored.found_by_name(role)) is None:
            return guess
        spelt = {
            self._as_recorded(self.find(heading)): heading
            for source in self.sources
            for heading in source.headings
            if any(column.startswith(heading) for column in recorded)
            and simplify(heading) not in self.not_by_name
        }
        names = list(dict.fromkeys(spelt[column] for column in recorded if column in spelt))
        is_ambiguous = role in COVARIATES and len(guess) > 1 and not several
        if not names and (required or is_ambiguous):
            return guess
        return self.findings.keep(f"{role}_column", guess, names)

    def _assign(self, role: str, label: Label, found_by_name: bool) -> None:
        if role in READING_ROLES:
            if len(label) > 1:
                options = [f"{self.sources[one.table].name}.{one.heading}" for one in label]
                self.problem(
                    f"more than one table has a column for the {role}.",
                    f"Under `columns`, name one of {some_quoted(options)}.",
                    column=label[0].heading,
                )
            if role == "value" and label[0].table:
                self.problem(
                    "the values must be in the file under `data`.",
                    "Name their file there, and join the others to it.",
                )
            self.layout.readings[role].append(label[0])
        elif role == "pair":
            self.layout.pair.append(label)
        else:
            self.layout.labels[role] = label
        self._record(role, label, found_by_name)

    def _as_recorded(self, label: Label) -> str:
        column = label[0].heading
        if len(self.sources) > 1:
            sheets = [
                h.sheet.recorded_label for one in label for h in self.sources[one.table].sheets
            ]
            column += f" ({some(sheets, most=3)})"
        return column

    def _record(self, role: str, label: Label, found_by_name: bool) -> None:
        column = self._as_recorded(label)
        choice = ColumnChoice(role=role, column=column, found_by_name=found_by_name)
        self.layout.choices.append(choice)

    def _choose_subject(self) -> None:
        names = listed(self.settings.columns.subject)
        if len(names) > 1 and names[0] in _PARTS and not self.find(names[0]):
            self.layout.subject_scope = names.pop(0)
        if not names:
            self.choose_role("subject")
        for label in filter(None, [self.require(name, "subject") for name in names]):
            if earlier := self.layout.labels.get("subject"):
                self.layout.subject_prefixes.append(earlier)
            self._assign("subject", label, found_by_name=False)

    def _choose_keys(self) -> None:
        for table, join in enumerate(self.settings.join, start=1):
            keys = []
            for before, own in join.key_pairs:
                is_subject = (
                    self.settings.subject_from != "column" and usual_role(before) == "subject"
                )
                left = [] if is_subject else self.require(before, "the join", range(table))
                right = self.require(own, "the join", range(table, table + 1))
                keys += [(left, column) for column in right]
            self.layout.keys.append(keys)

    def _choose_covariates(self) -> None:
        columns, labels = self.settings.columns, self.layout.labels
        wants_lab = bool(columns.l_star or columns.b_star)
        for role in COVARIATES:
            if role in ("l_star", "b_star"):
                has_both = all(len(self.candidates(one)) == 1 for one in ("l_star", "b_star"))
                if wants_lab or ("ita" not in labels and self._had_role(role, has_both)):
                    self.choose_role(role)
            elif role != "ita" or not wants_lab:
                self.choose_role(role, required=False)
        for column in labels.get("age", [])[:1]:
            headings = self.sources[column.table].headings
            if units := [name for name in headings if simplify(name) in _AGE_UNITS]:
                labels["age_unit"] = [Column(column.table, units[0])]

    def _choose_named(self) -> None:
        for name in dict.fromkeys(self.settings.subgroup_columns):
            if not self.is_covariate(name) and (label := self.require(name, "a subgroup")):
                self.layout.named[name] = label
                self._record("subgroup", label, found_by_name=False)
        for exclusion in self.settings.exclude:
            for name in exclusion.where:
                self.layout.named[name] = self.require(name, "an exclusion")
        for name in self.settings.only:
            self.layout.named[name] = self.layout.labels.get(name) or self.require(name, "`only`")
        for name in self.settings.codes:
            if name not in self.layout.labels:
                self.layout.named[name] = self.require(name, "`codes`")

    def is_covariate(self, name: str) -> bool:
        labels = self.layout.labels
        return name in COVARIATES and (name in labels or (name == "ita" and "l_star" in labels))

    def _note_unused(self) -> None:
        used = self.layout.columns()
        for role in ("device_id", "exclude"):
            names = self.candidates(role)
            if role == "device_id" and "method" not in self.layout.labels:
                headings = self.sources[0].headings
                names += [name for name in headings if simplify(name) in ("device", "oximeter")]
            for name in names:
                label = self.find(name)
                is_free = label[0] not in used and simplify(name) not in self.not_by_name
                if is_free and role not in self.layout.labels:
                    self.layout.unused[role] = label
        for name in self.settings.ignore_columns:
            self.require(name, "ignore_columns")

    def _check_distinct(self) -> None:
        readings, labels = self.layout.readings, self.layout.labels
        roles = [(role, column) for role, columns in readings.items() for column in columns]
        roles += [(role, labels[role][0]) for role in ("subject", "method") if role in labels]
        seen: dict[tuple[int, tuple[int, ...]], str] = {}
        for role, column in roles:
            sheets = self.sources[column.table].sheets
            place = (column.table, tuple(at for s in sheets for at in s.positions(column.heading)))
            if place in seen:
                self.problem(
                    f"column {quote(column.heading)} is both {seen[place]} and {role}.",
                    "Name a different column for each.",
                    column=column.heading,
                )
            seen[place] = role


def _header_of(sources: list[Source]) -> str:
    first = sources[0].sheets[0]
    headings = [clean(heading) for source in sources for heading in source.headings]
    row = first.sheet.row_number(first.index)
    in_row = f" (row {row}; `header_row` names another)" if row and len(sources) == 1 else ""
    return f"The headings{in_row} are {some_quoted(headings, 20)}."
