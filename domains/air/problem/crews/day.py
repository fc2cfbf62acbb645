"""All crews in the situation of a problem."""

from collections import defaultdict

from domains.air.problem.crews.duties import Logbook
from domains.air.problem.crews.entities import Crewing
from domains.air.problem.crews.staffing import Staffing
from domains.air.problem.crews.standing import Standing
from domains.air.problem.facts import Absence
from domains.air.problem.problem import Problem


class CrewDay:
    """The standing of every crew, and the crews that each flight needs."""

    def __init__(self, problem: Problem, crewing: Crewing) -> None:
        self.problem, self.crewing, self.rules = problem, crewing, crewing.rules
        self.staffing = Staffing(problem, crewing)
        absences = defaultdict(list)
        for absence in problem.facts_of(Absence):
            absences[absence.crew].append(absence)
        self.standings = {
            name: Standing(problem, Logbook(crewing, crew, problem.flights), absences[name])
            for name, crew in crewing.crews.items()
        }


def crew_day(problem: Problem) -> CrewDay | None:
    """All crews in the problem's situation, or None for a schedule without crews."""
    return CrewDay(problem, problem.crewing) if problem.crewing else None


def standing_of(problem: Problem, crew: str) -> Standing:
    """One crew's standing, without working out the others'."""
    assert problem.crewing
    logbook = Logbook(problem.crewing, problem.crewing.crews[crew], problem.flights)
    return Standing(problem, logbook, [a for a in problem.facts_of(Absence) if a.crew == crew])
