"""How often page one passes a device at the margin, and how often it troubles a good one.

The studies are synthetic and lifelike, have three skin cohorts, and are judged under fda-2013.
Add --whole for five times as many of them.
"""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

import ramgt
from ramgt.analysis import outcome
from ramgt.analysis.claim import claims_of
from ramgt.analysis.demographics import with_dark_subjects
from ramgt.analysis.judge import judge
from ramgt.intake import read_intake
from ramgt.simulation import lifelike
from ramgt.study import load_study
from tests.benchmarks.timing import show

RUNS = {12: 1000, 24: 500, 150: 200}
"""By subjects: the studies at the margin. There are a fifth as many good ones."""
STANDARD = {"standard": "fda-2013", "darkly_pigmented": {"mst_at_least": 8}}


def lifelike_table(random, subjects, mix, arms, lost=0.0):
    """`lost` is the share of the plateaus on which the device gives no reading."""
    shown, references = lifelike.draw_study(random, subjects, mix, arms)
    shown[random.uniform(size=shown.shape[:2]) < lost] = np.nan
    cohort = np.arange(subjects) % 3
    people = {
        "Subject": [f"S{number + 1}" for number in range(subjects)],
        "MST": np.array([2, 6, 9])[cohort],
        "ITA": (np.array([45, 0, -55])[cohort] + random.normal(0, 5, subjects)).round(1),
        "Sex": np.array(["female", "male"])[np.arange(subjects) // 3 % 2],
    }
    table = pd.DataFrame({name: np.repeat(one, lifelike.PAIRS) for name, one in people.items()})
    samples = table.index % lifelike.PAIRS + 1
    return table.assign(Sample=samples, SpO2=shown.ravel(), SaO2=references.ravel())


def page_one(table, folder):
    """The outcome as `analyze` gives it, without the parts of the results that it does not read."""
    table.to_csv(folder / "data.csv", index=False)
    study = load_study(folder / "data.csv", STANDARD)
    intake = with_dark_subjects(read_intake(study), study)
    return outcome.outcome_of([judge(intake, claim) for claim in claims_of(study, intake)])


def shares(subjects, mix, arms, runs, lost=0.0):
    """Of the studies: `passed` by the generalized test, `clean`, with `any` concern, or each."""
    counts, random = Counter(), np.random.default_rng(subjects)
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(runs):
            table = lifelike_table(random, subjects, mix, arms, lost)
            read = table.dropna()
            summary = ramgt.Summary.from_differences(read["SpO2"] - read["SaO2"], read["Subject"])
            if (passed := ramgt.generalized_test(summary, margin=3).pvalue < 0.05) or lost:
                found = page_one(table, Path(folder))
                codes = {concern.code for concern in found.concerns}
                counts.update(codes, passed=passed, clean=found.is_clear, any=bool(codes))
    return Counter({name: count / runs for name, count in counts.items()})


def cost_of_choices():
    """The CPU time of `analyze` with five choices, over that with none."""
    random = np.random.default_rng(1)
    table = lifelike_table(random, 150, lifelike.MIXES["lifelike_usual"], 1.7)
    table["Lot"] = np.where(table.index % 50 == 0, "B", "A")
    table["Note"] = np.where(table.index % 70 == 1, "Odd", "")
    five = {
        "exclude": [{"subject": "S7", "reason": "Withdrew"}],
        "only": {"Lot": "A"},
        "not_data": ["Odd"],
        "last_row": len(table) - 23,
        "margin": 3.5,
    }
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder) / "data.csv", index=False)

        def seconds(keys):
            start = time.process_time()
            ramgt.analyze(path, standard="fda-2025-draft", **keys)
            return time.process_time() - start

        rounds = [(seconds(five), seconds({})) for _ in range(4)]
    return min(first for first, _ in rounds) / min(second for _, second in rounds)


def run():
    times = 5 if "--whole" in sys.argv else 1
    show("Five choices over none, 150 subjects", cost_of_choices(), "times", at_most=2)
    for name, mix in lifelike.MIXES.items():
        for subjects in RUNS:
            runs = times * RUNS[subjects]
            for own, words in ((mix, ""), (lifelike.mix_called(name, 0), ", no growth")):
                found = shares(subjects, own, 3, runs)
                what = f"{name}, {subjects}{words}: clean at Arms 3"
                show(what, 100 * found["clean"], f"% (test {found['passed']:.1%})", at_most=7.5)
            found = shares(subjects, mix, 1.7, runs // 5, lost=0.015)
            show(f"{name}, {subjects}: a concern at Arms 1.7", 100 * found["any"], "%", at_most=8)
    for subjects, runs in {12: 400, 24: 200, 150: 50}.items():
        found = shares(subjects, lifelike.MIXES["lifelike_usual"], 2, times * runs)
        lost = found["passed"] - found["clean"]
        show(f"Power lost at Arms 2, {subjects} subjects", 100 * lost, "%", at_most=3)


if __name__ == "__main__":
    run()
