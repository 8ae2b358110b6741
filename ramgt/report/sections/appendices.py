"""The appendices: supporting statistics, each subject, the label, the listing and the files."""

from dataclasses import replace

from ramgt import numbers
from ramgt.analysis.terms import Terms
from ramgt.report.claims import accuracy, comparisons, scales
from ramgt.report.claims.label import label_pages
from ramgt.report.document import Block, Blocks, Box, Heading, paragraph, present, under_heading
from ramgt.report.material import Material
from ramgt.report.spans import Span, ref
from ramgt.report.table import Table
from ramgt.report.tables import accuracy as differences
from ramgt.report.tables import equivalence, groups, logs, missing, pairs, people, study
from ramgt.report.tables.as_text import in_stripes
from ramgt.report.tables.pairs import PairTables


def _figures(report: Material, *kinds: str) -> list[Block]:
    return [one for kind in kinds for t in report.tested for one in report.figures(kind, t)]


def _long(table: Table | None) -> Block | None:
    return in_stripes(table) or table


def _resampling(terms: Terms) -> Table | None:
    table = equivalence.sensitivity(terms)
    caption = f"{terms.titled('Repeated and resampled tests')}."
    return table and replace(table, name=terms.stem("resampling"), caption=caption)


def supporting_statistics(report: Material) -> Blocks:
    tested, results = report.tested, report.results
    yield Heading("estimates", 2, "Tests and estimates in full")
    yield report.table(equivalence.tests, of=tested)
    yield report.table(equivalence.estimates)
    yield report.table(differences.agreement)
    yield report.table(scales.varying_limits)
    yield report.table(scales.ratios)
    yield report.table(_resampling, of=tested)
    yield Heading("model-checks", 2, "Checks of the model")
    yield report.table(equivalence.checks, keys=1, of=tested)
    yield from _figures(report, "normal-qq")
    yield from under_heading(
        Heading("by-group", 2, "By cohort and group"),
        [
            report.table(people.flow, keys=1, merge_alike=True),
            report.table(groups.by_cohort_and_decade, keys=2, of=tested),
            report.table(groups.decade_shares, keys=1, merge_alike=True, of=tested),
            report.table(missing.missing_readings) if _has_missing_by_cohort(report) else None,
            *map(groups.differential_bias, report.devices),
            *_figures(report, "error-by-cohort", "bias-against-ita", "subgroups"),
            report.table(comparisons.pooled_groups, keys=2, of=tested),
            comparisons.devices_as_groups(results),
        ],
    )
    details = [*accuracy.condition_details(results), accuracy.pulse_details(results)]
    heading = Heading("claims", 2, "The further claims in detail")
    yield from under_heading(heading, [*details, *report.figures("roc")])


def _has_missing_by_cohort(report: Material) -> bool:
    return any(t.comparison.missing and t.comparison.missing.by_cohort for t in report.devices)


def window_shift(report: Material) -> Blocks:
    blocks: list[Block] = []
    for terms in report.tested:
        if findings := logs.shift_findings(terms):
            blocks.append(paragraph(report.named(terms), " ".join(findings)))
            blocks += report.figures("window-shift", terms)
    yield from under_heading(report.heading("window-shift", "The choice of window"), blocks)


def demographics(report: Material) -> Blocks:
    table = _long(people.each_person(report.results))
    yield from under_heading(Heading("people", 2, "Demographics"), [table])


def each_subject(report: Material) -> Blocks:
    yield report.heading("subjects", "Results by subject")
    if summary := report.study.settings.summary:
        yield paragraph(f"The sum of squares within subjects is {numbers.plain(summary.sse)}.")
    yield from _figures(report, "subject-means", "leave-one-out")
    yield from report.why_absent("subject-means", "Subject means are")
    yield _long(report.table(differences.by_subject, keys=1, of=report.tested))
    yield from _figures(report, "subject-panels")
    if report.has_pairs:
        yield from report.why_absent("subject-panels", "Error plots for each subject are")


