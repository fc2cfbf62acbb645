"""How many trains a station or a section holds at once."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from checkers.timetable.instance import Timetable
from checkers.timetable.instance.line import Station
from checkers.timetable.occupations import Occupation, Occupations
from checkers.timetable.plan import Plan, Visit
from recovery.text.clock import format_clock
from recovery.verdict import Violation


class Excess(NamedTuple):
    train: str
    where: str
    enters: int
    cost: float


def capacity(timetable: Timetable, occupied: Occupations) -> Iterator[Violation]:
    """No train enters a place that is full."""
    for where, stays in _by_place(timetable, occupied).items():
        most, present = timetable.capacities[where].hard, list[Occupation]()
        for stay in stays if most else ():
            present = [other for other in present if other.leaves >= stay.enters] + [stay]
            if most and len({timetable.vehicles[other.train] for other in present}) > most:
                who = tuple(other.train.name for other in reversed(present))
                message = (
                    f"Train {who[0]} enters {where} at {format_clock(stay.enters)}, which takes "
                    f"{most} at once and holds {' and '.join(who[1:])}."
                )
                yield Violation("capacity", message, who, where, stay.enters)


def sidings(timetable: Timetable, plan: Plan) -> Iterator[Violation]:
    """No vehicle is shunted while every siding is taken. Of those there now, only so many count."""
    shunted = defaultdict[Station, list[tuple[Visit, Visit]]](list)
    for turn in (turn for turn in timetable.turn_rounds if turn.shunted):
        end, start = plan.visits.get(turn.first.calls[-1]), plan.visits.get(turn.second.calls[0])
        if end and start and isinstance(end.call.place, Station) and not start.call.entry.is_past:
            shunted[end.call.place].append((end, start))
    for station, stays in shunted.items():
        most, present = station.sidings, list[Visit]()
        for end, start in sorted(stays, key=lambda stay: stay[0].arrival) if most else ():
            vehicle = timetable.vehicles[end.train]
            present = [
                other
                for other in present
                if other.departure >= end.arrival and timetable.vehicles[other.train] is not vehicle
            ]
            if most and len(present) < most:
                present.append(start)
            elif not end.call.entry.is_past:
                who = (end.train.name, *(other.train.name for other in present))
                message = (
                    f"Train {who[0]} ends at {station.name} at {format_clock(end.arrival)}, while "
                    f"its sidings are full with the vehicles of {' and '.join(who[1:])}."
                )
                yield Violation("capacity", message, who, station.name, end.arrival)


def excess(timetable: Timetable, occupied: Occupations) -> Iterator[Excess]:
    """The fewest stays without which each place keeps to its soft capacity."""
    for where, stays in _by_place(timetable, occupied).items():
        (_, most, cost), present = timetable.capacities[where], list[Occupation]()
        for stay in stays if most else ():
            present = [other for other in present if other.leaves >= stay.enters] + [stay]
            if most and len({timetable.vehicles[other.train] for other in present}) > most:
                present.remove(longest := max(present, key=lambda other: other.leaves))
                yield Excess(longest.train.name, where, longest.enters, cost)


def _by_place(timetable: Timetable, occupied: Occupations) -> dict[str, list[Occupation]]:
    """The stays at each limited place in order of entry, without those that are over."""
    found = defaultdict(list)
    for stays in occupied.values() if timetable.capacities else ():
        for stay in stays:
            if stay.where in timetable.capacities and not stay.exit_is_past:
                found[stay.where].append(stay)
    return {where: sorted(stays, key=lambda stay: stay.enters) for where, stays in found.items()}
