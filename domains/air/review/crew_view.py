"""A plan's crews set beside their rosters. Any plan can be viewed, valid or not."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from domains.air.problem.crews.charges import assignments, is_out_of_position
from domains.air.problem.crews.day import CrewDay
from domains.air.problem.crews.duties import CrewLeg, Duty
from domains.air.problem.crews.entities import Assignment, Rosters
from domains.air.problem.crews.staffing import DEADHEAD_CABIN
from domains.air.problem.crews.standing import Standing
from domains.air.problem.entities import UNLIMITED, Key
from domains.air.problem.plan_view import PlanView
from domains.air.problem.problem import Problem


class CrewPlan:
    """One crew's part of a plan."""

    def __init__(self, name: str, standing: Standing, duties: Sequence[Duty]) -> None:
        self.name, self.standing, self.duties = name, standing, duties
        self.crew, self.logbook = standing.crew, standing.logbook

    @cached_property
    def legs(self) -> list[CrewLeg]:
        return [leg for duty in self.duties for leg in duty.legs]

    @cached_property
    def assigned(self) -> set[Assignment]:
        return set(assignments(self.duties))

    def is_new(self, leg: CrewLeg) -> bool:
        """Whether its roster lacks the leg, or has it in the other role."""
        return (leg.flight.key, leg.is_deadhead) not in self.logbook.roster

    @property
    def new_legs(self) -> list[CrewLeg]:
        return [leg for leg in self.legs if self.is_new(leg)]

    @property
    def is_reassigned(self) -> bool:
        return self.assigned != set(self.logbook.roster)

    @cached_property
    def is_affected(self) -> bool:
        """A crew that is not costs nothing, and gets no order."""
        now, published = (
            [(duty.report, duty.legs, self.logbook.release(duty)) for duty in duties]
            for duties in (self.duties, self.logbook.published)
        )
        return now != published or bool(self.standing.absences)

    @property
    def call_out(self) -> Duty | None:
        """Of a reserve: its first duty beyond its roster, even if it has come in for nothing."""
        if not self.crew.standby:
            return None
        is_called = (own for own in self.duties if any(map(self.is_new, own.legs)))
        return next(is_called if self.logbook.roster else iter(self.duties), None)

    @property
    def hotels(self) -> list[Duty]:
        """The duties after which it needs a hotel that its roster does not provide."""
        lodged = self.duties[:-1] if self.standing.is_off_for_good else self.duties
        return [duty for duty in lodged if duty.destination not in self.standing.lodgings]

    @property
    def extensions(self) -> list[tuple[Duty, int]]:
        """Each duty that the commander must extend, with the minutes."""
        return [(duty, n) for duty in self.duties if (n := self.logbook.extension(duty))]

    @property
    def last_airport(self) -> str:
        return self.duties[-1].destination if self.duties else self.logbook.first_airport

    @property
    def is_out_of_position(self) -> bool:
        return not self.standing.is_off_for_good and is_out_of_position(self.standing, self.duties)


class Seat(NamedTuple):
    """A crew on a flight."""

    crew: CrewPlan
    leg: CrewLeg
    duty: Duty
    before: CrewLeg | None
    """Its leg before, in the same duty."""
    after: CrewLeg | None
    """Its next leg, in any duty."""


