"""What each duty has left of the limit that it comes closest to."""

import math
from collections.abc import Iterable, Iterator, Sequence
from heapq import nsmallest
from itertools import pairwise
from typing import NamedTuple

from domains.air.problem.crews.duties import REST, Duty, Logbook, Use, tightest
from domains.air.problem.crews.rules import DUTY, DUTY_PERIOD, FLYING
from domains.air.problem.entities import DAY, Flight
from domains.air.problem.plan_view import PlanView
from domains.air.review.crew_view import CrewPlan
from recovery.plan.explanation import sentence
from recovery.plan.margins import Margin
from recovery.text.clock import format_duration
from recovery.text.words import counted

CLOSEST = 10
NEAR = 60
"""The minutes left from which a margin that the plan has cut is listed before all others."""
_MEASURES = {DUTY: "duty time", DUTY_PERIOD: "duty period", FLYING: "flying time"}


class DutyMargin(NamedTuple):
    """A duty, and its use of the limit that has the fewest minutes left."""

    crew: CrewPlan
    duty: Duty
    use: Use | None
    """None if the duty has no leg."""
    lost: float
    """The minutes of it that the plan has taken. Infinite if the roster lacks the leg."""

    @property
    def minutes(self) -> int:
        return -self.use.excess if self.use else 0

    @property
    def urgency(self) -> tuple[int, int]:
        """Least for what the plan brings near a limit, and greatest for the roster's breaches."""
        if self.lost > 0:
            return int(self.minutes > NEAR), self.minutes
        return 2 if self.minutes < 0 else 1, self.minutes

    @property
    def remark(self) -> str:
        """What follows the `clause` if the plan is not to blame."""
        if self.lost > 0:
            return ""
        return ", better than rostered" if self.lost else ", as rostered"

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
    losses = _losses(crew)
    found = {use.duty.report: use for use in tightest(losses)}
    for duty in crew.duties:
        use = found.get(duty.report) if duty.legs else None
        yield DutyMargin(crew, duty, use, losses[use] if use else 0)


def most_urgent(plan: PlanView, crew: CrewPlan) -> DutyMargin | None:
    """The margin to tell a controller of, among a crew's duties that have a leg still to leave.

    A limit that the roster already breaks does not hide another that the plan comes close to.
    """
    losses = _losses(crew)
    uses = *tightest(losses), *tightest(use for use, lost in losses.items() if lost > 0)
    margins = (DutyMargin(crew, use.duty, use, losses[use]) for use in uses)
    ahead = (own for own in margins if own.duty.legs[-1].flight.key not in plan.problem.past)
    return min(ahead, key=lambda own: own.urgency, default=None)


def closest(plan: PlanView, crews: Iterable[CrewPlan]) -> list[Margin]:
    """The crews with the most urgent margins."""
    margins = filter(None, (most_urgent(plan, crew) for crew in crews))
    return [
        Margin(
            own.crew.name,
            own.use.limit,
            own.minutes,
            own.flight.arrival,
            sentence(
                f"{own.crew.name} {own.clause} after {plan.names.in_sentence(own.flight.key)}"
                + own.remark
            ),
        )
        for own in nsmallest(CLOSEST, margins, key=lambda margin: margin.urgency)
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


def _losses(crew: CrewPlan) -> dict[Use, float]:
    """A crew's uses of its limits, each with the minutes by which it is tighter than rostered."""
    logbook = crew.logbook
    if not crew.is_affected:
        return dict.fromkeys([*_rests(logbook, crew.duties), *logbook.tightest], 0)
    planned, published = (
        [*_rests(logbook, duties), *logbook.uses(duties)]
        for duties in (crew.duties, logbook.published)
    )
    rostered = {(use.key, use.limit, use.period): use.excess for use in published}
    return {u: u.excess - rostered.get((u.key, u.limit, u.period), -math.inf) for u in planned}


def _rests(logbook: Logbook, duties: Sequence[Duty]) -> Iterator[Use]:
    for duty, following in pairwise(duties):
        if duty.legs:
            key, release = duty.legs[-1].flight.key, logbook.release(duty)
            least = logbook.rested_at(duty) + logbook.allowance(key, REST) - release
            yield Use(duty, key, REST, least, following.report - release)
