"""What each duty has left of the limit that it comes closest to."""

from collections.abc import Iterable, Iterator, Sequence
from heapq import nsmallest
from typing import NamedTuple

from domains.air.problem.crews.duties import REST, Duty, Use, tightest
from domains.air.problem.crews.rules import DUTY, DUTY_PERIOD, FLYING
from domains.air.problem.entities import DAY, Flight
from domains.air.problem.names import counted
from domains.air.problem.plan_view import PlanView
from domains.air.review.crew_view import CrewPlan
from recovery.plan.explanation import sentence
from recovery.plan.margins import Margin
from recovery.text.clock import format_duration

CLOSEST = 10
_MEASURES = {DUTY: "duty time", DUTY_PERIOD: "duty period", FLYING: "flying time"}


class DutyMargin(NamedTuple):
    """A duty, and its use of the limit that has the fewest minutes left."""

    crew: CrewPlan
    duty: Duty
    use: Use | None
    """None if the duty has no leg."""

    @property
    def minutes(self) -> int:
        return -self.use.excess if self.use else 0

    @property
    def flight(self) -> Flight:
        """The one at whose landing so little is left."""
        return next(own for own, _ in self.duty.legs if self.use and own.key == self.use.key)

    @property
    def clause(self) -> str:
        """What follows the crew's name, as in "has 25min left of its duty period of 13h"."""
        assert self.use, "A duty with no leg has no margin."
        use, size = self.use, duration(abs(self.minutes)) if self.minutes else "nothing"
        if use.limit == REST:
            state = f"is {size} short of" if self.minutes < 0 else f"has {size} to spare on"
            return f"{state} its rest of {duration(use.used)}"
        whole = limit_with_size(use)
        return (
            f"is {size} over its {whole}" if self.minutes < 0 else f"has {size} left of its {whole}"
        )


def duty_margins(crew: CrewPlan) -> Iterator[DutyMargin]:
    """The rest after a duty is one of its limits, if another duty follows."""
    logbook = crew.logbook
    uses = logbook.uses(crew.duties) if crew.is_affected else logbook.tightest
    found = {use.duty.report: use for use in tightest([*_rests(crew), *uses])}
    for duty in crew.duties:
        yield DutyMargin(crew, duty, found.get(duty.report) if duty.legs else None)


def is_open(plan: PlanView, margin: DutyMargin) -> bool:
    """Whether a duty still has a leg to leave, so that a controller can act on its margin."""
    return bool(margin.duty.legs) and margin.duty.legs[-1].flight.key not in plan.problem.past


def closest(plan: PlanView, crews: Iterable[Sequence[DutyMargin]]) -> list[Margin]:
    """The crews with the least left, each with its tightest duty."""
    ahead = ([margin for margin in margins if is_open(plan, margin)] for margins in crews)
    least = (min(own, key=lambda margin: margin.minutes) for own in ahead if own)
    return [
        Margin(
            own.crew.name,
            own.use.limit,
            own.minutes,
            own.flight.arrival,
            sentence(
                f"{own.crew.name} {own.clause} after {plan.names.in_sentence(own.flight.key)}"
            ),
        )
        for own in nsmallest(CLOSEST, least, key=lambda margin: margin.minutes)
        if own.use
    ]


def limit_with_size(use: Use) -> str:
    """As in "duty period of 13h"."""
    parts = [limit_name(use), duration(use.allowed)]
    return " of ".join(reversed(parts) if use.period else parts)


def limit_name(use: Use) -> str:
    """As in "duty period", or "flying time in 28 days"."""
    name = _MEASURES.get(use.limit.removeprefix("total_"), use.limit)
    if not use.period:
        return name
    days, rest = divmod(use.period, DAY)
    return f"{name} in {duration(use.period) if rest else counted(days, 'day')}"


def duration(minutes: int) -> str:
    return format_duration(60 * minutes)


def _rests(crew: CrewPlan) -> Iterator[Use]:
    logbook = crew.logbook
    for duty, following in zip(crew.duties, crew.duties[1:], strict=False):
        if duty.legs:
            key, release = duty.legs[-1].flight.key, logbook.release(duty)
            least = logbook.rested_at(duty) + logbook.allowance(key, REST) - release
            yield Use(duty, key, REST, least, following.report - release)
