"""An operation graph as a DISPLIB problem with the same optimum, where there is one."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from domains.rail.model.graph import NEVER, Graph, arcs_on_paths, has_corrections, successors_of
from recovery.text.errors import InputError

Entry = dict[str, Any]


def to_displib(graph: Graph, name: str, harmless: Iterable[int] = ()) -> Entry:
    """A graph as DISPLIB's JSON data. Raises InputError if DISPLIB cannot express it.

    The greatest durations of the `harmless` operations are dropped: no plan gains by that.
    """
    if lacking := list(_beyond_displib(graph, harmless)):
        problem = f"DISPLIB cannot express what {name} has: {'; '.join(lacking)}."
        raise InputError("--to", f"{problem} Remove that, or choose another form.")
    trains, objective = [], []
    for train, (entry, exit_) in enumerate(graph.trains.tolist()):
        # DISPLIB allows no operation that is on no path.
        span = range(entry, exit_ + 1)
        if not (onward := arcs_on_paths(span, partial(successors_of, graph), span)):
            raise InputError("--to", f"a train of {name} has no way at all. Solve it to see why.")
        terms = {number: _terms(graph, number) for number in onward}
        places = np.cumsum([0, *(max(1, len(own)) for own in terms.values())]).tolist()
        firsts, operations = dict(zip(onward, places, strict=False)), list[Entry]()
        for number, own in terms.items():
            # An operation takes one term, so others go on copies of no length before it.
            for place, term in enumerate(own, len(operations)):
                objective.append({"type": "op_delay", "train": train, "operation": place, **term})
            for _ in own[1:]:
                operations.append(
                    _operation(graph, number, [len(operations) + 1]) | {"min_duration": 0}
                )
            operations.append(_operation(graph, number, [firsts[n] for n in onward[number]]))
        trains.append(operations)
    return {"trains": trains, "objective": objective}


def _beyond_displib(graph: Graph, harmless: Iterable[int]) -> Iterator[str]:
    operations, pieces = graph.operations, graph.pieces
    limited = set(np.flatnonzero(operations["max_duration"] < NEVER).tolist()).difference(harmless)
    prices = np.concatenate([operations["fee"], pieces["rate"], pieces["step"]])
    features = {
        "headways, or another separation for opposite trains": graph.uses["convoy"].any(),
        "greatest durations, or passes with a price, braking or least dwell for stopping": limited,
        "closures that begin while trains run": (operations["latest_end"] < NEVER).any(),
        "connections, dependencies or couplings": len(graph.links),
        "early running": has_corrections(graph),
        "prices that are not whole numbers": (prices % 1).any(),
    }
    return (feature for feature, is_used in features.items() if is_used)


def _terms(graph: Graph, number: int) -> list[Entry]:
    row = graph.operations[number]
    pieces = [(0, 0, row["fee"]), *graph.pieces[row["first_piece"] : row["end_piece"]].tolist()]
    return [
        {"threshold": start, "coeff": int(rate), "increment": int(step)}
        for start, rate, step in pieces
        if rate or step
    ]


def _operation(graph: Graph, number: int, successors: list[int]) -> Entry:
    row = graph.operations[number]
    uses = graph.uses[row["first_use"] : row["end_use"]][["resource", "release"]].tolist()
    bounds = {"start_ub": int(row["latest"])} if row["latest"] < NEVER - 1 else {}
    return {
        "start_lb": int(row["earliest"]),
        **bounds,
        "min_duration": int(row["min_duration"]) % NEVER,
        "resources": [{"resource": f"r{name}", "release_time": release} for name, release in uses],
        "successors": successors,
    }
