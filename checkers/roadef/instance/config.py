"""config.csv: the recovery window and the prices."""

from itertools import combinations, product
from typing import NamedTuple

from checkers.roadef import values
from checkers.roadef.folder import Folder, Row
from checkers.roadef.problem import CABINS, DAY, KINDS, Prices
from recovery.text.errors import InputError

MAX_DAYS = 31
"""The longest window, and how far outside it a flight may be dated."""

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

    @property
    def days(self) -> range:
        """The dates that a planned flight may have."""
        return range(self.start // DAY - MAX_DAYS, self.end // DAY + MAX_DAYS + 1)


def read_config(folder: Folder) -> Config:
    rows = _rows(folder)
    window, delay, outbound, inbound, downgrade, penalties, weights = rows
    start, end = window.take_period()
    if end - start > MAX_DAYS * DAY:
        raise window.error(f"the window is longer than {MAX_DAYS} days. Shorten it.", "end date")
    prices = Prices(
        _rates(delay),
        _rates(outbound),
        _rates(inbound),
        _downgrades(downgrade),
        *_penalties(penalties),
        alpha=weights.take("alpha", values.amount),
        beta=weights.take("beta", values.amount),
        gamma=weights.take("gamma", values.amount),
    )
    for row in rows:
        row.finish()
    return Config(start, end, prices)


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
