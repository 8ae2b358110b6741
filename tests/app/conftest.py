import os

import pytest

from tests.app.driving import running_app
from tests.app.without_browser import blank_page
from tests.sharing import shared_server


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """The folder and the address of a server that these tests start, on loopback."""
    folder = tmp_path_factory.mktemp("served").resolve() / "lab"
    with running_app(folder, os.environ | shared_server()) as address:
        yield folder, address
    assert not list(folder.glob(".ramgt-*")), "the server leaves no temporary files"


@pytest.fixture
def page(tmp_path):
    """A tab's state, without a server or a browser."""
    root = tmp_path.resolve() / "lab"
    root.mkdir()
    page = blank_page(root)
    yield page
    page.background.stop()
