"""One move: cut a few trains around a conflict, and route them again one after the other."""

import numpy as np

from domains.rail.engine.casting import cast
from domains.rail.engine.conflicts import Anchors, pick_pushed, walk
from domains.rail.engine.labels import Router
from domains.rail.engine.paths import cut
from domains.rail.engine.router import route
from domains.rail.engine.schedule import LAST_STAMP, Schedule, after
from domains.rail.engine.timing import settle
from domains.rail.model.graph import NEVER, NONE, Graph
from recovery.kernels.accepted_moves import AcceptedMoves, subject_of
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import Rng, branch_off, happens, log_uniform, uniform

# Probabilities and ranges, tuned on DISPLIB.
EVENTS_BACK = (2, 70)
EVENTS_FORWARD = (2, 70)
TO_THE_EXIT = 0.15
WHOLE_PATH = 0.04
CLOSE_UP_FIRST = 0.4
"""Of letting the other trains move up into the cuts before they are filled."""
MEND_A_PUSH = 0.25
YIELD_TO_ALL = 0.1
PUSH_SECONDS = (60, 4000)
PUSH_WEIGHT = (0.1, 3.0)
HASTE = (0.005, 0.5)
NOISE_SECONDS = (0.01, 20.0)
MIND_LINKS = 0.7
WILD = 0.03
"""Of a route that is nearly random, so that no choice is out of the search's reach."""
SETTLE_MARGIN_SECONDS = 600


@kernel
def try_move(
    graph: Graph,
    schedule: Schedule,
    router: Router,
    anchors: Anchors,
    accepted: AcceptedMoves,
    ceiling: float,
) -> bool:
    """False if it leads to no schedule under `ceiling`. The caller commits it or undoes it."""
    count = _cast(graph, schedule, router, anchors, accepted)
    back, forward = _extent(router.rng)
    # Later events wait until the move is whole: most of them end up where they were.
    until = 0
    for position in range(count):
        until = max(until, _cut_around(graph, schedule, anchors[position], back, forward))
    if happens(router.rng, CLOSE_UP_FIRST) and not settle(graph, schedule, until, np.inf):
        return False
    for position in range(count):
        if not _fill(graph, schedule, router, anchors[position], until):
            return False
    while count < len(anchors) and happens(router.rng, MEND_A_PUSH):
        resume = branch_off(router.rng)
        pushed = anchors[count] = pick_pushed(graph, schedule, router.rng, anchors)
        router.rng[0] = resume
        if pushed == NONE:
            break
        count += 1
        _cut_around(graph, schedule, pushed, back, forward)
        if not _fill(graph, schedule, router, pushed, until):
            return False
    return settle(graph, schedule, LAST_STAMP, ceiling)


@inline
def _cast(
    graph: Graph, schedule: Schedule, router: Router, anchors: Anchors, accepted: AcceptedMoves
) -> int:
    """A tip has the trains that its finder drew, less those that have since gone another way."""
    resume, count = branch_off(router.rng), 0
    cast(graph, schedule, router, anchors)
    router.rng[0] = resume
    for place in range(len(anchors)):
        anchor, anchors[place] = subject_of(accepted, place, anchors[place]), NONE
        if anchor != NONE and schedule.events[anchor].time != NONE:
            anchors[count] = anchor
            count += 1
    return count


@inline
def _extent(rng: Rng) -> tuple[int, int]:
    """How many events a cut reaches back and forward."""
    chance = uniform(rng)
    back = NEVER if chance < WHOLE_PATH else int(log_uniform(rng, *EVENTS_BACK))
    forward = NEVER if chance < WHOLE_PATH + TO_THE_EXIT else int(log_uniform(rng, *EVENTS_FORWARD))
    return back, forward


@kernel
def _cut_around(graph: Graph, schedule: Schedule, anchor: int, back: int, forward: int) -> int:
    """Returns a stamp a little beyond the cut."""
    train, tail = graph.operations[anchor].train, walk(schedule, anchor, forward)
    end = schedule.events[graph.trains[train].exit if tail == NONE else tail].time
    cut(graph, schedule, train, walk(schedule, anchor, -back), tail)
    return after(end, SETTLE_MARGIN_SECONDS * graph.per_second)


@inline
def _fill(graph: Graph, schedule: Schedule, router: Router, anchor: int, until: int) -> bool:
    _choose_style(router, graph.per_second)
    resume = branch_off(router.rng)
    found = route(graph, schedule, router, graph.operations[anchor].train)
    router.rng[0] = resume
    return found and settle(graph, schedule, until, np.inf)


@inline
def _choose_style(router: Router, per_second: int) -> None:
    rng, style = router.rng, router.style[0]
    style.max_push = 0 if happens(rng, YIELD_TO_ALL) else int(log_uniform(rng, *PUSH_SECONDS))
    style.max_push *= per_second
    style.push_weight = log_uniform(rng, *PUSH_WEIGHT)
    style.link_weight = happens(rng, MIND_LINKS)
    style.haste = style.rate * log_uniform(rng, *HASTE)
    style.noise = style.rate * per_second * log_uniform(rng, *NOISE_SECONDS)
    if happens(rng, WILD):
        style.noise = style.scale * log_uniform(rng, 0.01, 10.0)
        style.max_push = int(log_uniform(rng, PUSH_SECONDS[1] * per_second, NEVER / 2))
