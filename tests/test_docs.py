"""The manual's worked examples give what it shows, and its reference leaves nothing out."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
import yaml
from typer.testing import CliRunner

from docs.scripts import reference
from ramgt.analysis.results import Comparison, Endpoint, Results, StudyOutcome
from ramgt.audit.package import package
from ramgt.cli.app import app
from ramgt.report.words import describe
from ramgt.simulation.scenario_file import ScenarioFile
from ramgt.study import StudyFile, load_study
from ramgt.study.loading import read_plan
from ramgt.study.standards import Standard
from tests.helpers import analysed, analysed_file, readings

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "config" / "examples"
MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "config" / "README.md", *MANUAL]


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)


def run(block):
    """What the block's last line prints. ramgt runs in this process, which has its imports."""
    for line in block.replace("\\\n", "").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if program == "ramgt":
            done = CliRunner().invoke(app, arguments, catch_exceptions=False)
        else:
            subprocess.run([program, *arguments], check=True)
    return done


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(EXAMPLES / "synthetic-pass.csv", "readings.csv")
    return tmp_path


def with_study_file(folder, text):
    (folder / "study.yaml").write_text(text, encoding="utf-8")
    return analysed_file(folder / "study.yaml")


def endpoints(study):
    return {endpoint.code: endpoint.status for endpoint in study.first.outcome.endpoints}


def test_the_first_report_is_written_and_its_edited_copy_fails(folder, with_shared_server):
    shutil.copytree(EXAMPLES, "config/examples", ignore=shutil.ignore_patterns("*.yaml", "lab-day"))
    assert "results/readings/report.pdf" in run(blocks("index.md", "sh")[1]).stdout
    verified = run(blocks("audit.md", "sh")[0])
    assert verified.exit_code == 1
    assert verified.stdout.startswith(blocks("audit.md", "text")[0])


def test_the_pass_to_be_wary_of(folder):
    shutil.copy(EXAMPLES / "synthetic-fail.csv", folder)
    study = with_study_file(folder, blocks("verdict.md", "yaml")[0])
    assert blocks("verdict.md", "text")[0] in describe(study.results)


def test_the_sample_size_the_analysis_plan_and_the_check(folder):
    size, *_, check = blocks("planning.md", "sh")
    table, needed = blocks("planning.md", "text")
    assert table in run(size).stdout
    (folder / "protocol.yaml").write_text(blocks("planning.md", "yaml")[0], encoding="utf-8")
    assert read_plan(folder / "protocol.yaml").sample_size.pairs == 24
    assert needed in run(check).stdout
    assert (folder / "queries.xlsx").exists()


def test_the_lab_day_goes_from_its_logs_to_the_sponsors_study(folder):
    shutil.copytree(EXAMPLES / "lab-day", folder, dirs_exist_ok=True)
    first, offset, exclusion, _ = blocks("inputs.md", "yaml")
    assert blocks("inputs.md", "text")[0] in describe(with_study_file(folder, first).results)
    sponsors = "".join(blocks("package.md", "yaml"))
    finished = with_study_file(folder, first + offset + exclusion + sponsors)
    assert not finished.results.comparisons[1].outcome.concerns
    assert (finished.pairs.fate == "excluded").sum() == 2
    assert [one.name for one in finished.results.analyses] == ["From 80 up", "Later window"]


def test_the_package_holds_the_files_that_are_listed(tmp_path):
    stored = ROOT / "tests" / "audit" / "released" / "0.2.0" / "from-logs"
    written = {path.name for path in package(stored, tmp_path / "out", format="estar")}
    listed = set(re.findall(r"^\| `(\w+\.\w+)`", text_of("package.md"), re.MULTILINE))
    assert len(listed) > 5
    assert listed <= written


def test_the_hospitals_extract(folder):
    pairs = readings(subjects=6, pairs=4)
    stays, times = "stay of " + pairs.Subject, pd.date_range("2030-01-13", periods=24, freq="h")

    def long(ids, at, **values):
        rows = ({**ids, "charttime": at, "label": k, "valuenum": v} for k, v in values.items())
        return pd.concat(map(pd.DataFrame, rows)).sort_values("charttime")

    long({"stay_id": stays}, times, SaO2=pairs.SaO2, pH=7.4).to_csv("labs.csv.gz", index=False)
    vitals = long({"stay_id": stays}, times + pd.Timedelta("3min"), SpO2=pairs.SpO2, HR=60)
    vitals[vitals.stay_id != "stay of S6"].to_csv("vitals.csv.gz", index=False)
    people = pd.DataFrame({"stay_id": stays, "patient_id": pairs.Subject}).drop_duplicates()
    people.to_csv("stays.csv", index=False)
    study = with_study_file(folder, blocks("inputs.md", "yaml")[-1])
    assert study.first.pairs == 20
    assert study.first.bias == pytest.approx((pairs.SpO2 - pairs.SaO2)[:20].mean())