class CrewView:
    def __init__(
        self, day: CrewDay, plan: PlanView, rosters: Rosters | None, *, is_issued: bool = False
    ) -> None:
        """The plan that `is_issued` has its duties as they were told, whatever has come since."""
        self.day, self.plan, self._is_issued = day, plan, is_issued
        rosters = plan.problem.told_rosters if rosters is None else rosters
        self.crews = {
            name: CrewPlan(
                crew_name(self.plan.problem, name), own, self._duties(own, rosters.get(name, ()))
            )
            for name, own in day.standings.items()
        }

    @cached_property
    def affected(self) -> list[CrewPlan]:
        return [crew for crew in self.crews.values() if crew.is_affected]

    @cached_property
    def seats(self) -> dict[Key, list[Seat]]:
        """By flight, those of the affected crews: so all on a flight that is not as published."""
        seats = defaultdict[Key, list[Seat]](list)
        for seat in (seat for crew in self.affected for seat in _seats(crew)):
            seats[seat.leg.flight.key].append(seat)
        return seats

    @cached_property
    def relieved(self) -> dict[Key, list[CrewPlan]]:
        """By flight, the crews that were rostered to operate it and do not."""
        relieved = defaultdict[Key, list[CrewPlan]](list)
        for crew in self.affected:
            for leg in crew.logbook.roster:
                if not leg.is_deadhead and leg not in crew.assigned:
                    relieved[leg.key].append(crew)
        return relieved

    def newcomers(self, key: Key, *, is_deadhead: bool) -> list[CrewPlan]:
        """The crews that are on a flight in a role that their rosters do not give them."""
        own = (seat for seat in self.seats[key] if seat.leg.is_deadhead == is_deadhead)
        return [seat.crew for seat in own if seat.crew.is_new(seat.leg)]

    def replaced(self, crew: CrewPlan, key: Key) -> CrewPlan | None:
        """The crew in whose place a newcomer operates a flight."""
        new, old = (
            [own for own in crews if own.crew.rank == crew.crew.rank]
            for crews in (self.newcomers(key, is_deadhead=False), self.relieved[key])
        )
        return dict(zip(new, old, strict=False)).get(crew)

    @cached_property
    def unseated(self) -> Counter[Key]:
        """The passengers who leave each flight because new deadheads fill its economy cabin."""
        plan = self.plan
        legs = (leg for crew in self.affected for leg in crew.new_legs if leg.is_deadhead)
        if not (keys := {leg.flight.key for leg in legs} & plan.flown.keys()):
            return Counter()
        seated, left, riding = Counter[Key](), Counter[Key](), Counter[Key]()
        for party, itinerary, *_ in plan.journeys:
            for key, cabin in party.legs:
                if key in keys and cabin == DEADHEAD_CABIN:
                    seated[key] += party.passengers
            for leg in itinerary.legs:
                if leg.key in keys and leg not in party.legs and leg.cabin == DEADHEAD_CABIN:
                    left[leg.key] += party.passengers
        for crew in self.crews.values():
            riding.update({f.key: crew.crew.persons for f, rides in crew.legs if rides})
        unseated = Counter[Key]()
        for key in keys:
            seats = plan.problem.aircraft[plan.flown[key].aircraft or ""].seats[-1]
            taken = seated[key] + riding[key] - self.day.staffing.jump_seats.get(key, 0)
            if seats != UNLIMITED and taken >= seats:
                persons = sum(own.crew.persons for own in self.newcomers(key, is_deadhead=True))
                unseated[key] = min(left[key], persons)
        return +unseated

    def _duties(self, standing: Standing, roster: Sequence[Assignment]) -> list[Duty]:
        flown, issued = self.plan.flown, self.plan.problem.issued
        roster = [leg for leg in roster if leg.key in flown]
        roster.sort(key=lambda leg: flown[leg.key].departure)
        if not (self._is_issued and issued):
            return standing.duties(roster, flown)
        legs = [CrewLeg(flown[key], rides) for key, rides in roster]
        return standing.logbook.duties_as_told(legs, issued.reportings.get(standing.crew.id, ()))


def _seats(crew: CrewPlan) -> Iterator[Seat]:
    following = iter(crew.legs[1:])
    for duty in crew.duties:
        for before, leg in zip((None, *duty.legs), duty.legs, strict=False):
            yield Seat(crew, leg, duty, before, next(following, None))


def crew_name(problem: Problem, crew: str) -> str:
    """A crew in a sentence, where its id alone might read as a count, a flight or an aircraft."""
    is_taken = crew in problem.aircraft or problem.names.directory.matches(crew)
    return f"crew {crew}" if crew.isdigit() or is_taken else crew
