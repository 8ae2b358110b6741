import os

import pytest

from tests.app.driving import NO_BROWSER, chromium, find_chromium, new_tab, running_app
from tests.sharing import shared_server


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        pytest.skip(NO_BROWSER)
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """The folder and the address of a server that these tests start, on loopback."""
    folder = tmp_path_factory.mktemp("served").resolve() / "lab"
    with running_app(folder, os.environ | shared_server()) as address:
        yield folder, address
    assert not list(folder.glob(".ramgt-*")), "the server leaves no temporary files"


@pytest.fixture
def tab(browser, served):
    """A tab on the first screen. Afterwards, it must have asked no other site for anything."""
    page = new_tab(browser, served[1])
    if (other := page.get_by_role("button", name="Other study")).count():
        other.click()
    page.get_by_role("navigation").get_by_role("button", name="Files").click()
    page.get_by_text("Drop the study's files here").wait_for()
    yield page
    own = served[1].removeprefix("http")
    assert [
        url for url in page.requested if not url.startswith(("data:", f"http{own}", f"ws{own}"))
    ] == []
    assert page.errors == []
    page.close()
