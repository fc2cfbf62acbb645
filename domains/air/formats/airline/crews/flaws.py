"""Where the published rosters break the rules. No plan mends that, and none makes it worse."""

from collections.abc import Iterator, Mapping

from domains.air.formats.airline.crews.durations import duration_text
from domains.air.formats.airline.crews.rosters import RosterRows
from domains.air.formats.airline.entries import Entry
from domains.air.problem.crews.duties import CONNECTION, REST, SECTORS, TOTALS, Logbook, Use
from domains.air.problem.crews.entities import ANY_RANK, Crew, Crewing
from domains.air.problem.crews.rules import DUTY, DUTY_PERIOD, FLYING
from domains.air.problem.crews.staffing import Staffing
from domains.air.problem.entities import DAY, Key
from domains.air.problem.problem import Problem
from domains.air.problem.warnings import first_of_each
from recovery.text.flaws import Flaw
from recovery.text.words import counted

_KEPT = "A plan may keep this as it is, but makes it no worse."
_SPLIT = " A sum in the history counts as if it was worked at its end, so split a long one."
_MEASURES = {DUTY: "duty", DUTY_PERIOD: "flight duty period", FLYING: "flying time"}
_TOTALS = {TOTALS[measure]: words for measure, words in _MEASURES.items()}


class RosterSurvey:
    """Finds the flaws of the published rosters, each with its row."""

    def __init__(
        self, problem: Problem, crewing: Crewing, flights: Mapping[Key, Entry], legs: RosterRows
    ) -> None:
        """`flights` and `legs` are the rows of the flights and of the rosters."""
        self._problem, self._crewing, self._flights, self._legs = problem, crewing, flights, legs
        self._staffing, self._label = Staffing(problem, crewing), problem.names.label
        self._models = {
            key: problem.aircraft[flight.aircraft or ""].model
            for key, flight in problem.flights.items()
            if not (problem.is_surface(flight) or problem.terms(key).is_assumed)
        }
        """The model of each flight that needs crews."""

    def flaws(self) -> list[Flaw]:
        return [*self._breaches(), *self._shortages(), *self._unqualified(), *self._unseated()]

    def notes(self) -> Iterator[str]:
        return first_of_each(
            f"No crew is rostered on the {model}, so its flights are planned without crews."
            for model in dict.fromkeys(self._models.values())
            if model not in self._staffing.complements
        )

    def _breaches(self) -> Iterator[Flaw]:
        """A flaw for each broken limit. Of one that a duty passes at several legs, the worst."""
        for name, crew in self._crewing.crews.items():
            worst = dict[tuple[object, ...], Use]()
            for use in Logbook(self._crewing, crew, self._problem.flights).breaches:
                leg = use.key if use.limit in (CONNECTION, REST) else None
                case = use.duty.report, use.limit, use.period, leg
                worst[case] = max(worst.get(case, use), use, key=lambda own: own.excess)
            for use in sorted(worst.values(), key=lambda own: own.duty.report):
                report = self._problem.names.stamp(use.duty.report, use.duty.airport)
                problem = (
                    f"As rostered, in its duty from {report} {name} {self._breach(crew, use)}."
                )
                fix = "Correct the roster, the history or the rules."
                fix += _SPLIT * self._overcounts(crew, use)
                yield Flaw("crew limit", self._where(name, use.key), f"{problem} {_KEPT}", fix)

    def _breach(self, crew: Crew, use: Use) -> str:
        label, excess = self._label(use.key), use.excess
        used, allowed = duration_text(use.used), _signed(use.allowed)
        if use.limit == CONNECTION:
            needs = f"and needs {use.used}: {excess} min too few"
            return f"has a connection of {use.allowed} min to {label}, {needs}"
        if use.limit == REST:
            side = "before" if _follows_history(crew, use) else "after"
            return f"has a rest of {allowed} {side} {label}, and needs {used}: {excess} min too few"
        if use.limit == SECTORS:
            return f"has {use.used} sectors with {label}: {excess} over the limit of {use.allowed}"
        what = _MEASURES.get(use.limit) or f"{_TOTALS[use.limit]} in {_days(use.period)}"
        return f"reaches {used} of {what} with {label}: {excess} min over the limit of {allowed}"

    def _overcounts(self, crew: Crew, use: Use) -> bool:
        """Whether a total's period begins within a sum, which may count for too much."""
        since = self._problem.flights[use.key].arrival - use.period
        sums = (work for work in crew.history if work.is_sum)
        return use.limit in _TOTALS and any(work.start < since - DAY < work.end for work in sums)

    def _shortages(self) -> Iterator[Flaw]:
        for key, model in self._models.items():
            for rank, needed in self._staffing.complements.get(model, {}).items():
                if (surplus := self._staffing.surplus(key, rank)) < 0:
                    crews = counted(needed, "crew") + f' of rank "{rank}"' * (rank != ANY_RANK)
                    has = f"{self._label(key)} needs {crews}, and has {needed + surplus}"
                    fix = 'Add a row to the rosters, or correct the table "crew_needs".'
                    where = self._flights[key].row.where()
                    yield Flaw("crew shortage", where, f"As rostered, {has}. {_KEPT}", fix)

    def _unqualified(self) -> Iterator[Flaw]:
        problem = self._problem
        for name, roster in self._crewing.rosters.items():
            for key in (leg.key for leg in roster if not leg.is_deadhead):
                aircraft = problem.aircraft[problem.flights[key].aircraft or ""]
                if not self._crewing.crews[name].is_qualified(aircraft):
                    fault = (
                        f"As rostered, {name} operates {self._label(key)}, but is not qualified "
                        f"for the {aircraft.model}. {_KEPT}"
                    )
                    fix = 'Correct the roster, or the crew\'s "types".'
                    yield Flaw("crew type", self._where(name, key), fault, fix)

    def _unseated(self) -> Iterator[Flaw]:
        rosters = self._crewing.rosters
        riders = {key: name for name in rosters for key, rides in rosters[name] if rides}
        for key, persons in self._staffing.jump_seats.items():
            fault = (
                f"As rostered, {riders[key]} deadheads on {self._label(key)}, where the bookings "
                f"leave no seat for {counted(persons, 'person')}. {_KEPT}"
            )
            fix = "Correct the roster, the bookings or the seats."
            yield Flaw("deadhead seat", self._where(riders[key], key), fault, fix)

    def _where(self, crew: str, key: Key) -> str:
        return self._legs[crew, key].row.where()


def _follows_history(crew: Crew, rest: Use) -> bool:
    """Whether a rest is the one before the roster, and not the one after its flight."""
    ends = [work.end for work in crew.history if not work.is_sum]
    return bool(ends) and rest.allowed == rest.duty.report - max(ends)


def _signed(minutes: int) -> str:
    return "-" * (minutes < 0) + duration_text(abs(minutes))


def _days(period: int) -> str:
    return f"{duration_text(period)} hours" if period % DAY else counted(period // DAY, "day")
