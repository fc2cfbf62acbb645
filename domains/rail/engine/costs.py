"""What a schedule costs. The checkers have the last word; this guides the search."""

from domains.rail.engine.frequencies import excess_seconds
from domains.rail.engine.schedule import Schedule, on_path
from domains.rail.model.graph import NONE, Graph
from domains.rail.model.stamps import second
from recovery.kernels.jit import inline, kernel


@inline
def start_cost(graph: Graph, operation: int, start: int) -> float:
    """The cost of starting an operation at a second, without its corrections."""
    row = graph.operations[operation]
    return _with_pieces(graph, row.fee, row.first_piece, row.end_piece, start)


@inline
def corrected_cost(graph: Graph, operation: int, start: int) -> float:
    """The cost of starting an operation at a second, with its corrections."""
    row = graph.operations[operation]
    return _with_pieces(graph, row.fee, row.first_piece, row.end_correction, start)


@inline
def _with_pieces(graph: Graph, cost: float, first: int, end: int, start: int) -> float:
    for index in range(first, end):
        piece = graph.pieces[index]
        if start >= piece.start:
            cost += piece.step + piece.rate * (start - piece.start)
    return cost


@kernel
def link_holds(graph: Graph, schedule: Schedule, index: int) -> bool:
    """Whether both ends of a link are on a path, and as far apart as it asks."""
    link = graph.links[index]
    source = on_path(schedule, link.first_source, link.end_source)
    target = on_path(schedule, link.first_target, link.end_target)
    if source == NONE or target == NONE:
        return False
    lag = second(schedule.events[target].time) - second(schedule.events[source].time)
    return bool(link.least <= lag <= link.most)


@kernel
def total_cost(graph: Graph, schedule: Schedule) -> float:
    """The cost of a schedule's events, broken links and long gaps."""
    cost: float = schedule.totals[0].cost
    for index in range(len(graph.links)):
        if not link_holds(graph, schedule, index):
            cost += graph.links[index].break_cost
    for index in range(len(graph.frequencies)):
        cost += graph.frequencies[index].rate * excess_seconds(graph, schedule, index)
    return cost
