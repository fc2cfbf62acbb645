"""Reading an instance file, whose lines are a label and then values.

Values are in miles, miles an hour and minutes. An arc is `(west,east)`. Its type is `0`, `1` or `2`
for main track, `S` for a siding, `SW` for a switch and `C` for a crossover. A `MOW` closes all arcs
between its nodes. The first letter of a train's `HEADER` is its class, its `SPEED MULTIPLIER` holds
on main track, and its `SA STATUS` is ignored.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from checkers.ras.territory import (
    CROSSOVER,
    HEAVY_TOB,
    MAINS,
    SIDING,
    SWITCH,
    Arc,
    Closure,
    Speeds,
    Territory,
    Train,
    arcs_between,
    reached,
)
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.words import shown

# The competition's files leave it out.
HORIZON_MINUTES, TOY_HORIZON_MINUTES, TOY = 720, 150, "RAS DATA SET TOY"
MOST = 100_000
"""The largest number of minutes, miles and the like."""

SPEED_LABELS = (
    "DEFAULT SPEED on MAIN TRACKS, WEST -> EAST",
    "DEFAULT SPEED on MAIN TRACKS, EAST -> WEST",
    "MAXIMUM SPEED on SIDINGS",
    "MAXIMUM SPEED on CROSSOVERS",
)
TOP_LABELS = ("TERRITORY", *SPEED_LABELS, "ARC ID", "TRACKTYPE", "LENGTH", "TRAINS")
TRAIN_LABELS = (
    *("HEADER", "ENTRY TIME", "ORIGIN NODE", "DESTINATION NODE", "DIRECTION", "SPEED MULTIPLIER"),
    *("TRAIN LENGTH", "TOB", "HAZMAT", "SCHEDULED ARRIVAL", "TERMINAL WANT TIME"),
)
OTHER_LABELS = ("HORIZON", "MOW", "SA STATUS")

_NUMBER = r"-?[0-9]{1,9}(?:\.[0-9]*)?"
_ARC = r"\(\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*\)"
_CLOSURE = rf"between nodes (\d{{1,9}}) and (\d{{1,9}})\D+?({_NUMBER}) to ({_NUMBER}) minutes\D*"
_AFTER_LABEL = re.compile(r"(?:[^:()]|\((?:[^()]|\([^()]*\))*\))*:(.*)")


class Field(NamedTuple):
    """The values after one label of an instance file, with errors that name their line."""

    where: str
    text: str

    def error(self, problem: str) -> InputError:
        return InputError(self.where, problem)

    def number(self, least: float = 0, unit: str = "") -> float:
        text = self.text.removesuffix(unit).strip()
        if not re.fullmatch(_NUMBER, text) or not least <= float(text) <= MOST:
            raise self.error(
                f"{shown(text)} is not allowed. Write a number from {least:g} to {MOST}."
            )
        return float(text)

    def word(self, *choices: str) -> str:
        if self.text.upper() not in choices:
            raise self.error(f"{shown(self.text)} is not allowed. Write {' or '.join(choices)}.")
        return self.text.upper()

    def node(self, arcs: Sequence[Arc]) -> int:
        node = self.number()
        if not any(node in (arc.west, arc.east) for arc in arcs):
            raise self.error(f"no arc ends at node {self.text}. Name a node of the territory.")
        return int(node)

    def list_of(self, pattern: str, example: str) -> list[re.Match[str]]:
        if rest := re.sub(pattern, "", self.text).replace(",", "").split():
            raise self.error(f"{shown(rest[0])} is not allowed. Write values such as {example}.")
        return list(re.finditer(pattern, self.text))

    def part(self, text: str) -> "Field":
        return Field(self.where, text)


Block = Mapping[str, Field]


def read_territory(source: str, text: str) -> Territory:
    """The territory in an instance file's text, or an InputError with its faults."""
    top, blocks, closures = dict[str, Field](), list[dict[str, Field]](), list[Field]()
    for label, field in _fields(source, text):
        if label == "HEADER":
            blocks.append({})
        block = blocks[-1] if blocks and label in (*TRAIN_LABELS, "SA STATUS") else top
        if label == "MOW":
            closures += [field] * (field.text.upper() not in ("", "NONE"))
        elif block.setdefault(label, field) is not field:
            raise field.error("it is given twice. Keep one.")
    _require(top, TOP_LABELS, source)
    if top["TRAINS"].number() != len(blocks):
        raise top["TRAINS"].error(f"the file holds {len(blocks)} trains. Correct either.")
    name, arcs, trains = top["TERRITORY"].text, _arcs(top), dict[str, Train]()
    faults, closed = Faults(), []
    for field in closures:
        with faults.caught():
            closed.append(_closure(field, arcs))
    for block in blocks:
        with faults.caught():
            train = _train(block, arcs)
            if trains.setdefault(train.name, train) is not train:
                raise block["HEADER"].error("this name is used twice. Give each train its own.")
    faults.raise_any()
    usual = TOY_HORIZON_MINUTES if name == TOY else HORIZON_MINUTES
    horizon = 60 * (top["HORIZON"].number(1) if "HORIZON" in top else usual)
    speeds = Speeds(*(top[label].number(1, "mph") for label in SPEED_LABELS))
    return Territory(name, horizon, speeds, arcs, closed, trains)


