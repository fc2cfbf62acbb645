"""One move: cut a few trains around a conflict, and route them again one after the other."""

import numpy as np

from domains.rail.engine.conflicts import Anchors, pick_pushed, walk
from domains.rail.engine.labels import Router
from domains.rail.engine.paths import cut
from domains.rail.engine.router import route
from domains.rail.engine.schedule import LAST_STAMP, Schedule
from domains.rail.engine.selection import select_trains
from domains.rail.engine.timing import propagate
from domains.rail.model.graph import NEVER, NONE, Graph
from domains.rail.model.stamps import after, second
from recovery.kernels.accepted_moves import AcceptedMoves, subject_of
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import Rng, branch_off, happens, log_uniform, uniform

# Probabilities and ranges, tuned on DISPLIB.
EVENTS_BACK = (2, 70)
EVENTS_FORWARD = (2, 70)
TO_THE_EXIT = 0.15
WHOLE_PATH = 0.04
CLOSE_UP_FIRST = 0.4
"""The probability of letting the other trains move up into the cuts before they are filled."""
REROUTE_PUSHED_TRAIN = 0.25
YIELD_TO_ALL = 0.1
PUSH_SECONDS = (60, 4000)
PUSH_WEIGHT = (0.1, 3.0)
TIME_WEIGHT = (0.005, 0.5)
NOISE_SECONDS = (0.01, 20.0)
PRICE_LINKS = 0.7
RANDOM_ROUTE = 0.03
"""The probability of a nearly random route, so that no choice is out of the search's reach."""
PROPAGATION_MARGIN_SECONDS = 600


@kernel
def try_move(
    graph: Graph,
    schedule: Schedule,
    router: Router,
    anchors: Anchors,
    accepted: AcceptedMoves,
    ceiling: float,
) -> bool:
    """Makes a random move, which the caller commits or undoes.

    False if the move leads to no schedule that costs at most `ceiling`.
    """
    count = _select_or_repeat_trains(graph, schedule, router, anchors, accepted)
    if count and second(schedule.events[anchors[0]].time) > router.settings[0].horizon:
        return False
    back, forward = _extent(router.rng, router.settings[0].reach)
    # Later events wait until the move is whole: most of them end up where they were.
    until = 0
    for position in range(count):
        until = max(until, _cut_around(graph, schedule, anchors[position], back, forward))
    if happens(router.rng, CLOSE_UP_FIRST) and not propagate(graph, schedule, until, np.inf):
        return False
    for position in range(count):
        if not _reroute(graph, schedule, router, anchors[position], until):
            return False
    while count < len(anchors) and happens(router.rng, REROUTE_PUSHED_TRAIN):
        resume = branch_off(router.rng)
        pushed = anchors[count] = pick_pushed(graph, schedule, router.rng, anchors)
        router.rng[0] = resume
        if pushed == NONE:
            break
        count += 1
        _cut_around(graph, schedule, pushed, back, forward)
        if not _reroute(graph, schedule, router, pushed, until):
            return False
    return propagate(graph, schedule, LAST_STAMP, ceiling)


@inline
def _select_or_repeat_trains(
    graph: Graph, schedule: Schedule, router: Router, anchors: Anchors, accepted: AcceptedMoves
) -> int:
    """Fills `anchors` for a move, and returns how many there are.

    A repeated move has the anchors that the other worker drew, less those that are on no path now.
    """
    resume, count = branch_off(router.rng), 0
    select_trains(graph, schedule, router, anchors)
    router.rng[0] = resume
    for place in range(len(anchors)):
        anchor, anchors[place] = subject_of(accepted, place, anchors[place]), NONE
        if anchor != NONE and schedule.events[anchor].time != NONE:
            anchors[count] = anchor
            count += 1
    return count


@inline
def _extent(rng: Rng, reach: int) -> tuple[int, int]:
    """How many events a cut reaches back and forward."""
    draw = uniform(rng)
    back = reach if draw < WHOLE_PATH else int(log_uniform(rng, *EVENTS_BACK))
    forward = reach if draw < WHOLE_PATH + TO_THE_EXIT else int(log_uniform(rng, *EVENTS_FORWARD))
    return back, forward


@kernel
def _cut_around(graph: Graph, schedule: Schedule, anchor: int, back: int, forward: int) -> int:
    """Cuts a train's path around an anchor, and returns a stamp a little beyond the cut."""
    train, tail = graph.operations[anchor].train, walk(schedule, anchor, forward)
    end = schedule.events[graph.trains[train].exit if tail == NONE else tail].time
    cut(graph, schedule, train, walk(schedule, anchor, -back), tail)
    return after(end, PROPAGATION_MARGIN_SECONDS * graph.per_second)


@inline
def _reroute(graph: Graph, schedule: Schedule, router: Router, anchor: int, until: int) -> bool:
    _draw_settings(router, graph.per_second)
    resume = branch_off(router.rng)
    found = route(graph, schedule, router, graph.operations[anchor].train)
    router.rng[0] = resume
    return found and propagate(graph, schedule, until, np.inf)


@inline
def _draw_settings(router: Router, per_second: int) -> None:
    rng, settings = router.rng, router.settings[0]
    settings.max_push = 0 if happens(rng, YIELD_TO_ALL) else int(log_uniform(rng, *PUSH_SECONDS))
    settings.max_push *= per_second
    settings.push_weight = log_uniform(rng, *PUSH_WEIGHT)
    settings.link_weight = happens(rng, PRICE_LINKS)
    settings.time_weight = settings.rate * log_uniform(rng, *TIME_WEIGHT)
    settings.noise = settings.rate * per_second * log_uniform(rng, *NOISE_SECONDS)
    if happens(rng, RANDOM_ROUTE):
        settings.noise = settings.scale * log_uniform(rng, 0.01, 10.0)
        settings.max_push = int(log_uniform(rng, PUSH_SECONDS[1] * per_second, NEVER / 2))
