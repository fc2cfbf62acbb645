"""The best solution, which all exact steps share."""

import threading

from domains.rail.methods.proving.encoding import Solution


class Incumbent:
    """The best solution so far. Any thread may offer one."""

    def __init__(self, solution: Solution) -> None:
        self.best = solution
        self._lock = threading.Lock()

    def offer(self, solution: Solution) -> bool:
        """Keeps a solution if it is the new best, and returns whether it is."""
        with self._lock:
            is_better = solution.cost < self.best.cost
            self.best = solution if is_better else self.best
        return is_better
