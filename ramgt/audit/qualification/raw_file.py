"""The whole path, from a raw file whose right results are known to results.json and the PDF."""

import functools
import json
import math
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ramgt.analysis import analyse
from ramgt.audit.package import package
from ramgt.audit.qualification.reference import Case, reference_cases
from ramgt.audit.qualification.requirements import Requirement, equal, near
from ramgt.audit.qualification.xport_files import read_xport
from ramgt.audit.verify import Verification, verify
from ramgt.errors import InputError, RunError
from ramgt.intake import read_intake
from ramgt.study import load_study

_STUDY = "title: Qualification\nsynthetic: true\ndata: readings.csv\nmargin: 3\nrange: [70, 100]\n"
_LEFT_OUT = ["001;;90", "002;NA;91", "003;0;92", "004;66;65"]
_SYNTHETIC = (
    "A synthetic file, built so that its subjects' counts, means and sum of squares are those of "
    "the published study. It has semicolons, decimal commas, three missing readings and one pair "
    "out of range."
)


def raw_file_requirements() -> list[Requirement]:
    case = reference_cases()[0]
    results = functools.cache(lambda: json.loads(analysed(_readings(case))))

    def value(*path: object) -> Callable[[], Any]:
        return value_at(".".join(map(str, ["comparisons", 0, *path])), results)

    def limit(end: int) -> Callable[[], Any]:
        return value("tests", "generalized", "ci", end)

    def fates() -> str:
        counted = results()["data"]["comparisons"][0]["fates"]
        return ", ".join(sorted(f"{f['fate']} {f['pairs']}" for f in counted if f["pairs"]))

    bias, low, high = _limits_of_agreement(_differences(case))
    return [
        Requirement(
            "From a raw file to results.json",
            "Every row is accounted for, a mistyped reading is refused, and the p-value (within "
            "1e-6), limits and Arms (within 1e-5) are those of the published study.",
            f"{_SYNTHETIC} The counts are known by construction; the rest is its reference case.",
            [
                equal("Subjects", len(case["counts"]), value("subjects")),
                equal("Pairs analysed", sum(case["counts"]), value("pairs")),
                equal("Pairs left out", len(_LEFT_OUT), value("excluded")),
                equal("Fates", "included 146, missing_device 3, out_of_range 1", fates),
                near("Pooled Arms", case["arms"], value("arms"), 1e-5),
                near("p-value", case["gt_p"], value("tests", "generalized", "pvalue"), 1e-6),
                near("Lower 90% limit", case["gt_ci90"][0], limit(0), 1e-5),
                near("Upper 90% limit", case["gt_ci90"][1], limit(1), 1e-5),
                equal("Equivalence shown at margin 3", True, value("equivalent")),
                equal("A reading typed as 9o is refused", True, lambda: _refuses_a_typo(case)),
            ],
        ),
        Requirement(
            "Limits of agreement",
            "Bias and the 95% limits for repeated measurements are within 1e-8.",
            "Bland and Altman (2007), worked on the same file's differences by a separate one-way "
            "analysis of variance in plain Python, which shares no code with the analysis.",
            [
                near("Bias", bias, value("bias"), 1e-8),
                near("Lower limit", low, value("limits_of_agreement", "low"), 1e-8),
                near("Upper limit", high, value("limits_of_agreement", "high"), 1e-8),
            ],
        ),
    ]


