import pytest

from tests.app.driving import NO_BROWSER, chromium, find_chromium, new_tab
from tests.pipeline.helpers import write_study

PLANNED = "synthetic: true\ndata: readings.csv\nmargin: 3\ntest: generalized\n"


@pytest.fixture(scope="package")
def browser():
    if find_chromium() is None:
        pytest.skip(NO_BROWSER)
    with chromium() as launched:
        yield launched.new_context()


@pytest.fixture
def open_tab(browser, served):
    """Opens tabs. Afterwards, none may have had an error or asked another site for anything."""
    tabs, own = [], served[1].removeprefix("http")

    def opened(place=""):
        tabs.append(new_tab(browser, f"{served[1]}#{place}"))
        return tabs[-1]

    yield opened
    allowed = ("data:", f"http{own}", f"ws{own}")
    for tab in tabs:
        tab.close()
    assert [url for tab in tabs for url in tab.requested if not url.startswith(allowed)] == []
    assert [error for tab in tabs for error in tab.errors] == []


@pytest.fixture
def study(served, request):
    """Writes a small study with a plan. Gives its file, and the place of its plan."""

    def written(more="", readings=None):
        home = served[0] / request.node.name[5:40]
        path = write_study(home, "study", PLANNED + more)
        if readings:
            (home / "readings.csv").write_text(readings)
        return path, f"study={home.name}/study.yaml&step=plan"

    return written
