"""The tables that speak of the whole study."""

from dataclasses import dataclass

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.terms import Terms
from ramgt.report.provenance import Provenance
from ramgt.report.table import Table, without_repeats

_MOST_FILES_PRINTED = 200


@dataclass(frozen=True)
class StudyTables:
    results: Results
    provenance: Provenance

    def _each(self) -> list[Terms]:
        return [Terms(self.results, index) for index in range(len(self.results.comparisons))]

    def verdicts(self) -> Table:
        first = Terms(self.results, 0)
        return Table(
            "verdicts",
            "The result.",
            [
                "Device",
                "Subjects",
                "Pairs",
                "Left out",
                first.axis("Arms"),
                f"{first.level} interval",
                "p-value",
                first.axis("Margin"),
                "Equivalence",
            ],
            [
                [
                    terms.comparison.device,
                    numbers.count(terms.comparison.subjects),
                    numbers.count(terms.comparison.pairs),
                    numbers.count(terms.comparison.excluded),
                    terms.judged(terms.comparison.arms),
                    terms.judged_span(terms.deciding.ci),
                    terms.pvalue(terms.deciding.pvalue),
                    numbers.plain(self.results.margin),
                    "shown" if terms.comparison.equivalent else "not shown",
                ]
                for terms in self._each()
            ],
        )

    def overview(self) -> Table:
        first, rows = Terms(self.results, 0), []
        for terms in self._each():
            found, limits = terms.comparison, terms.comparison.limits_of_agreement
            rows.append(
                [
                    found.device,
                    terms.value(found.bias),
                    terms.value(found.sd),
                    terms.span((limits.low, limits.high)),
                    terms.judged(found.arms),
                    terms.judged(found.model.rho),
                    "shown" if found.equivalent else "not shown",
                ]
            )
        header = [
            "Device",
            "Bias",
            "SD",
            "Limits of agreement",
            "Pooled Arms",
            "Model ρ",
            "Equivalence",
        ]
        return Table("overview", f"{first.axis('The devices side by side')}.", header, rows)

    def sources(self) -> Table | None:
        rows = [
            [
                str(number),
                file.name + (f", sheet {file.sheet}" if file.sheet else ""),
                file.role,
                numbers.count(file.rows_read),
                " ".join(file.notes),
            ]
            for number, file in enumerate(self.results.data.files, start=1)
        ]
        header = ["No.", "File", "Holds", "Rows read", "How it was read"]
        caption = "The data files, and what became of their rows."
        return (
            Table("sources", caption, header, rows, "lllrl", printed_rows=_MOST_FILES_PRINTED)
            if rows
            else None
        )

    def columns(self) -> Table | None:
        rows = [
            [
                choice.role,
                choice.column,
                "by its usual name" if choice.found_by_name else "in the study's settings",
            ]
            for choice in self.results.data.columns
        ]
        return (
            Table("columns", "The columns used.", ["Role", "Column", "Chosen"], rows, "lll")
            if rows
            else None
        )

    def demographics(self) -> Table | None:
        people = self.results.demographics
        if people is None or not (people.levels or people.spreads):
            return None
        rows = [
            [
                "All subjects",
                "",
                numbers.count(people.enrolled),
                numbers.count(people.analysed),
                "100.0",
            ]
        ]
        for level in people.levels:
            counts = map(numbers.count, (level.enrolled, level.analysed))
            rows.append(
                [level.characteristic, level.level, *counts, numbers.fixed(level.percent, 1)]
            )
        for spread in people.spreads:
            summary = f"median {numbers.fixed(spread.median, 1)}, range {numbers.interval((spread.low, spread.high), 1)}"
            rows.append([spread.characteristic, summary, "", numbers.count(spread.subjects), ""])
        return Table(
            "demographics",
            "The subjects.",
            ["Characteristic", "", "In the data", "Analysed", "% of analysed"],
            without_repeats(rows),
            "llrrr",
            note="A subject counts as analysed with at least one included pair.",
        )

    def input_hashes(self) -> Table:
        rows = [list(item) for item in self.provenance.inputs.items()]
        return Table(
            "input-hashes", "The inputs of this analysis.", ["File", "SHA-256"], rows, "lm"
        )

    def versions(self) -> Table:
        rows = [list(item) for item in self.provenance.versions.items()]
        return Table("versions", "The software.", ["Component", "Version"], rows, "ll")
