import re
import shutil
from pathlib import Path

import pytest

from ramgt.report.words import describe
from ramgt.resources import resource
from ramgt.study.file_settings import FileSettings
from ramgt.study.stream_settings import Stream, StreamColumns
from tests.helpers import analysed_file

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "config" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.fixture
def folder(tmp_path):
    data = resource("config", "examples", "synthetic-pass.csv").read_bytes()
    (tmp_path / "readings.csv").write_bytes(data)
    return tmp_path


def with_study_file(folder, text):
    (folder / "readings.yaml").write_text(text, encoding="utf-8")
    return analysed_file(folder / "readings.yaml")


def test_the_tutorial_gives_what_it_shows(tmp_path):
    shutil.copytree(resource("config", "examples", "lab-day"), tmp_path, dirs_exist_ok=True)
    first, offset, sponsors = blocks("tutorial.md", "yaml")
    assert blocks("tutorial.md", "text")[0] in describe(with_study_file(tmp_path, first).results)
    finished = with_study_file(tmp_path, first + offset + sponsors)
    assert not finished.results.comparisons[1].outcome.concerns
    assert (finished.pairs.fate == "excluded").sum() == 2


def test_the_page_on_logs_names_every_key_and_its_example_runs(tmp_path):
    page = (ROOT / "docs" / "streams.md").read_text(encoding="utf-8")
    keys = {*Stream.model_fields, *StreamColumns.model_fields} - {*FileSettings.model_fields}
    assert [key for key in keys if f"`{key}`" not in page] == []
    shutil.copytree(resource("config", "examples", "lab-day"), tmp_path, dirs_exist_ok=True)
    assert with_study_file(tmp_path, blocks("streams.md", "yaml")[0]).first.subjects == 12


def test_the_example_of_a_users_standard(folder):
    (folder / "house-rules.yaml").write_text(blocks("standards.md", "yaml")[-1], encoding="utf-8")
    study = with_study_file(folder, "data: readings.csv\nstandard: house-rules.yaml")
    assert [item.status for item in study.first.checklist] == ["met", "not met", "met"]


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
