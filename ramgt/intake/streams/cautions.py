"""What must stop a study of streams, and what its reader should know of the pairing."""

import numpy as np

from ramgt.intake import record
from ramgt.intake.cells import first_in_group, group_codes, key_text
from ramgt.intake.cells.times import SECOND
from ramgt.intake.findings import Findings, counted, quote, some, some_quoted
from ramgt.intake.pairs.exclusions import sponsor_reasons
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.streams.channels import Logged
from ramgt.intake.streams.draws import Draws
from ramgt.intake.streams.stream import StreamPairing
from ramgt.study.data_settings import DataSettings
from ramgt.study.validation import suggestion


def check_subject_keys(settings: DataSettings, draws: Draws, findings: Findings) -> None:
    """A setting for a misspelt subject would silently do nothing."""
    ids = [*draws.owners.distinct(), *draws.subjects.distinct()]
    known = set(map(key_text, ids))
    given: dict[str, object] = {"utc_offset": settings.utc_offset}
    for number, stream in enumerate(settings.streams, start=1):
        for key in ("clock_offset", "start", "utc_offset"):
            given[f"streams[{number}].{key}"] = getattr(stream, key)
    for key, setting in given.items():
        for name in setting if isinstance(setting, dict) else ():
            if key_text(name) not in known:
                findings.problem(
                    f"{key} in the study file: no sample is of {quote(name)}."
                    f"{suggestion(name, ids)} Correct or remove it."
                )


def check_windows(paired: StreamPairing, findings: Findings) -> None:
    """Where no window has enough rows, the rule is at fault and not the device."""
    stream = paired.stream
    compared = [*paired.devices, *filter(None, [paired.reference])]
    fates = {fate for taken in compared for fate in taken.fates}
    if fates <= set(record.NOT_RECORDED) and not findings.has_problems:
        if paired.uncovered and stream.uncovered == "stop":
            findings.problems_at(np.ones(len(paired.uncovered)), lambda at: paired.uncovered[at][1])
            return
        step = paired.seconds_between_rows
        findings.problem(
            f"No sample's window holds {counted(stream.min_readings, 'row')} of the logs "
            f"{paired.where}{f', which have a row every {step:g} s' if step else ''}. Check "
            "`window`, which is in seconds, `min_readings`, and the samples' times."
        )


def check_cover(
    rows: StudyRows, pairing: Pairing, streams: list[StreamPairing], devices: list[Logged]
) -> None:
    """A log that covers none of its samples may be another's, unless they are all excluded."""
    strict = [(at, one) for at, one in enumerate(streams) if one.stream.uncovered == "stop"]
    if not any(one.uncovered for _, one in strict):
        return
    settings = rows.study.settings
    reasons = sponsor_reasons(
        rows.joined, rows.layout, pairing, rows.subjects, settings, Findings()
    )
    is_needed = reasons.blank.reshape(len(pairing.devices), -1)
    for at, paired in strict:
        own = [index for index, one in enumerate(devices) if one.stream == at]
        needed = np.logical_or.reduce(is_needed if paired.reference else is_needed[own])
        problems = [problem for samples, problem in paired.uncovered if needed[samples].any()]
        rows.findings.problems_at(np.ones(len(problems)), problems.__getitem__)


def warn_of_draws(draws: Draws, settings: DataSettings, findings: Findings) -> None:
    by_clock = [stream for stream in settings.streams if not stream.columns.marker]
    timed = draws.has_time & draws.is_selected
    if draws.times is None or not by_clock or not timed.any():
        return
    groups = group_codes(draws.owners.codes, np.unique(draws.times.values, return_inverse=True)[1])
    model = first_in_group(groups, timed)
    if len(again := np.flatnonzero(timed & (model < np.arange(len(draws))))):
        findings.concern(
            "samples_share_a_time",
            f"{counted(len(again), 'sample has', 'samples have')} the time of an earlier sample of "
            f"the same subject (first: {draws.table.recorded_place(draws.rows[again[0]])}). Each "
            "counts as a pair. If they are runs of one sample, the study file should set "
            "`repeat_runs`.",
            f"{counted(len(again), 'sample has', 'samples have')} the time of an earlier sample of "
            "the same subject. Each counts as a pair of its own.",
        )
    is_narrow = any(stream.window[1] - stream.window[0] < 60 for stream in by_clock)
    is_clock = draws.times.clock != "elapsed"
    if is_narrow and is_clock and not (draws.times.values[timed] % (60 * SECOND)).any():
        findings.warn(
            "times_without_seconds",
            "Every sample's time is a whole minute, and the window is shorter than a minute. If "
            "the seconds were lost in an export, the windows are misplaced.",
        )


def warn_of_stream(paired: StreamPairing, name: str, findings: Findings) -> None:
    draws = paired.draws

    def first_of(samples: np.ndarray) -> str:
        return f"(first: {draws.table.recorded_place(draws.rows[samples.argmax()])})"

    def warn(code: str, message: str) -> None:
        findings.warn(code, f"Logs of {name}: {message}")

    if absent := list(paired.without_log):
        warn("no_log", f"there is none for {some_quoted(absent)}, whose samples gave no pair.")
    if paired.uncovered and paired.stream.uncovered == "lost":
        lost = np.concatenate([samples for samples, _ in paired.uncovered])
        warn(
            "uncovered",
            f"no sample of {some_quoted(draws.owners.select(lost).distinct())} lies within them. "
            f"As the study file asks, {counted(len(lost), 'sample')} counted as lost.",
        )
    if unused := list(paired.without_samples):
        warn("log_without_samples", f"there is no sample for {some_quoted(unused)}.")
    if count := int(paired.overlaps.sum()):
        warn(
            "windows_overlap",
            f"{counted(count, 'window overlaps', 'windows overlap')} that of an earlier sample "
            f"{first_of(paired.overlaps)}, so one reading can count in two pairs.",
        )
    if count := int(paired.in_gaps.sum()):
        low, high = paired.stream.window
        step = paired.seconds_between_rows or 0
        cause = (
            "If the device writes no row while it has no reading, the study file should say so, "
            "with `gaps: no_reading`."
        )
        if high - low < step * paired.stream.min_readings:
            cause = f"The window is too short for a log with a row every {step:g} s."
        warn(
            "gaps_in_log",
            f"rows are lacking in the window of {counted(count, 'sample')} "
            f"{first_of(paired.in_gaps)}. This was taken for a gap in the recording, and does not "
            f"count among the missing readings. {cause}",
        )
    if copies := paired.copies:
        seen = f"Logs of {name}: different subjects have the same times and readings"
        message = f"{seen} ({some(copies, 3)}). All were read."
        findings.concern("identical_files", message, f"{seen}. All were analysed.")
    if repeated := paired.repeated_markers:
        warn(
            "marker_repeated",
            f"a marker comes back after a later one ({some(repeated, 4)}). Its last row was used.",
        )
    if not paired.has_seconds and (paired.seconds_between_rows or 60) < 60:
        warn(
            "times_without_seconds",
            "many rows share each minute, and no time has seconds. They may have been lost when a "
            "spreadsheet saved the file; the windows are then misplaced.",
        )
