"""config.csv: the recovery window and the prices."""

from collections.abc import Callable
from itertools import combinations, product
from typing import NamedTuple

from checkers.roadef import values
from checkers.roadef.folder import Folder, Row
from checkers.roadef.problem import CABINS, DAY, KINDS, MAX_DAYS, Prices
from checkers.roadef.values import T
from recovery.text.errors import InputError

_LINES = {
    "the window": "date time date time",
    "delay costs": "cabin kind cost ... (9 times)",
    "outbound cancellation costs": "cabin kind cost ... (9 times)",
    "inbound cancellation costs": "cabin kind cost ... (9 times)",
    "downgrade costs": "cabin lower-cabin kind cost ... (9 times)",
    "end-position penalties": "family model configuration",
    "weights": "alpha beta gamma",
}


class Config(NamedTuple):
    start: int
    end: int
    prices: Prices


def read_config(folder: Folder) -> Config | None:
    """The contents of config.csv, or None if it has a fault."""

    def read(row: Row, take: Callable[[Row], T]) -> T | None:
        with folder.reading(row):
            return take(row)
        return None

    with folder.faults.caught():
        rows = _rows(folder)
        window = read(rows[0], _window)
        delay, outbound, inbound = (read(row, _rates) for row in rows[1:4])
        downgrade = read(rows[4], _downgrades)
        penalties, weights = read(rows[5], _penalties), read(rows[6], _weights)
        if window and delay and outbound and inbound and downgrade and penalties and weights:
            prices = Prices(delay, outbound, inbound, downgrade, *penalties, *weights)
            return Config(*window, prices)
    return None


def _window(row: Row) -> tuple[int, int]:
    start, end = row.take_period()
    if end - start > MAX_DAYS * DAY:
        raise row.error(f"the window is longer than {MAX_DAYS} days. Shorten it.", "end date")
    return start, end


def _weights(row: Row) -> tuple[float, float, float]:
    alpha, beta, gamma = (row.take(name, values.amount) for name in ("alpha", "beta", "gamma"))
    return alpha, beta, gamma


def _rows(folder: Folder) -> list[Row]:
    path, lines = folder.path("config.csv"), folder.lines("config.csv")
    if len(lines) != len(_LINES):
        raise InputError(
            path,
            f"needs {len(_LINES)} lines of data, and has {len(lines)}. "
            f"Write one each for {', '.join(_LINES)}.",
        )
    return [Row(path, layout, *line) for layout, line in zip(_LINES.values(), lines, strict=True)]


def _rates(row: Row) -> dict[tuple[str, str], float]:
    rates = {}
    for _ in product(CABINS, KINDS):
        case = row.take("cabin", values.cabin), row.take("kind", values.kind)
        if case in rates:
            raise row.error(f"{' '.join(case)} comes twice. Give each cabin and kind once.")
        rates[case] = row.take("cost", values.amount)
    return rates


def _downgrades(row: Row) -> dict[tuple[str, str, str], float]:
    rates = {}
    for _ in product(combinations(CABINS, 2), KINDS):
        booked, given = row.take("cabin", values.cabin), row.take("lower cabin", values.cabin)
        if CABINS.index(given) <= CABINS.index(booked):
            raise row.error(f"{booked} to {given} is no downgrade. Write F B, F E or B E.")
        case = booked, given, row.take("kind", values.kind)
        if case in rates:
            raise row.error(f"{' '.join(case)} comes twice. Give each downgrade and kind once.")
        rates[case] = row.take("cost", values.amount)
    return rates


def _penalties(row: Row) -> tuple[float, float, float]:
    family, model = row.take("family", values.amount), row.take("model", values.amount)
    configuration = row.take("configuration", values.amount)
    if not family >= model >= configuration:
        raise row.error(
            "a closer match costs more than a worse one. "
            "Write the penalties from the largest down: family model configuration.",
            "model" if model > family else "configuration",
        )
    return family, model, configuration
