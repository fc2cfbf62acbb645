"""The best solution, which all exact steps share."""

import threading

from domains.rail.methods.proving.encoding import Solution


class Incumbent:
    def __init__(self, solution: Solution) -> None:
        self.best = solution
        self._lock = threading.Lock()

    def offer(self, solution: Solution) -> bool:
        """Whether the solution is the new best."""
        with self._lock:
            is_better = solution.cost < self.best.cost
            self.best = solution if is_better else self.best
        return is_better
