"""Routes one train through the others: A* over operations and their gaps."""

from domains.rail.engine.cost_to_go import cost_ahead, links_skipped
from domains.rail.engine.costs import start_cost
from domains.rail.engine.gaps import find_gap
from domains.rail.engine.labels import Router
from domains.rail.engine.paths import extend
from domains.rail.engine.precedence import after_links
from domains.rail.engine.pushes import charge_push, push_so_far
from domains.rail.engine.schedule import FAR, LAST_STAMP, Schedule
from domains.rail.engine.timing import enqueue, enqueue_followers
from domains.rail.engine.undo_log import set_time
from domains.rail.model.graph import NEVER, NONE, Graph
from domains.rail.model.stamps import second, stamp
from recovery.kernels import heap
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import uniform

ROOT = 0
"""The label of the train's head, or of the moment before its entry."""


@kernel
def route(graph: Graph, schedule: Schedule, router: Router, train: int) -> bool:
    """Fills the cut in a train's path, or returns False. The times still need `propagate`."""
    label = _search(graph, schedule, router, train)
    schedule.totals[0].work += router.settings[0].labels
    if label != NONE:
        _write_path(graph, schedule, router, train, label)
    return label != NONE


@inline
def _search(graph: Graph, schedule: Schedule, router: Router, train: int) -> int:
    """The label at the end of the cheapest way through the train's cut, or NONE."""
    tail = schedule.journeys[train].tail
    goal = graph.trains[train].exit if tail == NONE else tail
    _make_root(graph, schedule, router, train)
    _expand(graph, schedule, router, train, ROOT)
    while not heap.is_empty(router.frontier):
        index = heap.pop(router.frontier)
        label = router.labels[index]
        if label.operation == goal:
            return index
        # A later gap is never cheaper to enter, so it need not be looked at before now.
        if label.enter_before < LAST_STAMP:
            _add_label(graph, schedule, router, label.parent, label.operation, label.enter_before)
        if _is_undominated(router, index):
            _expand(graph, schedule, router, train, index)
    return NONE


@inline
def _make_root(graph: Graph, schedule: Schedule, router: Router, train: int) -> None:
    settings, root, head = router.settings[0], router.labels[ROOT], schedule.journeys[train].head
    settings.search += 1
    settings.labels = 1
    heap.clear(router.frontier)
    root.operation = head
    root.parent = root.last_push = NONE
    root.cost = 0
    if head == NONE:
        root.start = root.rank = root.leave_after = root.leave_from = 0
        root.leave_before = LAST_STAMP
        root.leave_by = root.deadline = FAR
    else:
        root.rank = schedule.events[head].time
        root.start = second(root.rank)
        find_gap(graph, schedule, head, root.rank, router.labels, ROOT)
        _set_deadline(graph, router, ROOT, graph.operations[head].latest)
        root.leave_from = max(root.leave_from, root.start + graph.operations[head].min_duration)


@kernel
def _expand(graph: Graph, schedule: Schedule, router: Router, train: int, index: int) -> None:
    operation, tail = router.labels[index].operation, schedule.journeys[train].tail
    if operation == NONE:
        _add_label(graph, schedule, router, index, graph.trains[train].entry, 0)
        return
    row = graph.operations[operation]
    for position in range(row.first_successor, row.end_successor):
        successor = graph.successors[position]
        if tail == NONE or successor <= tail:
            _add_label(graph, schedule, router, index, successor, 0)


@kernel
def _add_label(
    graph: Graph, schedule: Schedule, router: Router, origin: int, operation: int, since: int
) -> None:
    """Puts on the frontier the first usable gap of an operation, from the stamp `since` on."""
    settings, parent, row = router.settings[0], router.labels[origin], graph.operations[operation]
    index = settings.labels
    if index >= len(router.labels):
        return
    label = router.labels[index]
    label.operation = operation
    label.parent = origin
    ready = max(parent.leave_from, row.earliest)
    if row.first_link < row.end_link:
        ready = max(ready, second(after_links(graph, schedule, operation)[0]))
    latest = min(parent.deadline, router.cost_to_go[operation].latest)
    rank = max(parent.rank, parent.leave_after)
    is_tail = operation == schedule.journeys[row.train].tail
    since = max(since, rank, stamp(ready - settings.max_push) - 1)
    if is_tail:
        since = schedule.events[operation].time
    while since < LAST_STAMP:
        find_gap(graph, schedule, operation, since, router.labels, index)
        label.rank = max(rank, label.enter_after)
        label.start = max(ready, label.enter_from)
        if label.blocker != NONE and parent.last_push != NONE:
            clear = label.enter_from + push_so_far(graph, router, origin, label.blocker)
            label.start = max(label.start, clear)
        if label.rank >= parent.leave_before or label.start > latest:
            return
        if _fits(graph, router, index, latest):
            _price(graph, schedule, router, index)
            settings.labels += 1
            return
        # Where times are not yet propagated, the next booking may seem to start earlier.
        if is_tail or label.enter_before <= since:
            return
        since = max(label.enter_before, label.rank)


