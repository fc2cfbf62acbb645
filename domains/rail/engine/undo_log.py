"""The undo log: a schedule's smallest changes, so that undoing a move costs what it touched."""

from domains.rail.engine.costs import corrected_cost
from domains.rail.engine.schedule import Schedule
from domains.rail.model.graph import NONE, Graph
from domains.rail.model.stamps import second
from recovery.kernels import heap
from recovery.kernels.jit import inline, kernel


@inline
def save(schedule: Schedule, operation: int) -> None:
    """Logs an event for `undo`. Call it before any change to the event."""
    if not schedule.events[operation].saved:
        totals = schedule.totals[0]
        schedule.event_log[totals.logged_events] = schedule.events[operation]
        totals.logged_events += 1
        schedule.events[operation].saved = True


@inline
def set_time(graph: Graph, schedule: Schedule, operation: int, time: int) -> None:
    """Sets an event's time, and updates the costs."""
    save(schedule, operation)
    schedule.events[operation].time = time
    cost = 0.0 if time == NONE else corrected_cost(graph, operation, second(time))
    _set_cost(graph, schedule, operation, cost)


@inline
def book(graph: Graph, schedule: Schedule, use: int, slot: int) -> None:
    """Puts a use into its resource's sequence, at `slot`."""
    _log_booking(schedule, use, NONE)
    _insert(graph, schedule, use, slot)


@inline
def unbook(graph: Graph, schedule: Schedule, use: int) -> None:
    """Takes a use out of its resource's sequence."""
    _log_booking(schedule, use, schedule.slots[use])
    _remove(graph, schedule, use)


@inline
def toggle(schedule: Schedule, link: int) -> None:
    """Enforces a link or lets it go. A move may do so once."""
    schedule.enforced[link] = not schedule.enforced[link]
    schedule.totals[0].toggled = link


@kernel
def commit(schedule: Schedule) -> None:
    """Accepts the current move, by emptying the undo log."""
    totals = schedule.totals[0]
    for index in range(totals.logged_events):
        event = schedule.events[schedule.event_log[index].operation]
        event.saved = False
        event.rises = 0
    totals.logged_events = totals.logged_bookings = 0
    totals.toggled = NONE


@kernel
def undo(graph: Graph, schedule: Schedule) -> None:
    """Restores the schedule to its last commit."""
    totals = schedule.totals[0]
    for index in range(1, schedule.queue[0].value + 1):
        schedule.events[schedule.queue[index].value].queued = False
    heap.clear(schedule.queue)
    for index in range(totals.logged_events):
        old = schedule.event_log[index]
        old.queued = False
        _set_cost(graph, schedule, old.operation, old.cost)
        schedule.events[old.operation] = old
    for index in range(totals.logged_bookings - 1, -1, -1):
        change = schedule.booking_log[index]
        if change.slot == NONE:
            _remove(graph, schedule, change.use)
        else:
            _insert(graph, schedule, change.use, change.slot)
    if totals.toggled != NONE:
        toggle(schedule, totals.toggled)
    totals.logged_events = totals.logged_bookings = 0
    totals.toggled = NONE


@inline
def _set_cost(graph: Graph, schedule: Schedule, operation: int, cost: float) -> None:
    change = cost - schedule.events[operation].cost
    if change != 0:
        schedule.events[operation].cost = cost
        schedule.journeys[graph.operations[operation].train].cost += change
        schedule.totals[0].cost += change


@inline
def _log_booking(schedule: Schedule, use: int, slot: int) -> None:
    change = schedule.booking_log[schedule.totals[0].logged_bookings]
    change.use = use
    change.slot = slot
    schedule.totals[0].logged_bookings += 1


@inline
def _insert(graph: Graph, schedule: Schedule, use: int, slot: int) -> None:
    row, bookings = graph.uses[use], schedule.bookings
    sequence = schedule.sequences[row.resource]
    for index in range(sequence.end, slot, -1):
        bookings[index] = bookings[index - 1]
        schedule.slots[bookings[index].use] = index
    sequence.end += 1
    bookings[slot].use = use
    bookings[slot].operation = row.operation
    bookings[slot].train = row.train
    schedule.slots[use] = slot


@inline
def _remove(graph: Graph, schedule: Schedule, use: int) -> None:
    sequence, bookings = schedule.sequences[graph.uses[use].resource], schedule.bookings
    sequence.end -= 1
    for index in range(schedule.slots[use], sequence.end):
        bookings[index] = bookings[index + 1]
        schedule.slots[bookings[index].use] = index
