"""A large-neighbourhood search's present solution, which its threads share."""

from dataclasses import dataclass

from domains.rail.methods.proving.encoding import Encoding, Solution
from domains.rail.methods.proving.incumbent import Incumbent
from domains.rail.methods.proving.neighbourhoods import Neighbourhoods

FIRST_TRAINS, FIRST_SECONDS, LONGEST_SECONDS = 5, 7200, 10**7
GROWTH, SHRINKAGE = 1.08, 1.16
FEWEST_STEPS, STEPS_PER_TRAIN = 10, 4
"""A descent goes on for so many steps without a gain, and more for each costly train."""


@dataclass
class Size:
    """The size of one kind of neighbourhood. It settles where two in three are solved."""

    value: float
    largest: float

    def adapt(self, *, was_solved: bool) -> None:
        value = self.value * GROWTH if was_solved else self.value / SHRINKAGE
        self.value = min(max(value, 1), self.largest)


class Descent:
    """The solution that the neighbourhoods are drawn from, and their sizes.

    Threads take no lock on it: at worst, one's step overwrites another's.
    """

    def __init__(self, encoding: Encoding, incumbent: Incumbent) -> None:
        self.encoding, self.incumbent = encoding, incumbent
        self.trains = Size(FIRST_TRAINS, len(encoding.costs))
        self.seconds = Size(FIRST_SECONDS, LONGEST_SECONDS)
        self.start_from(incumbent.best)

    @property
    def is_stalled(self) -> bool:
        """Whether the descent has long had no new least cost. A long one is given longer."""
        most_idle = FEWEST_STEPS + STEPS_PER_TRAIN * self._current.costly_trains
        return self._steps - self._last_gain > max(most_idle, self._last_gain / 2)

    def start_from(self, solution: Solution) -> None:
        self._current = Neighbourhoods(self.encoding, solution)
        self._least, self._steps, self._last_gain = solution.cost, 0, 0
        self._least_known = self.incumbent.best.cost

    def current(self) -> Neighbourhoods:
        """The present solution. If the bound has found a new incumbent, it becomes that."""
        if (best := self.incumbent.best).cost < self._least_known:
            self.start_from(best)
        return self._current

    def take(self, origin: Solution, found: Solution | None) -> None:
        """Counts a step. Its solution is the next, unless another thread has a cheaper new one."""
        self._steps += 1
        if found is None:
            return
        self._least_known = min(self._least_known, found.cost)
        self.incumbent.offer(found)
        if found.cost < self._least:
            self._least, self._last_gain = found.cost, self._steps
        if self._current.solution is origin or found.cost < self._current.solution.cost:
            self._current = Neighbourhoods(self.encoding, found)
