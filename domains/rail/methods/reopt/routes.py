"""Each train's best few routes: those with the fewest tracks that its reference route lacks."""

from collections.abc import Hashable

from scipy.sparse import csgraph, lil_array

from domains.rail.model.benchmarks.requests import Request
from domains.rail.model.graph import NONE, Graph, Plan, successors_of

Route = frozenset[Hashable]
"""A train's route, as the set of its segments."""
NEARLY_FREE = 1e-6
"""The length of a planned segment. To SciPy, an arc of no length is no arc."""


def best_routes(graph: Graph, request: Request, count: int) -> list[Route]:
    """A train's `count` routes with the fewest segments that are not planned."""
    segments = list(request.segments)
    source, sink = len(segments), len(segments) + 1
    places = {n: place for place, s in enumerate(segments) for n in request.segments[s]}
    lengths = [NEARLY_FREE if segment in request.planned else 1.0 for segment in segments]
    arcs = lil_array((sink + 1, sink + 1))
    for place, segment in enumerate(segments):
        onward = {n for own in request.segments[segment] for n in successors_of(graph, own)}
        for following in {places[n] for n in onward & places.keys()}:
            arcs[place, following] = lengths[following]
        arcs[source, place] = lengths[place] * (segment in request.first)
        arcs[place, sink] = NEARLY_FREE * (segment in request.last)
    _, trees = csgraph.yen(arcs.tocsr(), source, sink, count, return_predecessors=True)
    routes = []
    for before in trees:
        way = [before[sink]]
        while before[way[-1]] != source:
            way.append(before[way[-1]])
        routes.append(frozenset(segments[place] for place in way))
    return routes


def route_in(plan: Plan, request: Request) -> Route:
    """A train's route in a plan. Empty if the train does not run."""
    return frozenset(s for s, own in request.segments.items() if (plan[own] != NONE).any())
