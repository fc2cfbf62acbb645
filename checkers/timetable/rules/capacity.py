"""How many trains a station or a section holds at once.

A train or a shunted vehicle is there from the second that it enters to the second that it leaves,
both included. A vehicle counts once, and stays that ended before `now` do not count.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from checkers.timetable.instance import Timetable
from checkers.timetable.instance.line import Station
from checkers.timetable.instance.trains import Train
from checkers.timetable.occupations import Occupation, Occupations
from checkers.timetable.plan import Plan, Visit
from recovery.text.clock import format_clock
from recovery.verdict import Violation


class Excess(NamedTuple):
    train: str
    where: str
    enters: int
    cost: float


class _Shunted(NamedTuple):
    end: Visit
    train: Train
    """The one that it forms, or else that it came with."""
    leaves: float


def capacity(timetable: Timetable, plan: Plan, occupied: Occupations) -> Iterator[Violation]:
    """No train enters a place that is full."""
    for where, stays in _by_place(timetable, occupied).items():
        most, present = timetable.capacities[where].hard, list[Occupation]()
        for stay in stays if most else ():
            present = [other for other in present if other.leaves >= stay.enters] + [stay]
            if most and len({plan.vehicles[other.train] for other in present}) > most:
                who = tuple(other.train.name for other in reversed(present))
                message = (
                    f"Train {who[0]} enters {where} at {format_clock(stay.enters)}, which takes "
                    f"{most} at once and holds {' and '.join(who[1:])}."
                )
                yield Violation("capacity", message, who, where, stay.enters)


def sidings(timetable: Timetable, plan: Plan) -> Iterator[Violation]:
    """No vehicle is shunted while every siding is taken. Of those there now, only so many count."""
    by_station = defaultdict[Station, list[_Shunted]](list)
    for stay in _in_sidings(timetable, plan):
        if isinstance(station := stay.end.call.place, Station):
            by_station[station].append(stay)
    for station, stays in by_station.items():
        most, present = station.sidings, list[_Shunted]()
        for stay in sorted(stays, key=lambda stay: stay.end.arrival) if most else ():
            end, vehicle = stay.end, plan.vehicles[stay.train]
            present = [
                other
                for other in present
                if other.leaves >= end.arrival and plan.vehicles[other.train] is not vehicle
            ]
            if most and len(present) < most:
                present.append(stay)
            elif not end.call.entry.is_past:
                who = (end.train.name, *(other.train.name for other in present))
                message = (
                    f"Train {who[0]} ends at {station.name} at {format_clock(end.arrival)}, while "
                    f"its sidings are full with the vehicles of {' and '.join(who[1:])}."
                )
                yield Violation("capacity", message, who, station.name, end.arrival)


def _in_sidings(timetable: Timetable, plan: Plan) -> Iterator[_Shunted]:
    """A vehicle that ends its day away from a depot takes a siding for good."""
    for turn in (turn for turn in plan.turn_rounds if turn.shunted):
        end, start = plan.visits.get(turn.first.calls[-1]), plan.visits.get(turn.second.calls[0])
        if end and start and not start.call.entry.is_past:
            yield _Shunted(end, start.train, start.departure)
    if timetable.service and plan.is_complete and all(part.formation for part in plan.parts):
        for part in plan.parts:
            if not part.forms and part.visits[-1].where not in timetable.service.fleet.depots:
                yield _Shunted(part.visits[-1], part.train, inf)


def excess(timetable: Timetable, plan: Plan, occupied: Occupations) -> Iterator[Excess]:
    """The fewest stays without which each place keeps to its soft capacity."""
    for where, stays in _by_place(timetable, occupied).items():
        (_, most, cost), present = timetable.capacities[where], list[Occupation]()
        for stay in stays if most else ():
            present = [other for other in present if other.leaves >= stay.enters] + [stay]
            if most and len({plan.vehicles[other.train] for other in present}) > most:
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
