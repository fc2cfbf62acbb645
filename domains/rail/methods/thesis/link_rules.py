"""The rules of connections and turn-rounds. Numbers in brackets are the thesis's equations."""

from typing import Any

from domains.rail.methods.thesis.space import SearchSpace
from domains.rail.methods.thesis.variables import Rows, cancelled, uses


def connection_time(model: Any, space: SearchSpace) -> Rows:
    """Passengers have time to change and do not wait too long, or it is broken (4.22, 4.23)."""
    for c, link in enumerate(space.numbering.links):
        is_broken = 0 if link.break_cost is None else model.broken[c]
        least, most = (link.arrival, link.departure, link.least), (link.departure, link.arrival)
        yield from _unless(model, space, (c, "least"), least, is_broken)
        yield from _unless(model, space, (c, "most"), (*most, -link.most), is_broken)


def connection_needs_trains(model: Any, space: SearchSpace) -> Rows:
    """Cancelling either train of a connection breaks it."""
    for c, is_broken in model.broken.items():
        for train in space.numbering.links[c].trains:
            if train in model.cancelled:
                yield (c, train), is_broken >= model.cancelled[train]


def turn_round_time(model: Any, space: SearchSpace) -> Rows:
    """A vehicle needs time to form its next train, and unless shunted holds the platform."""
    for turn in space.numbering.turns:
        last, first = space.numbering.stays[turn.last], space.numbering.stays[turn.first]
        is_off, k = cancelled(model, space, first.train), turn.last
        yield from _unless(model, space, (k, "least"), (last.end, first.end, turn.least), is_off)
        if turn.has_own_time:
            yield from _unless(model, space, (k, "arrival"), (last.end, last.leaves, 0), 0)
            yield from _unless(model, space, (k, "departure"), (first.end, last.leaves, 0), is_off)


def turn_round_platform(model: Any, space: SearchSpace) -> Rows:
    """A vehicle that is not shunted leaves from the platform at which it arrived."""
    for turn in space.numbering.turns:
        for t, platform in enumerate(() if turn.is_shunted else space.tracks[turn.first]):
            arrived_at = uses(model, space, turn.last, platform)
            yield (turn.first, t), model.uses[turn.first, t] <= arrived_at


def turn_round_vehicle(model: Any, space: SearchSpace) -> Rows:
    """A train whose vehicle does not come is cancelled too."""
    for turn in space.numbering.turns:
        train, formed = (space.numbering.stays[k].train for k in (turn.last, turn.first))
        if train in model.cancelled:
            yield train, model.cancelled[formed] >= model.cancelled[train]


def _unless(
    model: Any, space: SearchSpace, index: Any, demand: tuple[int, int, int], is_off: Any
) -> Rows:
    earlier, later, gap = demand
    if (big_m := space.overlap(*demand)) > 0:
        yield index, model.time[later] - model.time[earlier] >= gap - big_m * is_off
