import re
from pathlib import Path

import pytest

from ramgt.report.words import describe
from ramgt.resources import resource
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


def test_the_tutorial_gives_what_it_shows(folder):
    first, appended = blocks("tutorial.md", "yaml")
    assert blocks("tutorial.md", "text")[0] in describe(with_study_file(folder, first).results)
    assert with_study_file(folder, first + appended).first.pairs == 279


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
