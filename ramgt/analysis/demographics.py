"""Who was studied. Each subject counts once, however many pairs and devices there are."""

from collections import Counter
from dataclasses import replace
from typing import Any

import pandas as pd

from ramgt.analysis import thresholds
from ramgt.analysis.accuracy import level_order
from ramgt.analysis.cohorts import NOT_RECORDED, cohort_masks, cohorts_of, skin_groups
from ramgt.analysis.results import Demographics, Level, Spread
from ramgt.analysis.results.people import (
    Disposition,
    Enrolment,
    Flow,
    NotAnalysed,
    Person,
    StatusCount,
)
from ramgt.analysis.sample import Floats
from ramgt.errors import InputError
from ramgt.intake.cells.ids import NOT_A_PERSON
from ramgt.intake.pairs.units import YEARS, age_unit_of
from ramgt.intake.pairs.unpaired import UNSELECTED_COUNT
from ramgt.intake.record import INCLUDED, NOT_SELECTED, Intake, Standing
from ramgt.study.model import Study
from ramgt.study.stored import WHOLE_STUDY

EVERYONE = "Everyone"

_WORDS = {"sex": "Sex", "race": "Race", "ethnicity": "Ethnicity"}
_MEASURES = {
    "age": "Age ({age_unit})",
    "ita": "ITA, {site} (°)",
    "ita_forehead": "ITA, forehead (°)",
}


def mark_dark_subjects(pairs: pd.DataFrame, study: Study) -> pd.DataFrame:
    """The pairs, with a `dark` column from the study file's rule if it has one."""
    return _mark_dark(pairs, study, pairs["subject"])


def _mark_dark(rows: pd.DataFrame, study: Study, enrolled: "pd.Series[str]") -> pd.DataFrame:
    if (rule := study.settings.darkly_pigmented) is None:
        return rows
    where = f"{study.name}: darkly_pigmented"
    if "dark" in rows:
        raise InputError(f"{where}: the data have a column that says this too. Keep one of them.")
    if rule.subjects is not None:
        if unknown := sorted(set(rule.subjects) - set(enrolled.unique())):
            raise InputError(
                *(f"{where}: the data have no subject {name!r}. Check the id." for name in unknown)
            )
        return rows.assign(dark=rows["subject"].isin(rule.subjects).astype(float))
    column = "ita" if rule.mst_at_least is None else "mst"
    if column not in rows:
        raise InputError(f"{where}: the data have no {column} column. Name it under columns.")
    values = rows[column].groupby(rows["subject"]).transform("mean")
    dark = values <= rule.ita_at_most if column == "ita" else values >= rule.mst_at_least
    return rows.assign(dark=dark.astype(float).where(values.notna()))


def describe_subjects(pairs: pd.DataFrame, study: Study) -> Demographics | None:
    return None if pairs.empty else _describe(_one_row_each(pairs), study)


def with_dark_subjects(intake: Intake, study: Study) -> Intake:
    """Its pairs have the `dark` column, which all else in the analysis expects."""
    enrolled = pd.concat([intake.pairs["subject"].drop_duplicates(), _unpaired(intake)["subject"]])
    return replace(intake, pairs=_mark_dark(intake.pairs, study, enrolled))


class Roster:
    """Everyone in any table of a study, with a row among the pairs or without."""

    def __init__(self, intake: Intake, study: Study) -> None:
        self._study, self.pairs = study, intake.pairs
        self._age_unit = age_unit_of(intake.record)
        self._standings = {one.subject: one for one in intake.record.standings}
        unpaired = _unpaired(intake).drop(
            columns=["dark"] if study.settings.darkly_pigmented else []
        )
        enrolled = pd.concat([intake.pairs["subject"].drop_duplicates(), unpaired["subject"]])
        sampled = _without_controls(_one_row_each(self.pairs), intake)
        others = _mark_dark(unpaired, study, enrolled).set_index("subject").assign(pairs=0)
        self._screened = pd.concat([sampled, others]) if len(others) else sampled
        outside = [name for name, one in self._standings.items() if not one.is_enrolled]
        self._sampled = sampled[~sampled.index.isin(outside)]
        self._everyone = self._screened[~self._screened.index.isin(outside)]
        self._unsampled = self._everyone.index.isin(others.index)

    def demographics(self, comparison: int | None = None) -> Demographics | None:
        """Of the whole study, or of those who wore one device."""
        if self.pairs.empty:
            return None
        if comparison is None:
            return _describe(self._sampled, self._study, self._age_unit)
        own = _one_row_each(self.pairs[self.pairs["comparison"] == comparison])
        own = own[own.index.isin(self._sampled.index)]
        return _describe(own, self._study, self._age_unit, is_of_one_device=True)

    def screened(self) -> pd.DataFrame:
        """By subject: what is known of everyone, enrolled or not, however many there are."""
        return self._screened.copy()

    def disposition(self) -> Disposition | None:
        """None where the study says nothing of why anyone has no pair."""
        asked, has_pairs = self._study.settings.disposition, self._screened["pairs"] > 0
        if not (asked or self._standings):
            return None
        people = [
            self._standings.get(name)
            or Standing(subject=name, status=None, reason=None, is_enrolled=True)
            for name in self._screened.index
        ]
        kinds = [(one.status or "", one.is_enrolled) for one in people]
        analysed = Counter(kind for kind, has in zip(kinds, has_pairs, strict=True) if has)
        left = [one for one, has in zip(people, has_pairs, strict=True) if not has]
        return Disposition(
            screened=len(people),
            enrolled=len(self._everyone),
            analysed=int(has_pairs.sum()),
            statuses=[
                StatusCount(status=kind[0], is_enrolled=kind[1], people=n, analysed=analysed[kind])
                for kind, n in (Counter(kinds).items() if asked else ())
            ],
            not_analysed=[
                NotAnalysed(**dict(one)) for one in left[: thresholds.MOST_SUBJECTS_DESCRIBED]
            ],
        )

    def enrolment(self) -> Enrolment | None:
        if self.pairs.empty:
            return None
        people = []
        if len(self._everyone) <= thresholds.MOST_SUBJECTS_DESCRIBED:
            for name, row in self._everyone.to_dict("index").items():
                known: dict[Any, Any] = {key: v for key, v in row.items() if not pd.isna(v)}
                people.append(Person(subject=name, **known))
        described = _describe(self._everyone, self._study, self._age_unit)
        return Enrolment(**dict(described), people=people)

    def flow(self, comparison: int) -> list[Flow]:
        """Someone who has rows for other devices only was not enrolled for this one."""
        if self.pairs.empty:
            return []
        people, own = self._everyone, self.pairs["comparison"] == comparison
        subjects = self.pairs["subject"]
        sampled = people.index.isin(subjects[own].unique())
        analysed = people.index.isin(subjects[own & (self.pairs["fate"] == INCLUDED)].unique())
        enrolled = sampled | self._unsampled

        def values_of(column: str) -> Floats:
            return people.reindex(columns=[column])[column].to_numpy(dtype=float)

        return [
            Flow(
                label=label,
                enrolled=int((enrolled & group).sum()),
                sampled=int((sampled & group).sum()),
                analysed=int((analysed & group).sum()),
            )
            for label, group in (skin_groups(values_of, self._study) | {EVERYONE: enrolled}).items()
        ]