def test_the_example_of_a_users_standard(folder):
    (folder / "house-rules.yaml").write_text(blocks("claims.md", "yaml")[0], encoding="utf-8")
    study = with_study_file(folder, "data: readings.csv\nstandard: house-rules.yaml")
    assert [item.status for item in study.first.checklist] == ["met", "not met", "met"]


@pytest.mark.parametrize(
    ("block", "data", "codes"),
    [
        (1, "every-claim", {"arms_under:motion", "pulse_rate:motion", "comparator_ratio:motion"}),
        (3, "cerebral", {"arms", "trend_arms"}),
    ],
)
def test_the_further_claims_have_their_endpoints(folder, block, data, codes):
    shutil.copy(EXAMPLES / data / "readings.csv", folder)
    assert codes <= endpoints(with_study_file(folder, blocks("claims.md", "yaml")[block])).keys()


def test_each_sensor_has_its_margin_and_patients_their_range(folder):
    table = readings().rename(columns={"SpO2": "Finger"})
    table = table.assign(Ear=readings(seed=2).SpO2, **{"ITA finger": 20, "ITA ear": 10})
    keys = yaml.safe_load("".join(blocks("claims.md", "yaml")[2::2]))
    found = analysed(folder, table, standard="fda-2013", **keys).results.comparisons
    assert [(one.margin, one.range.low) for one in found] == [(3, 80), (3.5, 80)]


def test_the_common_keys_and_the_scenario_load(folder):
    (folder / "people.csv").touch()
    (folder / "study.yaml").write_text(blocks("study-file.md", "yaml")[0], encoding="utf-8")
    settings = load_study(folder / "study.yaml").settings
    assert (settings.exclude[0].subject, settings.report.revision) == (["007"], "1.10")
    [entry] = ScenarioFile(**yaml.safe_load(blocks("behaviour.md", "yaml")[0])).scenarios
    assert len(list(entry.expand())) == 4


def test_every_key_has_a_description():
    read = [m for top in (StudyFile, Standard, ScenarioFile) for m in reference.models_under(top)]
    lacking = [
        f"{model.__name__}.{name}"
        for model in [*read, Results, Comparison, StudyOutcome, Endpoint]
        for name in reference.fields_of(model)
        if not reference.description(model, name)
    ]
    assert len(read) > 20
    assert lacking == []


def test_every_command_and_option_has_a_description():
    for name, command in reference.all_commands().items():
        assert command.help, name
        assert [one.name for one in command.params if not one.help] == [], name


# How the code names a concern: in a Notice or an Undoing, or to one of the functions that make one.
RAISED = re.compile(
    r"(?:\bcode=|\bcode: str = |\b_CODE = |(?:\.concern|\.doubts|_notice|_warn_of_record)\()"
    r'\s*"(\w+)"'
    r'|^ {8}"(\w+_above_margin)": ',
    re.MULTILINE,
)
WARNINGS = {"rows_below_last_row", "saturation_by_name"}


def test_every_concern_has_a_description_and_none_is_stale():
    sources = [
        *(ROOT / "ramgt" / "intake").rglob("*.py"),
        *(ROOT / "ramgt" / "analysis" / "checks").glob("*.py"),
        *(ROOT / "ramgt" / "analysis" / name for name in ("undone.py", "choices.py")),
    ]
    found = (RAISED.findall(path.read_text(encoding="utf-8")) for path in sources)
    raised = {"".join(groups) for matches in found for groups in matches}
    described = {code for codes in reference.concerns_by_heading().values() for code in codes}
    assert raised - WARNINGS == described


def test_the_manual_stays_short():
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in MANUAL) <= 20_000


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = re.sub(
        r"```.*?```|`[^`\n]*`", "code", page.read_text(encoding="utf-8"), flags=re.DOTALL
    )
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings
            ]
