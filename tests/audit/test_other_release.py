"""What the rule for other releases lets pass, and what it does not. Each folder is resealed."""

import copy
import functools
import itertools
import json
import shutil

import pytest

from ramgt.archive.manifest import read_manifest
from ramgt.audit.examination import remaking, verdicts
from ramgt.audit.examination.stored_values import Matching
from ramgt.audit.examination.verification import Examination, Verification
from tests.audit.helpers import FORMAT_1, RELEASED, edit_json, reseal
from tests.pipeline.helpers import lasting_folder

SOURCE = RELEASED / "0.2.0" / "standard-and-exclusions"
RUN_STAGE = remaking.run_stage
_REMADE = {}


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SOURCE, tmp_path / "sent")


@pytest.fixture
def examine(folder, tmp_path, monkeypatch):
    """The stages run once for all the tests, which leave the inputs alone."""
    scratch = (tmp_path / str(number) for number in itertools.count())

    def replay(stage, job, versions):
        if stage not in _REMADE:
            kept = lasting_folder()
            written = RUN_STAGE(stage, job, versions)
            _REMADE[stage] = {n: shutil.copyfile(path, kept / n) for n, path in written.items()}
        return _REMADE[stage]

    def examine(change=None, **versions):
        if change:
            edit_json(folder / "results.json", lambda results: change(results["comparisons"][0]))
        reseal(folder, **versions)
        return remaking.examine(folder, next(scratch))

    monkeypatch.setattr(remaking, "run_stage", replay)
    return examine


def endpoint(comparison, status):
    return next(one for one in comparison["outcome"]["endpoints"] if one["status"] == status)


def passed(comparison):
    """With the outcome that is left once the failed endpoint is dealt with."""
    comparison["outcome"]["status"] = "incomplete"


def swap_labels(rows):
    rows[0]["label"], rows[1]["label"] = rows[1]["label"], rows[0]["label"]


FORGERIES = {
    "a verdict": lambda c: c.update(equivalent=not c["equivalent"]),
    "a count": lambda c: c.update(pairs=c["pairs"] + 1),
    "a number blanked": lambda c: c.update(arms=None),
    "no number": lambda c: c.update(arms=float("nan")),
    "a number as text": lambda c: c["accuracy"][0].update(arms="0.1"),
    "a device": lambda c: c.update(device="another"),
    "a key dropped": lambda c: c.pop("zou_limits"),
    "a key invented": lambda c: c.update(corrected_arms=0.5),
    "a subject dropped": lambda c: c["by_subject"].pop(),
    "a band invented": lambda c: c["accuracy"].append(c["accuracy"][0] | {"label": "60 to <70"}),
    "a band moved": lambda c: c["accuracy"][0].update(label="60 to <80"),
    "bands swapped": lambda c: swap_labels(c["accuracy"]),
    "a criterion": lambda c: [
        item.update(status="met") for item in c["checklist"] if item["observed"]
    ],
    "the outcome": lambda c: c["outcome"].update(status="met"),
    "a failure met": lambda c: (endpoint(c, "not_met").update(status="met"), passed(c)),
    "a bound": lambda c: (endpoint(c, "not_met").update(status="met", bound=9.0), passed(c)),
    "a relation": lambda c: (
        endpoint(c, "not_met").update(status="met", relation="at_least"),
        passed(c),
    ),
    "a failure blanked": lambda c: (
        endpoint(c, "not_met").update(status="cannot_be_assessed", limit=None),
        passed(c),
    ),
    "a failure dropped": lambda c: (
        c["outcome"]["endpoints"].remove(endpoint(c, "not_met")),
        passed(c),
    ),
    "met without a limit": lambda c: endpoint(c, "cannot_be_assessed").update(status="met"),
    "a status put back": lambda c: c["put_back"]["endpoints"][0].update(status="not_met"),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forged_fact_fails(examine, forgery):
    found = examine(FORGERIES[forgery])
    assert found.problems and all(p.startswith("differs: results.json") for p in found.problems)


def test_sentences_labels_and_order_may_differ(examine):
    def reword(comparison):
        comparison["outcome"]["headline"] = "In other words"
        comparison["accuracy"][0]["label"] = "From 70 to under 80"
        comparison["accuracy"][-1]["label"] = "Everything"
        comparison["robustness"]["checks"][0].update(finding="Otherwise.", raised=True)
        for key in ("accuracy", "checklist", "by_subject"):
            comparison[key].reverse()
        comparison["outcome"]["endpoints"].reverse()

    found = examine(reword)
    assert found.answer == "numbers_only" and "'Everything' as" in " ".join(found.remarks)


@pytest.mark.parametrize(
    ("change", "remark"),
    [
        (lambda c: c["outcome"]["concerns"].clear(), "has a new concern: Of 9 people"),
        (lambda c: c["outcome"]["concerns"][0].update(message="Fine."), "otherwise: Of 9 people"),
        (lambda c: c["accuracy"].pop(0), "results.json lacks: accuracy[70"),
        (lambda c: c.pop("outcome"), "is not met by this release; the folder lacks it"),
    ],
)
def test_what_the_folder_lacks_or_says_otherwise_is_named(examine, change, remark):
    found = examine(change)
    assert found.answer == "numbers_only" and remark in " ".join(found.remarks)


@pytest.mark.parametrize("version", ["0.0.1", "0.1.0", "99"])
def test_no_release_that_a_manifest_names_gets_a_report_verified(examine, folder, version):
    shutil.copy(FORMAT_1 / "report.pdf", folder)
    (folder / "addendum.pdf").write_text("Approved")
    found = examine(ramgt=version)
    assert found.answer == "numbers_only" and "addendum.pdf" in found.unchecked[0]
    assert found.remarks[0].startswith("Do not rely on report.pdf")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (",excluded,", ",included,"),
        ("Sensor slipped", "Protocol rule"),
        (",SYN-01,", ",SYN-02,"),
        ("fate,", "kismet,"),
        ("duplicate", "fate"),
    ],
)
def test_a_forged_listing_fails(examine, folder, old, new):
    path = folder / "pairs.csv"
    path.write_text(path.read_text().replace(old, new, 1))
    assert examine().problems[0].startswith("differs: pairs.csv")