def _without_controls(people: pd.DataFrame, intake: Intake) -> pd.DataFrame:
    """An id that `only` passes over may be nobody's, like an analyser's 'QC'."""
    pairs = intake.pairs
    is_person = people.drop(columns=["pairs", "dark"], errors="ignore").notna().any(axis=1)
    is_person |= people.index.isin([one.subject for one in intake.record.standings])
    if intake.record.decisions.get(WHOLE_STUDY, {}).get(UNSELECTED_COUNT):
        is_person |= people.index.map(lambda name: not NOT_A_PERSON.fullmatch(name)).to_numpy(bool)
    selected = pairs["subject"][pairs["fate"] != NOT_SELECTED].unique()
    return people[is_person | people.index.isin(selected)]


def _unpaired(intake: Intake) -> pd.DataFrame:
    columns = [name for name in (*_WORDS, *_MEASURES, "mst", "dark") if name in intake.pairs]
    rows = [person.model_dump() for person in intake.record.unpaired]
    numeric = {name: float for name in columns if name not in _WORDS}
    return pd.DataFrame(rows).reindex(columns=["subject", *columns]).astype(numeric)


def _one_row_each(pairs: pd.DataFrame) -> pd.DataFrame:
    """By subject: what is known of each, and the analysed pairs of the device that has most."""
    named = pairs["subject"] != ""
    pairs = pairs if named.all() else pairs[named]
    codes, names = pd.factorize(pairs["subject"])
    analysed = (pairs["fate"] == INCLUDED).groupby([codes, pairs["comparison"].to_numpy()]).sum()
    columns: dict[str, Any] = {"pairs": analysed.groupby(level=0).max()}
    for name in (name for name in (*_WORDS, "mst", "dark") if name in pairs):
        values = pairs[name].mask(pairs[name] == "") if name in _WORDS else pairs[name]
        columns[name] = values.groupby(codes).first()
    columns |= {name: pairs[name].groupby(codes).mean() for name in _MEASURES if name in pairs}
    return pd.DataFrame(columns).set_axis(names)


def _describe(
    people: pd.DataFrame, study: Study, age_unit: str = YEARS, is_of_one_device: bool = False
) -> Demographics:
    analysed = people["pairs"].to_numpy() > 0
    categories = {title: people[name] for name, title in _WORDS.items() if name in people}
    if "mst" in people:
        cohorts = pd.Series([None] * len(people), dtype=object)
        for label, mask in cohort_masks(people["mst"].to_numpy(float), cohorts_of(study)).items():
            cohorts[mask] = label
        categories["Monk Skin Tone"] = cohorts
    if "dark" in people:
        rule = study.settings.darkly_pigmented
        title = f"Darkly pigmented ({rule.describe()})" if rule else "Darkly pigmented"
        categories[title] = people["dark"].map({1: "yes", 0: "no"})

    levels = []
    for title, values in categories.items():
        labels = values.to_numpy(dtype=object, na_value="")
        for level in sorted(set(labels), key=level_order):
            count = int(((labels == level) & analysed).sum())
            levels.append(
                Level(
                    characteristic=title,
                    level=level or NOT_RECORDED,
                    enrolled=int((labels == level).sum()),
                    analysed=count,
                    percent=100 * count / analysed.sum(),
                )
            )
    has_sites = any(own.skin_columns for own in study.settings.devices.values())
    site = "mean of the sensor sites" if has_sites and not is_of_one_device else "sensor site"
    spreads = [
        Spread(
            characteristic=title.format(age_unit=age_unit, site=site),
            subjects=len(known),
            median=known.median(),
            low=known.min(),
            high=known.max(),
        )
        for name, title in _MEASURES.items()
        if name in people and len(known := people[name][analysed].dropna())
    ]
    return Demographics(
        enrolled=len(people),
        analysed=int(analysed.sum()),
        levels=levels,
        spreads=spreads,
        age_unit=age_unit,
    )