def workflow_requirement() -> Requirement:
    case, rscript = reference_cases()[0], shutil.which("Rscript")
    readings = _readings(case)
    with tempfile.TemporaryDirectory() as scratch:
        study = _write_study(Path(scratch), readings)
        folder, estar = Path(scratch, "results", study.stem), Path(scratch, "estar")

        def report() -> int:
            command = [sys.executable, "-P", "-m", "ramgt", "report", study.name]
            done = subprocess.run(command, cwd=scratch, capture_output=True, check=False)
            if done.returncode:
                raise RunError(done.stderr.decode(errors="replace").strip()[-180:])
            return done.returncode

        def has_the_same_results() -> bool:
            return (folder / "results.json").read_bytes() == analysed(readings).encode()

        def differences() -> int:
            found: list[Verification] = []
            package(folder, estar, on_verified=found.append, format="estar")
            return len(found[0].problems)

        def arms_in_xport() -> float:
            pairs = read_xport((estar / "line_listing.xpt").read_bytes())
            return math.sqrt((pairs["DIFF"][pairs["FATE"] == "included"] ** 2).mean())

        def reanalysis() -> str:
            command = [str(rscript), "reanalysis.R"]
            done = subprocess.run(command, cwd=estar, capture_output=True, text=True, check=False)
            answer = re.search(r"^([A-Z ]+): [0-9]+ values agree", done.stdout, re.MULTILINE)
            return answer[1] if answer else done.stderr[-180:]

        def notices_an_edit() -> bool:
            with (folder / "inputs" / "readings.csv").open("ab") as file:
                file.write(b"001;90;91\n")
            return "changed: inputs/readings.csv" in verify(folder).problems

        checks = [
            equal("Exit status of ramgt report", 0, report),
            equal("results.json is the one checked above", True, has_the_same_results),
            equal("A PDF is written", True, lambda: _is_pdf(folder / "report.pdf")),
            equal("Differences that verify finds", 0, differences),
            equal("It notices a row added to the stored data", True, notices_an_edit),
            near("Arms from the package's XPORT file", case["arms"], arms_in_xport, 1e-5),
            *([equal("The answer of reanalysis.R", "AGREES", reanalysis)] if rscript else []),
        ]
    return Requirement(
        "The workflow, the result folder and the package",
        "The installed command takes the same synthetic raw file to a result folder that can be "
        f"verified and packaged.{'' if rscript else ' R is absent, so reanalysis.R was not run.'}",
        "The documented behaviour of ramgt report, verify and package.",
        checks,
    )


def _is_pdf(path: Path) -> bool:
    content = path.read_bytes()
    return content.startswith(b"%PDF-") and content.rstrip().endswith(b"%%EOF")


def _differences(case: Case) -> list[list[float]]:
    """Evenly spaced round each subject's mean, and scaled to the sum of squares."""
    steps = [[j - (count - 1) / 2 for j in range(count)] for count in case["counts"]]
    scale = math.sqrt(case["sse"] / sum(step**2 for subject in steps for step in subject))
    return [
        [mean + scale * step for step in subject]
        for mean, subject in zip(case["means"], steps, strict=True)
    ]


def _readings(case: Case) -> str:
    rows = [
        f"{number:03};{75 + 2 * j + difference:.11f};{75 + 2 * j}".replace(".", ",")
        for number, subject in enumerate(_differences(case), start=1)
        for j, difference in enumerate(subject)
    ]
    return "\n".join(["Subject;SpO2;SaO2", *rows, *_LEFT_OUT, ""])


def _write_study(folder: Path, readings: str, settings: str = _STUDY) -> Path:
    (folder / "readings.csv").write_bytes(readings.encode())
    (folder / "qualification.yaml").write_bytes(settings.encode())
    return folder / "qualification.yaml"


def analysed(readings: str, settings: str = _STUDY) -> str:
    """The text of results.json."""
    with tempfile.TemporaryDirectory() as scratch:
        study = load_study(_write_study(Path(scratch), readings, settings))
        return analyse(study, read_intake(study)).to_json()


def read_files(files: Mapping[str, bytes], settings: str) -> pd.DataFrame:
    """The pairs that these files give."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in {**files, "qualification.yaml": settings.encode()}.items():
            Path(scratch, name).write_bytes(content)
        return read_intake(load_study(Path(scratch, "qualification.yaml"))).pairs


def value_at(place: str, results: Callable[[], Any]) -> Callable[[], Any]:
    """`place` is a path into results.json, such as comparisons.0.arms."""

    def observe() -> Any:
        value = results()
        for key in place.split("."):
            value = value[int(key) if key.isdecimal() else key]
        return value

    return observe


def _refuses_a_typo(case: Case) -> bool:
    try:
        analysed(_readings(case).replace("002;NA;", "002;9o;"))
    except InputError as error:
        return "9o" in str(error)
    return False


def _limits_of_agreement(subjects: list[list[float]]) -> tuple[float, float, float]:
    everything = [difference for subject in subjects for difference in subject]
    n, total, bias = len(subjects), len(everything), statistics.fmean(everything)
    between = sum(len(s) * (statistics.fmean(s) - bias) ** 2 for s in subjects) / (n - 1)
    within = sum(len(s) * statistics.pvariance(s) for s in subjects) / (total - n)
    divisor = (total**2 - sum(len(s) ** 2 for s in subjects)) / ((n - 1) * total)
    sd = math.sqrt(within + max(0, (between - within) / divisor))
    return bias, bias - 1.96 * sd, bias + 1.96 * sd
