"""The incidents that reach across a turn-round: assigned platforms, and failures at either end."""

from collections.abc import Collection
from dataclasses import replace

from checkers.timetable.instance.line import Period, Station
from checkers.timetable.instance.links import Links, TurnRound
from checkers.timetable.instance.trains import Train


def assign_platforms(trains: Collection[Train], links: Links) -> None:
    """An unshunted turn-round shares its assigned platform, and is void if it has two."""
    kept = []
    for turn in links.turn_rounds:
        end, start = turn.first.calls[-1], turn.second.calls[0]
        if not turn.shunted:
            if end.assigned and start.assigned and end.assigned != start.assigned:
                continue
            end.assigned = start.assigned = end.assigned or start.assigned
        kept.append(turn)
    links.turn_rounds = kept
    for call in (call for train in trains for call in train.calls):
        if call.assigned:
            call.allowed_platforms = (call.assigned,)


def _with_breakdowns(turn: TurnRound) -> TurnRound:
    lost = (turn.first.calls[-1].breakdown or 0) + (turn.second.calls[0].breakdown or 0)
    return replace(turn, min_time=turn.min_time + lost) if lost else turn


def fail_at_ends(trains: Collection[Train], links: Links) -> None:
    """A breakdown lengthens the turn-round. At the origin it also holds the train and platform."""
    links.turn_rounds = [_with_breakdowns(turn) for turn in links.turn_rounds]
    standing = {turn.second.calls[0] for turn in links.turn_rounds if not turn.shunted}
    for train in trains:
        origin = train.calls[0]
        if origin.breakdown and not origin.arrival:
            leaves = origin.entry
            leaves.late_by = max(leaves.late_by or 0, origin.breakdown)
            if origin not in standing and not origin.is_coupled:
                assert isinstance(origin.place, Station)
                platform = origin.place.platforms[str(origin.assigned or origin.platform)]
                platform.closures.append(Period(leaves.planned, leaves.planned + origin.breakdown))
