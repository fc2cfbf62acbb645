"""What a domain supplies: events, their predictors, and a program that decides them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from recovery.arrays import Floats, Mask
from recovery.milp.arrays import Milp
from recovery.milp.highs import Highs
from recovery.solving.run import Run

__all__ = ["NO_EVENT", "Events", "Mask", "Milp", "Scale", "Site", "Subproblem"]

NO_EVENT = -1


class Scale(NamedTuple):
    """Which events the next reduced model is to decide, and how wide it may be."""

    is_free: Mask
    """Whether each event is free. The core fixes the others, so a model may keep them or not."""
    breadth: float
    """A factor that grows from 1 as the search widens. A model's own limits may follow it."""


class Site(NamedTuple):
    """Where a page marks an event. `who`, `where` and `when` are as in a violation."""

    text: str
    """What is predicted, such as "708 passes 310"."""
    who: Sequence[str]
    where: str | None = None
    when: int | None = None


class Subproblem(NamedTuple):
    """A reduced model, and how to turn its solutions into plans."""

    milp: Milp
    start: Floats
    """The run's best plan, as values of the model's columns."""
    event_of: NDArray[np.int64]
    """For each binary column that decides an event, its number. For the others, NO_EVENT."""
    offer: Callable[[Floats, Highs], None]
    """Hands the plan of a better solution to the run. It may use the solver that it is given."""
    prove: Callable[[float], None] | None = None
    """Takes a bound on the program. Give it only if the program leaves out no better plan."""


class Events(ABC):
    """The events of one instance, numbered from 0. Making them offers the run its first plan."""

    @abstractmethod
    def __init__(self, instance: Any, run: Run) -> None: ...

    @abstractmethod
    def predictors(self) -> Mapping[str, ArrayLike]:
        """For each of the study's predictors, a number for each event."""

    @abstractmethod
    def affected(self, plan: Any) -> Mask:
        """What the regression predicts: which events this plan changes."""

    def stakes(self) -> ArrayLike:
        """What each event might yet save in the best plan, in any unit, to weigh the draws by."""
        return 1.0

    def site(self, event: int) -> Site | None:
        """Where a page should mark an event, or None to leave it unmarked."""
        return None

    @abstractmethod
    def subproblem(self, scale: Scale) -> Subproblem | None:
        """The reduced model at a scale, or None if it would be too large. May raise OutOfTime."""
