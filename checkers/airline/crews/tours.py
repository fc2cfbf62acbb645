"""Each crew's whole day under a plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from checkers.airline.crewing import Assignment, Crewing
from checkers.airline.crews.logbook import CrewLeg, Duty, Logbook
from checkers.airline.crews.standing import Absence, Standing
from checkers.airline.schedule import Flight
from checkers.airline.situation import Situation
from checkers.airline.times import minutes_of


class Tour(NamedTuple):
    """One crew's legs and duties under a plan."""

    standing: Standing
    listed: Sequence[Assignment]
    """The crew's legs as the plan has them."""
    ahead: list[CrewLeg]
    """The legs on flights that are flown and have yet to leave: each once, and in order."""
    duties: list[Duty]


def standings(day: Situation, crewing: Crewing) -> Iterator[Standing]:
    absences = defaultdict(list)
    for fact in day.facts["absence"]:
        period = minutes_of(fact["start"]), minutes_of(fact["end"])
        absences[fact["crew"]].append(Absence(*period, fact["reason"]))
    for name, crew in crewing.crews.items():
        yield Standing(day, Logbook(crewing, crew, day.schedule.flights), absences[name])


def tour_of(
    day: Situation, standing: Standing, listed: Sequence[Assignment], flown: Mapping[str, Flight]
) -> Tour:
    ahead = [
        CrewLeg(flown[name], is_deadhead)
        for name, is_deadhead in dict(listed).items()
        if name in flown and name not in day.past
    ]
    ahead.sort(key=lambda leg: leg.flight.departure)
    return Tour(standing, listed, ahead, standing.logbook.continued(standing.begun, ahead))