def single_pairs(report: Material) -> Blocks:
    tables = [
        report.table(report.of_pairs(PairTables.exclusions), merge_alike=True),
        report.table(report.of_pairs(PairTables.outliers)),
    ]
    yield from under_heading(report.heading("single-pairs", "Pairs left out or flagged"), tables)


def profiles(report: Material) -> Blocks:
    name = "Desaturation profiles" if report.results.quantity.is_saturation else "Profiles"
    heading = Heading("profiles", 1, name, appendix=True, new_page=True)
    yield from under_heading(heading, report.figures("profiles"))


def label(report: Material) -> Blocks:
    pages = label_pages(report.results) if report.study.settings.label else []
    for number, page in enumerate(pages):
        if not number:
            yield Heading("label", 1, "For the label", appendix=True, new_page=True)
        if len(pages) > 1:
            yield Heading(page.terms.stem("label"), 2, page.heading, new_page=bool(number))
        plots = list(report.figures("error-plot", page.terms))
        if page.terms.condition:
            plots = list(report.figures("conditions"))[number : number + 1]
        blocks = [
            paragraph(page.caution, style="caution") if page.caution else None,
            paragraph(page.study),
            *page.tables,
            *(replace(plot, name=f"label-{plot.name}") for plot in plots),
        ]
        yield Box("label", present(blocks))


def listing(report: Material) -> Blocks:
    if not report.has_pairs:
        return
    listings = [one for t in report.devices if (one := PairTables(t, report.pairs).listing())]
    yield Heading("listing", 1, "Line listing", appendix=True, new_page=bool(listings))
    if not listings:
        yield paragraph(
            f"The study has more than {pairs.MOST_PAIRS_LISTED:,} pairs over all devices, so its "
            "line listing is not printed. It is in pairs.csv, beside this report."
        )
        return
    is_log, first = report.results.scale == "log", listings[0]
    conditions = enumerate(report.devices[0].comparison.conditions, start=1)
    key = "; ".join(f"{number}, {one.condition}" for number, one in conditions)
    files = ("Files are numbered as in ", ref("table-sources"), ". ")
    yield paragraph(
        "Every pair that was read, in the order of the data. ",
        "Read each column to the foot of the page, then the next. "
        if first.side_by_side > 1
        else "",
        "Ref. is the reference, Dev. the device and Diff. ",
        "the natural logarithm of their ratio. " if is_log else "their difference. ",
        f"C is the condition: {key}. " if key else "",
        files if "File" in first.table.header else "",
        "Notes: X, left out (",
        ref("by-subject"),
        " has the reason); O, flagged as an outlier and analysed; D, a duplicate row, kept.",
    )
    for number, own in enumerate(listings):
        yield Box("new-page", [own]) if number and len(own.blocks) > 1 else own


def provenance(report: Material) -> Blocks:
    found = report.provenance
    yield Heading("provenance", 1, "Files, settings and software", appendix=True, new_page=True)
    yield paragraph(
        f"The analysis fingerprint, {found.fingerprint}, stands at the foot of every page. The "
        "result folder holds these inputs, the settings, and every number at full precision; ",
        Span("ramgt verify", ("code",)),
        " checks its files and computes the numbers again.",
    )
    yield study.input_hashes(found)
    yield study.versions(found)


def reading(report: Material) -> Blocks:
    results = report.results
    notices = [*results.data.warnings, *results.data.assumptions, *report.printing_warnings]
    notes = [paragraph(one.message, style="item") for one in notices]
    yield from under_heading(Heading("warnings", 2, "Warnings and assumptions"), notes)
    tables = [study.sources(results), logs.log_files(results), study.columns(results)]
    counts = [paragraph(f"{rule.name}: {logs.log_size(rule)}") for rule in results.streams]
    heading = Heading("sources", 2, "How the files were read")
    yield from under_heading(heading, [*counts, *tables])
    if (plan := results.planned) and (departures := comparisons.departures(results)):
        yield Heading("departures", 2, f"Settings that differ from {plan.file}")
        yield departures
