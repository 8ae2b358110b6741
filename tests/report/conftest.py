import re
from contextlib import nullcontext

import pytest

from ramgt.figures import draw_figures
from ramgt.report import writer
from tests.helpers import example
from tests.report.helpers import printed


@pytest.fixture(scope="session")
def passing():
    return example("synthetic-pass")


@pytest.fixture(scope="session")
def paper():
    return example("bai-2019")


@pytest.fixture(scope="session")
def paper_folder(paper, tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    draw_figures(paper.results, paper.pairs, folder / "figures")
    return folder


@pytest.fixture
def words_of(monkeypatch, paper_folder):
    """The text of a study's HTML report, round another study's figures. No other form is made."""
    monkeypatch.setattr(writer, "write_pdf", lambda *_: None)
    monkeypatch.setattr(writer, "meanwhile", nullcontext)

    def render(study):
        html = printed(study, paper_folder).html.split("<body>")[1].replace("&#39;", "'")
        return " ".join(
            re.sub(r"</?(b|i|a)\b[^>]*>", "", re.sub("</t[dh]><t[dh][^>]*>", " ", html)).split()
        )

    return render
