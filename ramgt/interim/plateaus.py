"""Readings that jump off their plateau. Each instrument is held against itself alone."""

from collections.abc import Iterator

import numpy as np

from ramgt import numbers
from ramgt.interim.reading import Interim
from ramgt.interim.results import Query
from ramgt.study.analysis_settings import CLINICAL

_SMALLEST_JUMP_OF_SATURATION = 3
_TIMES_THE_NOISE = 3.5
"""The noise is the jump that nine readings in ten stay within."""
_TIMES_OWN_NOISE = 2.5
_TIMES_THE_USUAL = 1.6
_FEWEST_SERIES = 3


def jumps(data: Interim) -> Iterator[Query]:
    if data.study.settings.population == CLINICAL:  # nobody holds a patient on a plateau
        return
    for comparison in range(len(data.pairing.devices)):
        own = [one for one in data.series if data.pairing.comparison[one[0]] == comparison]
        for role in ("reference", "device"):
            values = data.readings(role)
            series = [known for one in own if len(known := one[~np.isnan(values[one])]) >= 4]
            for pair, jump, where in _jumps(series, values, data.study.measurand.is_saturation):
                if data.is_open[pair]:
                    # The size alone is told, since the readings themselves would show the error.
                    size = numbers.plain(float(f"{abs(jump):.3g}"))
                    yield data.query(
                        "off_plateau",
                        pair,
                        f"{data.name_of(role, pair)} lies {size}"
                        f" {'above' if jump > 0 else 'below'} the samples {where} it. Check it "
                        "against the source, as digits may be swapped.",
                        data.place(pair, role),
                    )


def _jumps(
    series: list[np.ndarray], values: np.ndarray, is_saturation: bool
) -> Iterator[tuple[int, float, str]]:
    if not series:
        return
    jumps = [_beyond_neighbours(values[one]) for one in series]
    steps = np.abs(np.concatenate([np.diff(values[one]) for one in series])).round(9)
    noise = np.quantile(np.abs(np.concatenate([one[1:-1] for one in jumps])), 0.9, method="lower")
    if not steps.any() or noise > np.median([values[one].std() for one in series]).round(9) / 2:
        return  # the readings follow no course
    smallest = _SMALLEST_JUMP_OF_SATURATION if is_saturation else 3 * np.median(steps[steps > 0])
    inside = max(_TIMES_THE_NOISE * noise, smallest)
    # The first or last sample may stand on a plateau of its own.
    at_ends = max(inside, 2 * smallest, 1.25 * np.quantile(steps, 0.9, method="lower"))
    # Some subjects are harder to read. The largest jumps are left out, as they may be faults.
    own_noise = [np.sort(np.abs(one))[-3] for one in jumps]
    found = []
    for sign in (1, -1):
        for part, least, where in (
            (slice(1, -1), inside, "before and after"),
            (slice(None, 1), at_ends, "after"),
            (slice(-1, None), at_ends, "before"),
        ):
            # What most subjects show, such as a return to room air, is the protocol.
            usual = np.median([(sign * one[part]).max() for one in jumps])
            limit = max(least, _TIMES_THE_USUAL * usual if len(jumps) >= _FEWEST_SERIES else 0)
            for pairs, own, its_noise in zip(series, jumps, own_noise, strict=True):
                is_far = sign * own > max(limit, _TIMES_OWN_NOISE * its_noise)
                is_far &= _is_largest_nearby(own)
                far = np.arange(len(own))[part][is_far[part]]
                found += [(int(pairs[at]), float(own[at]), where) for at in far]
    yield from sorted(found)


def _beyond_neighbours(values: np.ndarray) -> np.ndarray:
    """How far each lies outside the span of its two neighbours; at an end, of the next two."""
    before, after = np.append(values[2], values[:-1]), np.append(values[1:], values[-3])
    nearest = np.clip(values, np.minimum(before, after), np.maximum(before, after))
    return np.asarray((values - nearest).round(9))


def _is_largest_nearby(jumps: np.ndarray) -> np.ndarray:
    """A wrong value makes its neighbour look wrong too, though less."""
    sizes = np.pad(np.abs(jumps), 1)
    return np.asarray((sizes[1:-1] >= sizes[:-2]) & (sizes[1:-1] >= sizes[2:]))
