"""The rules of connections and turn-rounds. Numbers in brackets are the thesis's equations."""

from typing import Any

from domains.rail.methods.thesis.scope import Scope
from domains.rail.methods.thesis.variables import Rows, cancelled, uses


def connection_time(model: Any, scope: Scope) -> Rows:
    """Passengers have time to change and do not wait too long, or it is broken (4.22, 4.23)."""
    for c, link in enumerate(scope.numbering.links):
        is_broken = 0 if link.break_cost is None else model.broken[c]
        least, most = (link.arrival, link.departure, link.least), (link.departure, link.arrival)
        yield from _unless(model, scope, (c, "least"), least, is_broken)
        yield from _unless(model, scope, (c, "most"), (*most, -link.most), is_broken)


def connection_needs_trains(model: Any, scope: Scope) -> Rows:
    """Cancelling either train breaks it."""
    for c, is_broken in model.broken.items():
        for train in scope.numbering.links[c].trains:
            if train in model.cancelled:
                yield (c, train), is_broken >= model.cancelled[train]


def turn_round_time(model: Any, scope: Scope) -> Rows:
    """A vehicle needs time to form its next train, and unless shunted holds the platform."""
    for turn in scope.numbering.turns:
        last, first = scope.numbering.stays[turn.last], scope.numbering.stays[turn.first]
        is_off, k = cancelled(model, scope, first.train), turn.last
        yield from _unless(model, scope, (k, "least"), (last.end, first.end, turn.least), is_off)
        if turn.has_own_time:
            yield from _unless(model, scope, (k, "arrival"), (last.end, last.leaves, 0), 0)
            yield from _unless(model, scope, (k, "departure"), (first.end, last.leaves, 0), is_off)


def turn_round_platform(model: Any, scope: Scope) -> Rows:
    """Unless it is shunted, it leaves from the platform at which it arrived."""
    for turn in scope.numbering.turns:
        for t, platform in enumerate(() if turn.is_shunted else scope.tracks[turn.first]):
            arrived_at = uses(model, scope, turn.last, platform)
            yield (turn.first, t), model.uses[turn.first, t] <= arrived_at


def turn_round_vehicle(model: Any, scope: Scope) -> Rows:
    """A train whose vehicle does not come is cancelled too."""
    for turn in scope.numbering.turns:
        train, formed = (scope.numbering.stays[k].train for k in (turn.last, turn.first))
        if train in model.cancelled:
            yield train, model.cancelled[formed] >= model.cancelled[train]


def _unless(
    model: Any, scope: Scope, index: Any, demand: tuple[int, int, int], is_off: Any
) -> Rows:
    earlier, later, gap = demand
    if (big_m := scope.overlap(*demand)) > 0:
        yield index, model.time[later] - model.time[earlier] >= gap - big_m * is_off
