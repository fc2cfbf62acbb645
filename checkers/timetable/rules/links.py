"""Connections, dependencies, couplings and turn-rounds."""

from collections.abc import Iterator

from checkers.timetable.instance import Timetable
from checkers.timetable.instance.links import Connection, TurnRound
from checkers.timetable.plan import Plan, Visit
from recovery.text.clock import format_clock, format_duration
from recovery.verdict import Violation


def connection(timetable: Timetable, plan: Plan) -> Iterator[Violation]:
    """Only a connection or dependency with a price for it is broken."""
    for link, fault in broken_connections(timetable, plan):
        if link.break_cost is None:
            who, where = (link.feeder.name, link.onward.name), link.departing.place.name
            message = f"The {link.rule} from train {who[0]} to train {who[1]} at {where} is broken"
            leaving = plan.visit_at(link.departing)
            when = leaving.departure if leaving else link.departing.entry.planned
            yield Violation(link.rule, f"{message}: {fault}.", who, where, when)


def broken_connections(timetable: Timetable, plan: Plan) -> Iterator[tuple[Connection, str]]:
    """The broken links, with the reasons. One whose later event is past is not broken."""
    cancelled, bypassed = set(plan.cancelled), plan.bypassed
    for link in timetable.connections:
        if getattr(link.departing, link.events[1]).is_past:
            continue
        end, start = plan.visit_at(link.arriving), plan.visit_at(link.departing)
        if gone := [train.name for train in (link.feeder, link.onward) if train in cancelled]:
            yield link, f"train {gone[0]} is cancelled"
        elif getattr(link.arriving, link.events[0]) in plan.cut_off:
            yield link, _cut_short(link.feeder.name, link.events[0], link.arriving.place.name)
        elif getattr(link.departing, link.events[1]) in plan.cut_off:
            yield link, _cut_short(link.onward.name, link.events[1], link.departing.place.name)
        elif missed := bypassed.intersection((link.arriving, link.departing)):
            yield link, f"a detour bypasses {missed.pop().place.name}"
        elif (
            end
            and start
            and (fault := _wrong_gap(end, start, link.min_time, link.max_time, link.events))
        ):
            yield link, fault


def _cut_short(train: str, event: str, station: str) -> str:
    return f"train {train} is cut short, and makes no {event} at {station}"


def turn_round(plan: Plan) -> Iterator[Violation]:
    """A train formed by a turn-round has its vehicle, in time and at its platform."""
    cancelled = set(plan.cancelled)
    for turn in plan.turn_rounds:
        end, start = plan.visits.get(turn.first.calls[-1]), plan.visits.get(turn.second.calls[0])
        if start and turn.first in cancelled:
            yield _failed_turn(turn, start, f"train {turn.first.name} is cancelled")
        if not start or not end:
            continue
        if not start.call.entry.is_past and (fault := _wrong_gap(end, start, turn.min_time, None)):
            yield _failed_turn(turn, start, fault)
        if not turn.shunted and end.platform_name != start.platform_name:
            moves = f"from platform {end.platform_name} to {start.platform_name}"
            yield _failed_turn(turn, start, f"it changes {moves} without shunting")


def _wrong_gap(
    end: Visit,
    start: Visit,
    least: int,
    most: int | None,
    events: tuple[str, str] = ("arrival", "departure"),
) -> str | None:
    earlier, later = getattr(end, events[0]), getattr(start, events[1])
    gap = later - earlier
    if gap < least:
        demand = f"at least {format_duration(least)}"
    elif most is not None and gap > most:
        demand = f"at most {format_duration(most)}"
    else:
        return None
    first, second = (
        f"{events[0]} at {format_clock(earlier)}",
        f"{events[1]} at {format_clock(later)}",
    )
    return f"the {second} must be {demand} after the {first}"


def _failed_turn(turn: TurnRound, start: Visit, fault: str) -> Violation:
    who = (turn.first.name, turn.second.name)
    message = f"The vehicle of train {who[0]} cannot form train {who[1]} at {start.where}: {fault}."
    return Violation("turn_round", message, who, start.where, start.departure)
