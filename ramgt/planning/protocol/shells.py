"""Empty shells of the report's main tables. A test holds their headings to the report's."""

from collections.abc import Iterator, Sequence

from ramgt import numbers
from ramgt.analysis.cohorts import cohorts_of
from ramgt.analysis.terms import TEST_NAMES
from ramgt.planning.protocol.foreseen import Foreseen
from ramgt.report.methods.scope import Scope
from ramgt.report.statements import judged_by, requirement
from ramgt.report.table import Table

_EMPTY = "…"


def _shell(name: str, caption: str, header: list[str], rows: Sequence[Sequence[str]]) -> Table:
    """Each row gives its first cells, and the rest are left empty."""
    cells = [[*row, *[_EMPTY] * (len(header) - len(row))] for row in rows]
    return Table(f"shell-{name}", f"{caption}.", header, cells)


def shells(scope: Scope, devices: list[Foreseen]) -> Iterator[Table]:
    study, first = scope.study, devices[0]
    level = numbers.percent(1 - 2 * study.alpha)
    interval = f"{level} interval"
    unit = f" ({scope.unit})" if scope.unit else ""
    cohorts = [[one.label] for one in cohorts_of(study)] if "mst" in scope.skin_scales else []
    yield _shell(
        "endpoints",
        "The endpoints",
        ["Endpoint", "Estimate", "Judged by", "Value", "Bound", "Outcome"],
        [
            [prefix + one.label, _EMPTY, judged_by(one), _EMPTY, requirement(one)]
            for device in devices
            for prefix in [f"{device.name}: " if len(devices) > 1 else ""]
            for one in device.endpoints
        ],
    )
    if scope.has_pairs:
        people = [["All subjects", ""], ["Sex", "female"], ["", "male"], ["Age", "median, range"]]
        people += [["" if at else "Monk Skin Tone", *one] for at, one in enumerate(cohorts)]
        header = ["Characteristic", "Value", "Enrolled", "Analysed", "% of analysed"]
        yield _shell("demographics", "The subjects", header, people)
        fates = [["Included in the analysis"], ["Left out, for each reason"], ["All"]]
        yield _shell("disposition", "Disposition of the pairs", ["Fate", "Pairs"], fates)
    tests = dict.fromkeys([study.settings.printed_test, "generalized", "z_score", "z_wald"])
    yield _shell(
        "arms-tests",
        f"The tests of Arms{unit}",
        ["Test", f"{interval} for ρ", "Margin", "p-value", "Equivalence"],
        [[TEST_NAMES[test]] for test in tests],
    )
    yield _shell(
        "accuracy",
        f"Accuracy by band and overall{unit}",
        ["Reference", "Pairs", "Subjects", "Bias", "SD", "Limits of agreement", "Arms", interval],
        [[label] for label in [*(first.bands if scope.has_references else ()), "All pairs"]],
    )
    if cohorts:
        header = ["Cohort", "Subjects", "Pairs", "Bias", "μ, 95% interval", "Arms"]
        caption = f"Accuracy by Monk Skin Tone cohort{unit}"
        yield _shell("mst-cohorts", caption, [*header, f"ρ, {interval}"], cohorts)
    if scope.has_missing_readings:
        header = ["Samples", "No reading", "Rate (%)", "95% interval"]
        rows = [["All samples"], *([f"Reference {label}"] for label in first.bands), *cohorts]
        yield _shell("missing-rates", "Samples without a device reading", header, rows)
    if first.design:
        header = ["Criterion", "Required", "Observed", "Outcome"]
        rows = [[one.criterion, one.required] for one in first.design]
        yield _shell("checklist", "The standard's criteria", header, rows)
    tried = ["Main analysis", *(f"{name} (planned)" for name in study.settings.analyses)]
    tried += ["Each choice undone", "Second opinion", "Tipping ceiling"] if scope.has_pairs else []
    header = ["Analysis", "Pairs", "Arms", "Limit", "Result"]
    yield _shell("sensitivity", f"Sensitivity analyses{unit}", header, [[name] for name in tried])