@inline
def _fits(graph: Graph, router: Router, index: int, latest: int) -> bool:
    label = router.labels[index]
    latest = min(latest, label.enter_by + router.settings[0].max_push)
    _set_deadline(graph, router, index, latest)
    least_end = label.start + graph.operations[label.operation].min_duration
    label.leave_from = max(label.leave_from, least_end)
    in_order = label.rank < label.enter_before and label.leave_after < label.leave_before
    return bool(in_order and label.start <= latest and label.leave_from <= label.deadline)


@inline
def _set_deadline(graph: Graph, router: Router, index: int, latest_start: int) -> None:
    label = router.labels[index]
    row = graph.operations[label.operation]
    label.deadline = FAR if row.latest_end >= NEVER else row.latest_end
    if row.max_duration < NEVER:
        label.deadline = min(label.deadline, latest_start + row.max_duration)
    if label.follower != NONE:
        label.deadline = min(label.deadline, label.leave_by + router.settings[0].max_push)


@inline
def _price(graph: Graph, schedule: Schedule, router: Router, index: int) -> None:
    settings, label = router.settings[0], router.labels[index]
    parent, operation = router.labels[label.parent], label.operation
    label.cost = parent.cost + settings.noise * (uniform(router.rng) - 0.5)
    if label.parent != ROOT:
        label.cost += start_cost(graph, parent.operation, parent.start)
    if len(graph.links) and parent.operation != NONE:
        label.cost += settings.link_weight * links_skipped(
            router.cost_to_go, parent.operation, operation
        )
    charge_push(graph, schedule, router, index)
    own = start_cost(graph, operation, label.start)
    ahead = max(own, cost_ahead(router.cost_to_go, operation, label.start))
    arrival = label.start + router.cost_to_go[operation].remaining
    heap.push(router.frontier, label.cost + ahead + settings.time_weight * arrival, index)


@inline
def _is_undominated(router: Router, index: int) -> bool:
    """Whether a label is worth expanding, and if so records it as its operation's last.

    Labels come cheapest first, so a second in one gap is of use only if it has more time.
    """
    label = router.labels[index]
    visit = router.visits[label.operation]
    label.chain = visit.label if visit.search == router.settings[0].search else NONE
    other = label.chain
    while other != NONE:
        kept = router.labels[other]
        same_gap = kept.enter_before == label.enter_before
        if same_gap and kept.leave_from <= label.leave_from and kept.deadline >= label.deadline:
            return False
        other = kept.chain
    visit.search = router.settings[0].search
    visit.label = index
    return True


@inline
def _write_path(graph: Graph, schedule: Schedule, router: Router, train: int, goal: int) -> None:
    """Puts the path to `goal` into the schedule.

    Ranks decide the places in the sequences; then the expected times replace them.
    """
    labels, journey = router.labels, schedule.journeys[train]
    if journey.head != NONE:
        enqueue(schedule, journey.head)
        enqueue_followers(graph, schedule, journey.head)
    first, index = NONE, goal
    while index != ROOT:
        labels[index].chain = first
        first, index = index, labels[index].parent
    index = first
    while index != NONE:
        extend(graph, schedule, labels[index].operation, labels[index].rank)
        index = labels[index].chain
    index = first
    while index != NONE and labels[index].operation != journey.tail:
        time = max(labels[index].rank, stamp(labels[index].start))
        set_time(graph, schedule, labels[index].operation, time)
        index = labels[index].chain
