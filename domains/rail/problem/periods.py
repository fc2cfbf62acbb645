"""When a track is open."""

from collections.abc import Iterable, Iterator

from domains.rail.problem.entity import NEVER


def open_periods(closures: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The periods between closures, in order. The last one never ends."""
    opens = 0
    for start, until in sorted(closures):
        if opens <= start:
            yield opens, start
        opens = max(opens, until)
    yield opens, NEVER
