"""From a stored number to its pairs, and from a pair to its cells."""

import re
import shutil
from types import SimpleNamespace

import numpy as np
import pytest

from ramgt.analysis.terms import each_comparison
from ramgt.app.arrivals import examples
from ramgt.app.pair_groups import group_tables
from ramgt.app.steps import audit, tracing
from ramgt.intake import load_intake
from tests.app.without_browser import do, drawn, opened
from tests.helpers import analysed_file
from tests.pipeline.helpers import build


@pytest.mark.parametrize("name", ["every-claim", "cerebral"])
def test_each_row_of_a_table_leads_to_exactly_its_pairs(name):
    study = analysed_file(examples()[name][0])
    for terms in each_comparison(study.results):
        for condition in [one.condition for one in terms.comparison.conditions] or [""]:
            tables = group_tables(terms, study.pairs, condition)
            assert "Reference" in tables
            for group in (group for groups in tables.values() for group in groups):
                errors = study.pairs.loc[group.pairs(), "difference"]
                assert f"{len(errors):,}" == group.cells["Pairs"], group.key
                if len(errors) and "Bias" in group.cells:
                    shown = float(group.cells["Bias"].replace("−", "-"))
                    assert errors.mean() == pytest.approx(shown, abs=0.0051), group.key


def test_a_verified_folder_is_offered_in_a_sandbox_and_compared(page, monkeypatch):
    path = opened(page, "data: readings.csv\n")
    build(path, page.folder.root / "earlier", margin=2)
    build(path, page.folder.root / "results")
    found = SimpleNamespace(problems=[], unchecked=[], headline="Verified", answer="verified")
    vars(found).update(files=1, numbers=1, fingerprint="f", details=list)
    monkeypatch.setattr(audit, "verify", lambda folder: found)  # the real one renders a report
    shown = drawn(page, "audit", is_unfolded=True, compared="earlier/study")
    assert "Download the PDF" in shown and 'sandbox=""' in shown and " older" not in shown
    assert "What changed from earlier/study" in shown
    do(page, "set_value", at=["margin"], value="1")
    shown = drawn(page, "audit")
    assert "Download the older PDF" in shown and "package" not in shown


def test_a_pair_from_logs_is_traced_to_the_rows_that_gave_its_reading(page):
    source = examples()["lab-day"][0]
    home = shutil.copytree(source.parent, page.folder.root / "day")
    folder = build(home / source.name, home / "results").destination
    pairs = load_intake(folder).pairs
    at = pairs.index[pairs["fate"] == "included"][0]
    page.choices = {"pair": str(at)}
    tracing.view(page, folder)
    page.background.stop()  # waits for the pairs to be read
    words, *grids = str(tracing.view(page, folder)).split('class="sheet"')
    runs, _, log = (re.findall(r"<mark>(.*?)</mark>", grid) for grid in grids)
    assert np.mean([float(text) for text in runs]) == pytest.approx(pairs["reference"][at])
    assert np.mean([float(text) for text in log]) == pytest.approx(pairs["device"][at])
    assert "window from 5 s up to 15 s" in words and "clock is 0 s" in words
