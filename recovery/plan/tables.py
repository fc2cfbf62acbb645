"""Tables of typed values, and the data frames that they become."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Any, NamedTuple

from recovery.plan.changes import TimeText

if TYPE_CHECKING:
    import polars


class TimeAxis(NamedTuple):
    """What the integers mean with which a format counts time."""

    unit: int = 1
    """The seconds from one integer to the next."""
    epoch: int | None = None
    """The integer at the start of 1970. None if there is no date, and 0 is a midnight."""
    zone: str | None = None
    """The zone to show times in. None if they are local, and nobody has said where."""


class Table(NamedTuple):
    columns: Mapping[str, type]
    """The type of each column: str, int, float, bool, date, or one of these three.

    A `datetime` is given as a time on the axis, a `timedelta` in seconds, and a `list` holds texts.
    """
    rows: Iterable[Sequence[Any]]


def frame_of(table: Table, axis: TimeAxis | None = None) -> "polars.DataFrame":
    """An empty text becomes null. Without an axis, times stay the format's own integers."""
    import polars

    types = {str: polars.String, float: polars.Float64, bool: polars.Boolean, date: polars.Date}
    columns = list(zip(*table.rows, strict=True)) or [()] * len(table.columns)

    def series(name: str, kind: type, cells: Sequence[Any]) -> polars.Series:
        values = [_value(cell, kind) for cell in cells]
        stored = polars.List(polars.String) if kind is list else types.get(kind, polars.Int64)
        own = polars.Series(name, values, stored)
        if kind is datetime and axis:
            return _times(own, axis)
        return (own * 10**6).cast(polars.Duration("us")) if kind is timedelta else own

    named = zip(table.columns.items(), columns, strict=True)
    return polars.DataFrame([series(name, kind, cells) for (name, kind), cells in named])


def _value(cell: Any, kind: type) -> Any:
    if cell is None or cell == "":
        return None
    if kind is datetime and isinstance(cell, str):
        return cell.time if isinstance(cell, TimeText) else None
    return kind(cell) if kind in (str, float) else cell


def _times(times: "polars.Series", axis: TimeAxis) -> "polars.Series":
    import polars

    microseconds = (times - (axis.epoch or 0)) * (axis.unit * 10**6)
    if axis.epoch is None:
        return microseconds.cast(polars.Duration("us"))
    moments = microseconds.cast(polars.Datetime("us"))
    if axis.zone is None:
        return moments
    return moments.dt.replace_time_zone("UTC").dt.convert_time_zone(axis.zone)