def test_a_reason_of_ours_may_be_reworded_and_numbers_in_another_file_may_not_be_added(
    examine, folder
):
    path = folder / "pairs.csv"
    line = next(row for row in path.read_text().splitlines() if ",missing_device," in row)
    reason = line.split(",missing_device,")[1].split(",")[0]
    path.write_text(path.read_text().replace(reason, "Silent"))
    assert reason and examine().problems == []
    (folder / "corrected.json").write_text("{}")
    assert examine().problems == ["extra: corrected.json, which the analysis does not write"]


def numbers_in(content, path=()):
    if isinstance(content, dict | list):
        for key in content if isinstance(content, dict) else range(len(content)):
            yield from numbers_in(content[key], (*path, key))
    elif type(content) in (int, float):
        yield path


@pytest.mark.parametrize("source", sorted(RELEASED.glob("0.2.0/*")), ids=lambda path: path.name)
def test_every_kind_of_stored_number_is_compared(source):
    exam = Examination(source, read_manifest(source), {"ramgt"}, Verification())
    for name in {"results.json", "summary.json", "streams.json"} & exam.manifest.outputs.keys():
        honest = json.loads((source / name).read_bytes())
        kinds = {tuple(k for k in p if isinstance(k, str)): p for p in numbers_in(honest)}
        forged = copy.deepcopy(honest)
        for *parents, last in kinds.values():
            holder = functools.reduce(lambda part, key: part[key], parents, forged)
            holder[last] += 1
            places = Matching(exam).leaves(forged, honest)
            assert not all(leaf.is_same for leaf in places), (name, parents, last)
            holder[last] = functools.reduce(lambda part, key: part[key], parents, honest)[last]


def test_an_endpoint_put_back_is_excused_only_what_repeats_the_main_one():
    main = {"code": "pulse_rate", "estimate": 1.0, "limit": 2.0, "status": "met"}
    again = main | {"limit": 2.5}
    comparison = {"outcome": {"endpoints": [main]}, "put_back": {"endpoints": [again]}}
    verdicts.drop_repeats({"comparisons": [comparison]})
    assert again == {"code": "pulse_rate", "limit": 2.5}
