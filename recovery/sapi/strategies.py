"""The four ways of section 7.4 to reduce a problem. Equation numbers are the thesis's."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from recovery.arrays import Floats, Mask
from recovery.milp.arrays import Milp
from recovery.milp.branching import near
from recovery.sapi.events import Subproblem

UNLIKELY_SHARE = 0.1
"""The share of `changes` that strategy 3 allows the events that the others would fix."""


class Cut(NamedTuple):
    """A local-branching cut: at most `changes` decisions of these events may change."""

    events: Mask
    changes: int


class Reduction(NamedTuple):
    """Which events are free, and the cuts that limit their changes."""

    is_free: Mask
    cuts: Sequence[Cut] = ()

    def of(self, subproblem: Subproblem) -> Milp:
        """The reduced MILP: fixed events keep their decisions (5.2), under the cuts (5.3, 7.3)."""
        milp, start = subproblem.milp, subproblem.start
        is_fixed = _columns(subproblem, ~self.is_free)
        lower, upper = (np.where(is_fixed, start, bound) for bound in (milp.lower, milp.upper))
        milp = milp._replace(lower=lower, upper=upper)
        for cut in self.cuts:
            milp = near(milp, start, _columns(subproblem, cut.events), cut.changes)
        return milp

    def leaves_whole(self, subproblem: Subproblem) -> bool:
        """Whether the reduction takes nothing away from a subproblem."""
        limited = (_columns(subproblem, cut.events).sum() > cut.changes for cut in self.cuts)
        return bool(self.is_free.all()) and not any(limited)


class Strategies:
    """The four strategies. Each takes the events' probabilities, and the factor g of step 9."""

    def __init__(self, parameters: Mapping[str, Any], rng: np.random.Generator) -> None:
        self._parameters, self._rng = parameters, rng

    def named(self, name: str) -> Callable[[Floats, float], Reduction]:
        return {"draw": self.draw, "share": self.share, "cuts": self.cuts}.get(name, self.mixed)

    def draw(self, probabilities: Floats, breadth: float) -> Reduction:
        """Strategy 1: a Bernoulli draw for each event, scaled to a size that can be solved."""
        wanted = self._parameters["drawn"] * breadth
        draws = self._rng.random(len(probabilities)) * probabilities.sum() / probabilities
        return Reduction(draws <= max(wanted, draws.min(initial=np.inf)))

    def share(self, probabilities: Floats, breadth: float) -> Reduction:
        """Strategy 2: the likeliest events are free."""
        count = np.ceil(self._parameters["share"] * breadth * len(probabilities))
        return Reduction(np.argsort(np.argsort(-probabilities, kind="stable")) < count)

    def cuts(self, probabilities: Floats, breadth: float) -> Reduction:
        """Strategy 3: nothing is fixed, and the less likely events may change less."""
        is_free, (doubtful,) = self.mixed(probabilities, breadth)
        unlikely = Cut(~is_free, int(UNLIKELY_SHARE * doubtful.changes))
        return Reduction(np.ones_like(is_free), (unlikely, doubtful))

    def mixed(self, probabilities: Floats, breadth: float) -> Reduction:
        """Strategy 4, with the sets U1 to U3 of section 5.1.2."""
        low, high, changes = (self._parameters[n] for n in ("fix_below", "free_above", "changes"))
        is_free = probabilities * breadth > low
        is_doubtful = is_free & (probabilities * breadth <= high)
        return Reduction(is_free, (Cut(is_doubtful, int(changes * breadth)),))


def _columns(subproblem: Subproblem, events: Mask) -> Mask:
    """Which columns decide one of these events. NO_EVENT finds the False at the end."""
    return np.append(events, False)[subproblem.event_of]
