"""The time before `now`, second by second, with every train held against every other."""

from typing import NamedTuple


class Move(NamedTuple):
    events: list
    """One event, or the arrival and departure at a junction."""
    previous: int | None
    """The train's previous event."""
    restrictions: list
    """`(start, until, running time)`, on the run that it ends."""
    turn: tuple | None
    """`(arrival of the vehicle, min_time)`, on the first move of a train that is formed."""


def replay(model, trains, stays):
    """The time of each past event, and the events that are held at `now`.

    `trains` has the moves of each train, and `stays` each planned stay with its closed periods.
    """
    past, left = {}, [list(moves) for moves in trains]

    def is_due(move, time):
        event = move.events[0]
        planned, broken = model.planned[event], model.broken.get(event, 0)
        bounds = [planned + model.late.get(event, 0)]
        if move.previous:
            before = past[move.previous]
            bounds.append(planned + before - model.planned[move.previous] + broken)
            bounds += [before + run + broken for *p, run in move.restrictions if _is_in(p, before)]
        if move.turn:
            arrival, min_time = move.turn
            if arrival not in past:
                return False
            bounds.append(past[arrival] + min_time)
        return time >= max(bounds)

    def is_clear(move, time):
        for stay, closures in stays:
            enters, leaves = stay.enter in move.events, stay.leave in move.events
            if enters and any(_is_in(period, time) for period in closures):
                return False
            for other, _ in stays if enters or leaves else ():
                shares = other.resource == stay.resource and other.vehicle != stay.vehicle
                if (
                    shares
                    and other.enter in past
                    and past[other.enter] <= past.get(stay.enter, time)
                ):
                    is_there = enters and other.leave not in past
                    if is_there and time >= past[other.enter] + other.stands_after:
                        return False
                    for event, later, gap in goes_first(other, stay):
                        if later in move.events and (event not in past or time < past[event] + gap):
                            return False
        return True

    time = min(model.planned[1:], default=model.now)
    while time < model.now and any(left):
        for moves in left:
            if moves and is_due(moves[0], time) and is_clear(moves[0], time):
                past.update(dict.fromkeys(moves.pop(0).events, time))
                break
        else:
            time += 1
    return past, {moves[0].events[0] for moves in left if moves and is_due(moves[0], model.now - 1)}


def goes_first(first, second):
    """The demands of separation, if `first` goes before `second`."""
    if first.forward != second.forward:
        return [(first.leave, second.enter, first.opposite_gap)]
    if first.follows:
        return [(first.enter, second.enter, first.gap), (first.leave, second.leave, first.gap)]
    return [(first.leave, second.enter, first.gap)]


def _is_in(period, time):
    start, until = period
    return start <= time and (until is None or time < until)