def _fields(source: str, text: str) -> Iterator[tuple[str, Field]]:
    labels = (*TOP_LABELS, *TRAIN_LABELS, *OTHER_LABELS)
    for number, written in enumerate(text.splitlines(), 1):
        line, where = " ".join(written.split()), f"{source}, line {number}"
        label = next((one for one in labels if line.upper().startswith(one.upper())), None)
        if label and (values := _AFTER_LABEL.fullmatch(line)):
            yield label, Field(f"{where}, {label}", values[1].strip())
        elif line.lower().startswith("between nodes"):
            yield "MOW", Field(f"{where}, MOW", line)
        elif line:
            raise InputError(
                where, f"{shown(line)} has no known label and colon. Correct the line."
            )


def _require(block: Block, labels: Sequence[str], where: str) -> None:
    for label in (label for label in labels if label not in block):
        raise InputError(where, f'the line "{label}" is missing. Add it.')


def _arcs(top: Block) -> list[Arc]:
    ends = [(int(m[1]), int(m[2])) for m in top["ARC ID"].list_of(_ARC, "(0,1)")]
    kinds, miles = ([top[k].part(t) for t in top[k].text.split()] for k in ("TRACKTYPE", "LENGTH"))
    for label, values in ("TRACKTYPE", kinds), ("LENGTH", miles):
        if len(values) != len(ends):
            raise top[label].error(
                f"it has {len(values)} values. Give one for each of {len(ends)} arcs."
            )
    order = TopologicalSorter[int]()
    for west, east in ends:
        order.add(east, west)
        if ends.count((west, east)) > 1:
            raise top["ARC ID"].error(f"({west},{east}) is listed twice. Keep one.")
    try:
        order.prepare()
    except CycleError as error:
        problem = f"nodes {error.args[1]} lie in a circle. Write each arc's west node first."
        raise top["ARC ID"].error(problem) from None
    return [
        Arc(*pair, kind.word(*MAINS, SIDING, SWITCH, CROSSOVER), length.number(0.001))
        for pair, kind, length in zip(ends, kinds, miles, strict=True)
    ]


def _closure(field: Field, arcs: list[Arc]) -> Closure:
    if not (found := re.fullmatch(_CLOSURE, field.text, re.IGNORECASE)):
        example = "between nodes 1 and 2, during the time period between 0 to 20 minutes."
        raise field.error(f'this is not one closure. Give each a line: "{example}"')
    one, other, start, end = map(field.part, found.groups())
    if not (closed := arcs_between(arcs, one.node(arcs), other.node(arcs))):
        raise field.error(f"no arc lies between nodes {one.text} and {other.text}. Name others.")
    return Closure(closed, 60 * start.number(), 60 * end.number(start.number()))


def _train(block: Block, arcs: list[Arc]) -> Train:
    header, stops, want = block["HEADER"], block.get("SCHEDULED ARRIVAL"), "TERMINAL WANT TIME"
    _require(block, TRAIN_LABELS, header.where)
    assert stops
    if not re.match("[A-Fa-f]", header.text):
        raise header.error(
            f"{shown(header.text)} has no class. Begin it with a letter from A to F."
        )
    pairs = stops.list_of(rf"([0-9]+) ?: ?({_NUMBER})", "6: 50, 12: 100")
    train = Train(
        name=header.text,
        entry=60 * block["ENTRY TIME"].number(),
        origin=block["ORIGIN NODE"].node(arcs),
        destination=block["DESTINATION NODE"].node(arcs),
        is_eastbound=block["DIRECTION"].word("EASTBOUND", "WESTBOUND") == "EASTBOUND",
        multiplier=block["SPEED MULTIPLIER"].number(0.01),
        miles=block["TRAIN LENGTH"].number(),
        is_heavy=block["TOB"].number() > HEAVY_TOB,
        is_hazmat=block["HAZMAT"].word("YES", "NO") == "YES",
        schedule={stops.part(m[1]).node(arcs): 60 * stops.part(m[2]).number(-MOST) for m in pairs},
        want=60 * block[want].part(block[want].text.rpartition(":")[2]).number(-MOST),
    )
    _require_way(train, arcs, block)
    return train


def _require_way(train: Train, arcs: list[Arc], block: Block) -> None:
    steps, here = [train.ends_of(arc) for arc in arcs], train.origin
    if train.destination not in reached(here, steps) - {here}:
        problem = f"no way leads from node {here} to node {train.destination} in this direction."
        raise block["DIRECTION"].error(f"{problem} Correct it, or the nodes.")
    for node in train.schedule:
        if node not in reached(here, steps) or train.destination not in reached(node, steps):
            problem = f"node {node} is not on the train's way from node {here}."
            raise block["SCHEDULED ARRIVAL"].error(f"{problem} List its nodes in running order.")
        here = node
