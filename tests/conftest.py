import gc
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

from tests.sharing import run_or_fork, shared_server

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# Laying out a PDF makes many small objects, and the default has them searched again and again.
gc.set_threshold(100_000)


def pytest_collection_modifyitems(items):
    """The slowest files go first, so that no core waits for one of them at the end."""
    slow = {"api", "app", "audit", "claims", "report", "workflow"}
    items.sort(key=lambda item: item.path.parent.name not in slow)
    gc.freeze()  # the modules, which every PDF's collection of garbage would search


@pytest.fixture(scope="session", autouse=True)
def quick_verifying():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(subprocess, "run", run_or_fork)
        yield


@pytest.fixture
def with_shared_server(monkeypatch):
    """For a test that starts the workflow from its own process."""
    for name, value in shared_server().items():
        monkeypatch.setenv(name, value)


@pytest.fixture(scope="session")
def real_data():
    """Other people's files, which are not ours to ship: read beside the checkout when there."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the third-party data files are not beside this checkout")
    return folder
