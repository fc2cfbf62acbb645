"""Where to draw a timetable's places. It has no coordinates, only sections and their lengths."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from statistics import fmean

import numpy as np
from scipy.sparse.csgraph import shortest_path

from domains.rail.problem.line import Place, Section
from domains.rail.problem.trains import Train

SHORTEST_SHARE, LONGEST_SHARE = 0.7, 1.6
"""Of the mean length. Sections are drawn between these, so that all places' names have room."""
LAYOUT_ROUNDS = 100


class Geography:
    """The part of the line that trains may use."""

    def __init__(self, trains: Iterable[Train]) -> None:
        self._traffic, times = Counter[Section](), dict[Section, int]()
        self._through = Counter[frozenset[Section]]()
        for train in trains:
            for runs in train.runs, *(detour.runs for detour in train.detours):
                sections = [run.section for run in runs]
                self._traffic.update(sections)
                self._through.update(map(frozenset, pairwise(sections)))
                times |= {r.section: min(r.least, times.get(r.section, r.least)) for r in runs}
        self.lengths = _lengths(times)
        self._around = defaultdict[Place, list[Section]](list)
        for section in self.lengths:
            for place in section.start, section.end:
                self._around[place].append(section)

    @property
    def places(self) -> list[Place]:
        return list(self._around)

    def corridors(self) -> list[dict[Place, float]]:
        """Ways without loops that cover all sections. Each has its places' distances along it."""
        found, covered = [], set[Section]()
        for section, _ in self._traffic.most_common():
            if section not in covered:
                places, sections = [section.end, section.start], [section]
                self._extend(places, sections)
                places, sections = places[::-1], sections[::-1]
                self._extend(places, sections)
                covered.update(sections)
                distances = accumulate((self.lengths[s] for s in sections), initial=0.0)
                found.append(dict(zip(places, distances, strict=True)))
        return found

    def _extend(self, places: list[Place], sections: list[Section]) -> None:
        """Extends a corridor as far as it goes, the way that most trains go on."""
        while onward := {
            section: end
            for section in self._around[places[-1]]
            for end in (section.start, section.end)
            if end not in places
        }:
            sections.append(max(onward, key=lambda s: self._through[frozenset((s, sections[-1]))]))
            places.append(onward[sections[-1]])

    def positions(self) -> dict[str, tuple[float, float]]:
        """Places' positions, on a map whose distances are as near as may be to those by rail."""
        numbers = {place: number for number, place in enumerate(self._around)}
        if not numbers:
            return {}
        direct = np.zeros((len(numbers),) * 2)
        for section, length in self.lengths.items():
            direct[numbers[section.start], numbers[section.end]] = length
        points = _laid_out(shortest_path(direct, directed=False))
        return {place.name: (x, y) for place, (x, y) in zip(numbers, points, strict=True)}


def _lengths(running_times: dict[Section, int]) -> dict[Section, float]:
    """The sections' lengths: in kilometres if all have them, and otherwise in running time."""
    is_measured = all(section.length_km for section in running_times)
    lengths = {s: (is_measured and s.length_km) or time or 1 for s, time in running_times.items()}
    mean = fmean(lengths.values() or [0])
    least, most = SHORTEST_SHARE * mean, LONGEST_SHARE * mean
    return {section: round(min(max(own, least), most), 3) for section, own in lengths.items()}


def _laid_out(distances: np.ndarray) -> Sequence[Sequence[float]]:
    """Classical scaling, and then stress majorisation, which parts the branches."""
    is_joined = np.isfinite(distances)
    distances = np.where(is_joined, distances / distances[is_joined].max(), 1)
    centred = distances**2 - (distances**2).mean(axis=0)
    values, vectors = np.linalg.eigh(centred.mean(axis=1, keepdims=True) - centred)
    points = (vectors * np.sqrt(values.clip(0) / 2))[:, [-1, -2]] @ [1, 1j]
    points += np.random.default_rng(0).normal(0, 1e-4, (len(points), 2)) @ [1, 1j]
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(LAYOUT_ROUNDS):
        apart = points[:, None] - points
        points = inverse @ (weights * distances * apart / abs(apart).clip(1e-9)).sum(axis=1)
    points *= -1 if points[0].real > 0 else 1
    return [(round(point.real, 4), round(point.imag, 4)) for point in points.tolist()]
