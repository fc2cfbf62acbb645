"""The cells that several tables of the canonical form share."""

from collections.abc import Iterable, Iterator

from domains.air.formats.airline.layout import SEAT_COLUMNS
from domains.air.formats.values import NO_LIMIT
from domains.air.problem.entities import UNLIMITED
from domains.air.problem.limits import MAX_COUNT
from domains.air.problem.names import Names

Rows = Iterator[dict[str, object]]


def seat_cells(seats: Iterable[int]) -> dict[str, object]:
    return dict(zip(SEAT_COLUMNS, (NO_LIMIT if n == UNLIMITED else n for n in seats), strict=True))


def period_cells(
    names: Names, start: int | None, end: int | None, airport: str | None
) -> dict[str, object]:
    return {
        "start": start and names.stamp(start, airport),
        "end": end and names.stamp(end, airport),
    }


def clock_cell(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def unless_endless(minutes: int) -> int | None:
    return None if minutes == MAX_COUNT else minutes


def amount_cell(value: float) -> float:
    return int(value) if value == int(value) else value
