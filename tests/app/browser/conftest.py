import pytest

from tests.app.driving import NO_BROWSER, SMALL_LAPTOP, chromium, find_chromium, new_tab
from tests.pipeline.helpers import write_study

PLANNED = "synthetic: true\ndata: readings.csv\nmargin: 3\ntest: generalized\n"
_START_AFRESH = """place => {
  for (const part in kept) kept[part] = {};
  for (const part of ["header", "main"]) byId(part).replaceChildren();
  notice = null;
  history.pushState({}, "", `#${place}`);
  tellView();
}"""


@pytest.fixture(scope="package")
def browser():
    if find_chromium() is None:
        pytest.skip(NO_BROWSER)
    with chromium() as launched:
        yield launched.new_context(reduced_motion="reduce")


@pytest.fixture(scope="package")
def spare_tabs():
    """To open a tab costs more than most tests do, so tabs are used again."""
    return []


@pytest.fixture
def open_tab(browser, served, spare_tabs):
    """Opens tabs. Afterwards, none may have had an error or asked another site for anything."""
    tabs, own = [], served[1].removeprefix("http")

    def opened(place=""):
        if spare_tabs:
            tab = spare_tabs.pop()
            tab.set_viewport_size(SMALL_LAPTOP)
            tab.evaluate(_START_AFRESH, place)
            tab.get_by_role("navigation").wait_for()
        else:
            tab = new_tab(browser, f"{served[1]}#{place}")
        tabs.append(tab)
        return tab

    yield opened
    allowed = ("data:", f"http{own}", f"ws{own}")
    assert [url for tab in tabs for url in tab.requested if not url.startswith(allowed)] == []
    assert [error for tab in tabs for error in tab.errors] == []
    spare_tabs += [tab for tab in tabs if not tab.is_closed()]
    for tab in spare_tabs:
        tab.evaluate("go({ study: null, step: 'sample-size' })")  # the cheapest to keep drawn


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
