"""What should stay the same for a subject, and the two measures of skin tone."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ramgt import numbers
from ramgt.analysis.thresholds import DARK_ITA, LIGHT_ITA
from ramgt.intake.cells import group_codes
from ramgt.intake.columns.roles import Label
from ramgt.intake.findings import quote
from ramgt.intake.pairs.covariate_scales import SCALES, without_missing
from ramgt.interim.reading import Interim, named_from, split_by
from ramgt.interim.results import Query
from ramgt.study.standards import DEFAULT_COHORTS

_TRAITS = {
    "sex": ("sex", 0),
    "race": ("race", 0),
    "ethnicity": ("ethnicity", 0),
    "dark": ("answer on dark skin", 0),
    "age": ("age", 1),
    "mst": ("Monk Skin Tone", 1),
    "ita": ("ITA", 15),
    "ita_forehead": ("ITA at the forehead", 15),
}
"""Each with its name, and by how much it may differ when it is taken again."""


def changed_traits(data: Interim) -> Iterator[Query]:
    joined, row = data.rows.joined, data.pairing.row
    people = group_codes(data.pairing.comparison, data.rows.subjects.codes[row])
    for role, (name, leeway) in _TRAITS.items():
        if not (label := _label(data, role)) or role not in data.pairs:
            continue
        written, values = joined.cells(label).take(row), _values(data, role, label)
        known = data.is_open & ~np.isnan(values) & ~written.blank
        sittings = split_by(data.sittings, known)
        # Some labs measure the skin, or work out the age, anew for each sample.
        varied = sum(len(set(values[own])) > 1 for own in sittings)
        is_taken_anew = varied > max(2, len(sittings) / 2)
        if is_taken_anew and not leeway:
            continue
        for own in split_by(people, known):
            counts = Counter(values[own].tolist())
            usual = int(own[values[own] == counts.most_common(1)[0][0]][0])
            is_again = is_taken_anew | (data.sittings[own] != data.sittings[usual])
            odd = own[np.abs(values[own] - values[usual]) > np.where(is_again, leeway, 0)]
            for pair in odd[np.unique(values[odd], return_index=True)[1]].tolist():
                place, more = joined.place(label, int(row[pair])), counts[values[pair]] - 1
                other = named_from(place, joined.place(label, int(row[usual])))
                also = f" and in {numbers.count(more, 'more sample')}" if more else ""
                yield data.query(
                    f"{role}_changes",
                    pair,
                    f"the {name} is {quote(written[pair])} here{also}, but "
                    f"{quote(written[usual])} in {other}. Correct it, or the subject's id.",
                    place,
                )


def _label(data: Interim, role: str) -> Label | None:
    labels = data.rows.layout.labels
    return labels.get(role) or (labels.get("l_star") if role == "ita" else None)


def _values(data: Interim, role: str, label: Label) -> np.ndarray:
    if role in ("mst", "dark"):  # the pairs have the first visit's throughout
        missing = data.study.settings.missing
        cells = without_missing(data.rows.joined.cells(label), missing)
        return np.asarray(SCALES[role].read(cells, missing)[0][data.pairing.row])
    column = data.pairs[role]
    if role in SCALES:
        return column.to_numpy(float)
    return np.where(column == "", np.nan, pd.factorize(column)[0])


def skin_contradictions(data: Interim) -> Iterator[Query]:
    """The lightest cohort with a dark ITA, or the darkest with a light one."""
    pairs = data.pairs[data.is_open]
    roles = [role for role in ("ita_forehead", "ita") if role in pairs and "mst" in pairs]
    asked = set()
    for role in roles:
        # A single odd cell is queried as a change.
        medians = pairs.groupby("subject")[["mst", role]].transform("median")
        tones, angles = medians["mst"], medians[role]
        is_odd = (tones <= DEFAULT_COHORTS[0][1]) & (angles <= DARK_ITA)
        is_odd |= (tones >= DEFAULT_COHORTS[-1][0]) & (angles >= LIGHT_ITA)
        label = _label(data, role) or data.rows.layout.labels["mst"]
        for pair in pairs.index[is_odd].tolist():
            if data.subjects[pair] not in asked:
                asked.add(data.subjects[pair])
                kinds = ("light", "dark") if angles[pair] < 0 else ("dark", "light")
                yield data.query(
                    "skin_tones_disagree",
                    pair,
                    f"Monk Skin Tone {tones[pair]:g} is {kinds[0]} skin, but an {_TRAITS[role][0]} "
                    f"of {numbers.fixed(angles[pair], 0)}° is {kinds[1]} skin. Check both, and the "
                    "ITA's sign.",
                    data.rows.joined.place(label, int(data.pairing.row[pair])),
                )
