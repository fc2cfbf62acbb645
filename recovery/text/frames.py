"""Data frames, whose cells become the text that a clean CSV file would hold."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any, Protocol, TypeGuard

from recovery.text.errors import InputError
from recovery.text.values import time_text


class Frame(Protocol):
    """A data frame of polars or pandas."""

    @property
    def columns(self) -> Any: ...

    @property
    def shape(self) -> tuple[int, int]: ...


def is_frame(value: object) -> TypeGuard[Frame]:
    """Whether a value is a data frame of any library, without importing one."""
    return hasattr(type(value), "columns")


def csv_text(frame: Frame, name: str) -> str:
    """A frame as CSV, whose line 2 is its first row. `name` is for messages."""
    columns = []
    for heading, values in _columns(frame, name):
        cells = [heading]
        try:
            cells.extend(map(_cell_text, values))
        except ValueError as error:
            where = f'{name}, line {len(cells) + 1}, field "{heading}"'
            raise InputError(where, str(error)) from None
        columns.append(cells)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(zip(*columns, strict=True))
    return text.getvalue()


def _columns(frame: Any, name: str) -> Iterator[tuple[str, Sequence[object]]]:
    """Each column's heading and values. None stands for each library's ways to have no value."""
    if hasattr(type(frame), "get_columns"):
        for column in frame.get_columns():
            is_narrow = str(column.dtype) == "Float32"
            yield column.name, column.to_numpy() if is_narrow else column.to_list()
    elif hasattr(type(frame), "iloc"):
        named = [level for level, title in enumerate(frame.index.names) if title is not None]
        index = [(frame.index.names[n], frame.index.get_level_values(n)) for n in named]
        for heading, column in *(own for own in index if own[0] not in frame), *frame.items():
            pairs = zip(column.array, column.isna(), strict=True)
            yield str(heading), [None if is_missing else value for value, is_missing in pairs]
    else:
        problem = f"this is a {type(frame).__name__}. Pass a DataFrame of polars or pandas."
        raise InputError(name, problem)


def _cell_text(value: Any) -> str:
    import numpy as np

    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, date | time | timedelta):
        return time_text(value)
    if isinstance(value, int | np.integer) and not isinstance(value, np.timedelta64):
        return str(value)
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if not isinstance(value, float | np.floating):
        kind = type(value).__name__
        raise ValueError(f"a cell cannot hold a {kind}. Write it as the text of a CSV file.")
    if math.isnan(value):
        return ""
    if not np.spacing(np.abs(value)) <= 1:
        raise ValueError(f"{value} is too large to be exact. Read the column as text.")
    return np.format_float_positional(value, trim="-")  # an id that was read as 310.0 is 310
