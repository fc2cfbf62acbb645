"""The journeys one by one, in the order in which they may board."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from checkers.timetable.values import Written

Numbers = NDArray[np.int64]
HOUR = 3600


class Journeys(NamedTuple):
    """Stations are numbered in the order of the file."""

    ready: Numbers
    origin: Numbers
    destination: Numbers


def read_journeys(demand: Iterable[Written], stations: Sequence[str]) -> Journeys:
    number, counts = {name: n for n, name in enumerate(stations)}, Counter[tuple[int, int, int]]()
    for entry in demand:
        ends, written = (str(entry["origin"]), str(entry["destination"])), entry["journeys"]
        for hour, count in enumerate(written if isinstance(written, list) else [written]):
            counts[number[ends[0]], number[ends[1]], entry["hour"] + hour] += count
    rows = np.array([(*key, count) for key, count in sorted(counts.items())], dtype=np.int64)
    sizes = rows[:, 3]
    origin, destination, hours, size = (np.repeat(column, sizes) for column in rows.T)
    place = np.arange(len(size)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    ready = hours * HOUR + (2 * place + 1) * (HOUR // 2) // size
    order = np.argsort(ready, kind="stable")
    return Journeys(ready[order], origin[order], destination[order])
