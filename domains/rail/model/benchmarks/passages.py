"""A benchmark's plan as each vehicle's path, at the plan's own times and in the format's words."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from domains.rail.model.graph import NEVER, Graph

_COLUMNS = ["earliest", "latest", "min_duration", "max_duration", "train", "first_use", "end_use"]


@dataclass(eq=False, kw_only=True)
class Passage:
    """The start of an operation."""

    who: str
    time: int
    place: str
    operations: Sequence[int] = ()
    """The graph's operations for it. Several differ only in time windows or prices."""
    earliest: int = 0
    latest: int = NEVER
    reopens: int = 0
    """When the last closure of its place ended."""
    least: int = 0
    most: int = NEVER
    uses: Sequence[tuple[Hashable, int]] = ()
    """Each resource, and its release time."""
    is_priced: bool = False
    route: str = ""
    """The words for the train's route, as in "by route 2", if it must be told here."""
    turn: int = 0
    """The passage's place among those of one second."""


class OperationStart(NamedTuple):
    """The start of an operation, as a plan's file gives it."""

    operation: int
    time: int
    """The second of the start. If it is too early, the least durations put it right."""
    who: str
    place: str
    route: str = ""


def passages_on(graph: Graph, starts: Sequence[OperationStart]) -> list[list[Passage]]:
    """Each vehicle's passages, with the limits and resources that the graph gives them."""
    paths = dict[int, list[Passage]]()
    uses = graph.uses[["resource", "release"]].tolist()
    rows = graph.operations[[start.operation for start in starts]]
    columns = rows[_COLUMNS]
    priced = (rows["end_piece"] > rows["first_piece"]).tolist()
    for turn, (start, row) in enumerate(zip(starts, columns.tolist(), strict=True)):
        earliest, latest, least, most, vehicle, first_use, end_use = row
        path = paths.setdefault(vehicle, [])
        passage = Passage(
            who=start.who,
            time=max(start.time, earliest, path[-1].time + path[-1].least if path else 0),
            place=start.place,
            operations=[start.operation],
            earliest=earliest,
            latest=latest,
            least=least,
            most=most,
            uses=uses[first_use:end_use],
            is_priced=priced[turn],
            route=start.route,
            turn=turn,
        )
        path.append(passage)
    return list(paths.values())
