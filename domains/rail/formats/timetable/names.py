"""Finding what a file names. An InputError says where a name is wrong, and what might be meant."""

from collections.abc import Mapping

from domains.rail.problem.line import Line, Place, Section
from domains.rail.problem.trains import Call, Run, Train
from recovery.text.spot import Spot

NO_TRAIN = "there is no train"


def train_named(trains: Mapping[str, Train], name: str, spot: Spot) -> Train:
    return spot.look_up(name, trains, NO_TRAIN)


def place_named(line: Line, name: str, spot: Spot) -> Place:
    return spot.look_up(name, line.places, "there is no station or junction")


def section_joining(line: Line, one: Place, other: Place, spot: Spot) -> Section:
    ends = frozenset((one.name, other.name))
    if section := line.sections.get(ends):
        return section
    problem = f'no section joins "{one.name}" and "{other.name}".'
    raise spot.error(f"{problem} Add one, or name the places that lie between.", ends)


def section_between(line: Line, ends: list[str], spot: Spot) -> Section:
    one, other = (place_named(line, name, spot / n) for n, name in enumerate(ends))
    return section_joining(line, one, other, spot)


def call_at(train: Train, place: Place, visit: int | None, spot: Spot, key: str = "visit") -> Call:
    calls = [call for call in train.calls if call.place is place]
    return calls[_which(train, len(calls), place.name, visit, spot, key)]


def run_on(train: Train, section: Section, visit: int | None, spot: Spot) -> Run:
    runs = [run for run in train.runs if run.section is section]
    return runs[_which(train, len(runs), section.name, visit, spot, "visit")]


def visit_of(train: Train, call: Call) -> int | None:
    """Which of a train's visits to its place a call is. None if it is the only one."""
    calls = [other for other in train.calls if other.place is call.place]
    return calls.index(call) + 1 if calls[1:] else None


def _which(train: Train, count: int, where: str, visit: int | None, spot: Spot, key: str) -> int:
    if not count:
        raise spot.error(f"{train.name} does not go by {where}. Name a place on its way.")
    if (visit is None and count > 1) or (visit or 1) > count:
        times = "once" if count == 1 else f"{count} times"
        problem = f"{train.name} is at {where} {times}."
        raise (spot / key).error(f'{problem} Give a "{key}" from 1 to {count}.')
    return (visit or 1) - 1
