"""The gaps between trains at a stop. Holding a train can shrink one, unlike any other cost."""

from domains.rail.engine.schedule import Schedule
from domains.rail.model.graph import NONE, Graph
from domains.rail.model.stamps import second
from recovery.kernels.jit import inline, kernel


@kernel
def excess_seconds(graph: Graph, schedule: Schedule, index: int) -> int:
    """How far a frequency's gaps pass their thresholds, with trains held within `graph.holds`."""
    frequency = graph.frequencies[index]
    sequence, excess, later = schedule.sequences[frequency.resource], 0, NONE
    for slot in range(sequence.end - 1, sequence.first - 2, -1):
        time = hold = frequency.last
        if slot >= sequence.first:
            booking = schedule.bookings[slot]
            time, hold = second(schedule.events[booking.operation].time), graph.holds[booking.use]
        if later != NONE and time != NONE:
            most = _threshold(graph, index, later)
            if later - time > most:
                time = max(time, min(hold, later - most))
                most = max(most, _threshold(graph, index, time))
                excess += max(0, later - time - most) if most else 0
        later = time
    return excess


@inline
def _threshold(graph: Graph, index: int, time: int) -> int:
    for band in range(graph.frequencies[index].first_band, graph.frequencies[index].end_band):
        if time < graph.bands[band].until:
            return int(graph.bands[band].threshold) if time >= graph.bands[band].start else 0
    return 0
