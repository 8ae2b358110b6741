"""Synthetic, lifelike studies for the checks of interim data."""

import numpy as np
import pandas as pd

from ramgt.simulation import lifelike
from tests.benchmarks.bench_page_one import lifelike_table


def clean(subjects=24, seed=0, mix="lifelike_usual", arms=2.0):
    table = lifelike_table(np.random.default_rng(seed), subjects, lifelike.MIXES[mix], arms)
    seconds = pd.to_timedelta(40 * table["Sample"], unit="s")
    times = (pd.Timestamp("2030-01-14 09:00") + seconds).dt.strftime("%H:%M:%S")
    return table.assign(Time=times, Age=20 + table.index // lifelike.PAIRS)


def at(table, subject, sample):
    return table.index[(table["Subject"] == subject) & (table["Sample"] == sample)][0]


def with_faults():
    """The table, and the code, subject and sample of each query that it should get."""
    table = clean()

    def put(subject, sample, **cells):
        table.loc[at(table, subject, sample), list(cells)] = list(cells.values())

    put("S1", 6, SaO2=39.2)
    put("S2", 10, SpO2=table["SpO2"][at(table, "S2", 10)] - 18)
    put("S3", 7, Sample=6)
    put("S5", 12, Time="08:08:00")
    put("S6", 3, Time="11:02:00")
    put("S7", 1, Sex="male")
    put("S8", 9, Age=72)
    put("S9", 20, MST=8)
    table.loc[table["Subject"] == "S12", "ITA"] = 55.0
    both = ["SpO2", "SaO2"]
    table.loc[table["Subject"] == "S14", both] = table.loc[table["Subject"] == "S13", both].values
    put("S15", 4, SpO2=np.nan)
    put("S16", 5, SaO2=np.nan)
    twice = table.loc[[at(table, "S17", 8)]]
    table = pd.concat([table.drop(at(table, "S4", 15)), twice]).sort_index(kind="stable")
    return table.reset_index(drop=True), {
        ("off_plateau", "S1", "6"),
        ("off_plateau", "S2", "10"),
        ("sample_repeated", "S3", "6"),
        ("sample_skipped", "S4", "16"),
        ("time_out_of_order", "S5", "12"),
        ("time_out_of_order", "S6", "3"),
        ("sex_changes", "S7", "1"),
        ("age_changes", "S8", "9"),
        ("mst_changes", "S9", "20"),
        ("skin_tones_disagree", "S12", "1"),
        ("copied", "S14", "1"),
        ("blood_without_reading", "S15", "4"),
        ("reading_without_blood", "S16", "5"),
        ("copied", "S17", "8"),
    }
