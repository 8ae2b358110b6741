"""Reads a study's plain wide CSV, column of differences or summary."""

import numpy as np
import pandas as pd

from ramgt.errors import InputError
from ramgt.intake import record as r
from ramgt.intake.store import no_pairs
from ramgt.study import Study
from ramgt.study.data_settings import listed


def read_intake(study: Study) -> r.Intake:
    settings = study.settings
    if settings.summary:
        total = sum(settings.summary.counts)
        fate = r.FateCount(fate=r.INCLUDED, description="Included", pairs=total)
        source = r.ComparisonSource(
            device="Device", reference=None, rows_read=total, fates=[fate], duplicates=0
        )
        return r.Intake(
            r.IntakeRecord(files=[], columns=[], comparisons=[source], warnings=[]), no_pairs()
        )
    file = study.data_files()[0]
    name = study.portable_names()[file]
    table = pd.read_csv(study.folder / file, dtype=str, keep_default_na=False)
    choices = []

    def find(role, *usual):
        given = getattr(settings.columns, role)
        found = listed(given) or [c for c in table if c.casefold() in (role, *usual)][:1]
        if any(c not in table for c in found):
            raise InputError(f"{file}: there is no column {given!r}.")
        choices.extend(r.ColumnChoice(role=role, column=c, found_by_name=not given) for c in found)
        return found

    def number(column):
        return pd.to_numeric(table[column], errors="coerce").astype(float)

    subject, devices, reference = (
        find("subject", "id"),
        find("device", "spo2"),
        find("reference", "sao2"),
    )
    differences = [] if devices else find("difference")
    if not subject or not (differences or (devices and reference)):
        raise InputError(f"{file}: name the subject, device and reference under `columns`.")
    extra = {role: number(c) for role in ("mst", "ita", "ita_forehead", "age") for c in find(role)}
    extra |= {role: table[c] for role in ("race", "ethnicity") for c in find(role)}
    extra |= {"sex": table[c].replace({"F": "female", "M": "male"}) for c in find("sex")}
    extra |= {"dark": table[c].str.lower().isin(["1", "yes"]).astype(float) for c in find("dark")}
    extra |= {
        r.SUBGROUP_PREFIX + g: table[g] if g in table else extra[g] for g in settings.subgroups
    }
    frames, sources = [], []
    for index, column in enumerate(devices or differences):
        x = number(column) if devices else np.nan
        y = number(reference[0]) if devices else np.nan
        d = (x - y).round(10) if devices else number(column)
        low, high = study.range or (-np.inf, np.inf)
        fate = np.where(
            d.isna(), r.MISSING_DEVICE, np.where((y < low) | (y > high), r.OUT_OF_RANGE, r.INCLUDED)
        )
        frames.append(
            pd.DataFrame(
                {
                    "comparison": index,
                    "subject": table[subject[0]],
                    "device": x,
                    "reference": y,
                    "difference": d,
                    "file": name,
                    "sheet": "",
                    "row": table.index + 2,
                    "fate": fate,
                    "reason": "",
                    "duplicate": table.duplicated(),
                    **extra,
                }
            )
        )
        fates = [
            r.FateCount(fate=f, description=f.replace("_", " ").capitalize(), pairs=n)
            for f, n in frames[-1].fate.value_counts().items()
        ]
        sources.append(
            r.ComparisonSource(
                device=column,
                reference=reference[0] if devices else None,
                rows_read=len(table),
                fates=fates,
                duplicates=int(table.duplicated().sum()),
            )
        )
    files = [r.SourceFile(name=name, sheet=None, role="readings", rows_read=len(table), notes=[])]
    record = r.IntakeRecord(files=files, columns=choices, comparisons=sources, warnings=[])
    return r.Intake(record, pd.concat(frames, ignore_index=True))
