"""Which trains come close to each other in a plan, and what tells whether they should swap."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from domains.rail.methods.neighbours import uses_in_order
from domains.rail.model.graph import NONE, TICK_BITS, Graph, Plan
from recovery.arrays import Floats, Integers, Mask
from recovery.kernels.jit import Records
from recovery.sapi.scales import minutes

REACH = 900
"""Two trains meet on a resource if the second, by itself, could be so close behind the first."""
MOST_BETWEEN = 5


class Meetings:
    """A plan's meetings, each of two trains on one resource, grouped into encounters.

    An encounter is all the meetings of two trains.
    """

    def __init__(self, graph: Graph, cost_to_go: Records, plan: Plan) -> None:
        self._graph, self._cost_to_go, self._plan = graph, cost_to_go, plan
        self._starts = plan >> TICK_BITS
        self._ahead, self._behind, self._between = self._find()
        sides = np.sort([self._ahead["train"], self._behind["train"]], axis=0).astype(np.int64)
        codes, self._encounter = np.unique(sides[0] << 32 | sides[1], return_inverse=True)
        self.trains = np.column_stack([codes >> 32, codes & 2**32 - 1])
        """Of each encounter, the lower number first."""

    def are_swapped(self, plan: Plan) -> Mask:
        """For each encounter, whether another plan reverses its order on some resource."""
        old, new = self._own_first_uses, self._first_uses(plan)
        is_swapped = (new != NONE).all(axis=0) & ((new[0] < new[1]) != (old[0] < old[1]))
        return self._most(is_swapped) > 0

    def predictors(self) -> dict[str, ArrayLike]:
        ahead, behind = self._ahead["operation"], self._behind["operation"]
        starts, alone, urgency = (
            self._starts,
            self._cost_to_go["earliest"],
            self._cost_to_go["urgency"],
        )
        ends = self._ends()
        least = np.minimum(self._graph.operations["min_duration"], ends - starts)
        gap = np.maximum(self._ahead["release"], self._ahead["headway"])
        slack = starts[behind] - np.where(self._ahead["convoy"], starts[ahead], ends[ahead]) - gap
        waits = [(alone + least)[a] + gap - alone[b] for a, b in ((ahead, behind), (behind, ahead))]
        knock_on, is_tight = starts - alone, slack <= 0
        is_first = self._ahead["train"] < self._behind["train"]
        gain = np.log((urgency[behind] + self._floor()) / (urgency[ahead] + self._floor()))
        return {
            "slack": minutes(-self._most(-slack).clip(max=0)),
            "lead": minutes(self._most(starts[ahead] - alone[behind])),
            "lead_alone": minutes(self._most(alone[ahead] - alone[behind])),
            "conflict_depth": minutes(self._most(np.minimum(*waits))),
            "knock_on_first": minutes(self._most(knock_on[ahead])),
            "knock_on_second": minutes(self._most(knock_on[behind])),
            "held": minutes(self._most(is_tight * knock_on[behind])),
            "urgency": self._most(gain),
            "crossing": self._most(is_first) * self._most(~is_first),
            "between": -self._most(-self._between),
        }

    @cached_property
    def closest_times(self) -> Integers:
        """For each encounter, when the one ahead comes to where the other follows most closely."""
        ahead, behind = (self._starts[side["operation"]] for side in (self._ahead, self._behind))
        order = np.lexsort((behind - ahead, self._encounter))
        _, firsts = np.unique(self._encounter[order], return_index=True)
        return np.asarray(ahead[order[firsts]] // self._graph.per_second)

    @cached_property
    def _own_first_uses(self) -> Integers:
        return self._first_uses(self._plan)

    def _first_uses(self, plan: Plan) -> Integers:
        """When each side of each meeting first takes its resource, or NONE."""
        graph, last_first = self._graph, uses_in_order(self._graph, plan)[::-1]
        table = np.full((len(graph.trains), graph.uses["resource"].max(initial=0) + 1), NONE)
        table[last_first["train"], last_first["resource"]] = plan[last_first["operation"]]
        sides = self._ahead, self._behind
        return np.array([table[side["train"], side["resource"]] for side in sides])

    def _find(self) -> tuple[Records, Records, Integers]:
        uses, found = uses_in_order(self._graph, self._plan), []
        for between in range(MOST_BETWEEN + 1):
            ahead, behind = uses[: -1 - between], uses[1 + between :]
            could_be = self._cost_to_go["earliest"][behind["operation"]]
            is_near = could_be <= self._starts[ahead["operation"]] + REACH
            is_near &= (ahead["resource"] == behind["resource"]) & (
                ahead["train"] != behind["train"]
            )
            found.append((ahead[is_near], behind[is_near], np.full(is_near.sum(), between)))
        ahead, behind, counts = map(np.concatenate, zip(*found, strict=True))
        return ahead, behind, counts

    def _ends(self) -> Integers:
        """The end of each operation. An exit counts as over at once."""
        taken, ends = np.flatnonzero(self._plan != NONE), self._starts.copy()
        ends[taken[:-1]] = self._starts[taken[1:]]
        ends[self._graph.trains["exit"]] = self._starts[self._graph.trains["exit"]]
        return ends

    def _floor(self) -> float:
        """A tenth of the usual urgency, which keeps ratios finite in any unit of cost."""
        return 0.1 * float(self._cost_to_go["urgency"].sum()) / max(len(self._cost_to_go), 1) or 1

    def _most(self, by_meeting: ArrayLike) -> Floats:
        most = np.full(len(self.trains), -np.inf)
        np.maximum.at(most, self._encounter, np.asarray(by_meeting, np.float64))
        return most
