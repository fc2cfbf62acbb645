"""From the crews of a problem to their tables."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, tzinfo
from typing import Any, TypeVar

import numpy as np

from domains.air.model import crews as model
from domains.air.model.crews import NO_CREWS, CrewTables
from domains.air.model.network import NEVER, NONE, table
from domains.air.model.numbering import Numbering
from domains.air.problem.crews.charges import duty_charges, hotel_charges
from domains.air.problem.crews.day import CrewDay
from domains.air.problem.crews.duties import CONNECTION, REST, SECTORS, TOTALS
from domains.air.problem.crews.entities import Assignment, Work
from domains.air.problem.crews.rules import MEASURES, Band
from domains.air.problem.crews.standing import Standing
from domains.air.problem.entities import DAY, Key
from domains.air.problem.zones import MINUTE, moment_of

Row = TypeVar("Row")


def crew_tables(numbering: Numbering, day: CrewDay | None) -> CrewTables:
    if day is None:
        return NO_CREWS
    tables, crews = _Tables(numbering, day), list(day.standings.values())
    rows = [tables.crew(number, standing) for number, standing in enumerate(crews)]
    starts = [tables.start(standing) for standing in crews]
    planes, rules = list(tables.models.values()), tables.rules
    posts = [tables.post(flight.key) for flight in numbering.flights]
    posts.append({"is_operated": True, "rostered": (0, 0)})
    qualified = [[own.crew.is_qualified(plane) for plane in planes] for own in crews]
    lodgings = [[code in own.lodgings for code in numbering.airports] for own in crews]
    zones = [day.crewing.zones.get(code, UTC) for code in numbering.airports]
    clocks = {zone: tables.clock(zone) for zone in set(zones)}
    totals = [(MEASURES.index(measure), *rest) for measure, *rest in rules.totals]
    return CrewTables(
        rules=table(
            model.RULES, [{name: getattr(rules, name) for name in model.RULES.names or ()}]
        ),
        prices=table(model.PRICES, [tables.prices()]),
        crews=table(model.CREW, rows),
        starts=table(model.CREW_PROGRESS, starts),
        rostered=np.array(tables.rostered, model.ROSTERED),
        legs=np.array(tables.legs, np.int32),
        periods=np.array(tables.periods, model.PERIOD),
        history=np.array(tables.history, model.WORK),
        totals=np.array(totals, model.TOTAL),
        clocks=np.array([clocks[zone] for zone in zones], model.CLOCK),
        bands=_bands(rules.bands),
        duty_periods=_duty_periods(rules.bands),
        is_qualified=np.array(qualified, np.bool_).reshape(len(crews), len(planes)),
        is_lodging=np.array(lodgings, np.bool_).reshape(len(crews), len(numbering.airports)),
        complements=np.array(
            [tables.complement(name) for name in tables.models], np.int32, ndmin=2
        ),
        posts=table(model.POST, posts),
        surpluses=np.array(tables.surpluses(), np.int32),
        owners=np.array(tables.owners, np.int32),
    )


class _Tables:
    """Makes the rows of the crews' tables, and collects those that they refer to."""

    def __init__(self, numbering: Numbering, day: CrewDay) -> None:
        self._numbering, self._problem, self._day = numbering, numbering.problem, day
        self.rules = day.rules
        self.models = {plane.model: plane for plane in numbering.aircraft}
        ranks = [crew.rank for crew in day.crewing.crews.values()]
        ranks += [rank for own in day.staffing.complements.values() for rank in own]
        self._ranks = list(dict.fromkeys(ranks))
        self.rostered: list[tuple[Any, ...]] = [(NONE, False, NONE, 0, 0, 0, [0] * 3, [0] * 3)]
        self.legs, self.owners = list[int](), list[int]()
        self.periods, self.history = list[tuple[int, int]](), list[tuple[int, Sequence[int]]]()
        self._owners = defaultdict[Key, list[int]](list)

    def prices(self) -> dict[str, float]:
        prices, names = self._problem.prices, model.PRICES.names or ()
        weighted = {name: prices.operations_weight * getattr(prices, name) for name in names}
        return weighted if self._problem.issued else weighted | {"reissued_crew": 0}

    def crew(self, number: int, standing: Standing) -> dict[str, Any]:
        problem, airports = self._problem, self._numbering.airport_numbers
        crew, roster, flown = standing.crew, standing.logbook.roster, set(standing.flown)
        closed = standing.begun[: len(standing.begun) - self._is_on_duty(standing)]
        history = [*crew.history, *map(standing.logbook.work, closed)]
        pinned = [Assignment(pin.key) for pin in problem.pins if pin.crew == crew.id]
        absences = [(own.start, own.end) for own in standing.absences]
        for key, _ in (*roster, *pinned):
            self._owners[key].append(number)
        return {
            "number": number,
            "base": airports[crew.base],
            "rank": self._ranks.index(crew.rank),
            "persons": crew.persons,
            "earliest_report": self._time(standing.earliest_report),
            "last_airport": airports[standing.last_airport],
            "rested_by": NEVER if standing.rested_by is None else self._time(standing.rested_by),
            "is_reserve": crew.standby is not None,
            "is_called": not flown.issubset(roster) or bool(standing.begun and not roster),
            "has_left_roster": flown != {leg for leg in roster if leg.key in problem.past},
            "has_left_told": flown != {leg for leg in standing.told if leg.key in problem.past},
            "is_off_for_good": standing.is_off_for_good,
            "spare": self._spare(history),
            "rostered": _added(self.rostered, self._rostered(standing)),
            "told": _added(self.legs, self._legs(standing.told)),
            "pinned": _added(self.legs, self._legs(pinned)),
            "calls": _added(self.periods, map(self._period, standing.calls)),
            "absences": _added(self.periods, map(self._period, absences)),
            "history": _added(self.history, ((self._time(w.end), _minutes(w)) for w in history)),
        }

    def start(self, standing: Standing) -> dict[str, Any]:
        problem, numbering, logbook = self._problem, self._numbering, standing.logbook
        row: dict[str, Any] = {"airport": numbering.airport_numbers[standing.airport]}
        row |= {"flight": NONE, "report": NEVER, "rested_at": -NEVER, "duty": [0] * 3}
        if not standing.begun:
            return row
        *earlier, duty = standing.begun
        charges = [
            *duty_charges(problem, standing, earlier),
            *hotel_charges(problem, standing, earlier),
        ]
        charges += [
            own for own in duty_charges(problem, standing, [duty]) if own[0] != "duty_extension"
        ]
        if duty.legs:
            last = duty.legs[-1].flight
            row["flight"] = numbering.flight_numbers[last.key]
            row["aircraft"] = numbering.aircraft_numbers[last.aircraft or ""]
        landed = duty.legs[-1].flight.arrival if duty.legs else duty.report + self.rules.report
        return row | {
            "landed": self._time(landed),
            "report": self._time(duty.report),
            "band": self.rules.bands.index(logbook.band(duty)),
            "sectors": len(duty.operated),
            "extension": logbook.extension(duty),
            "duty": _minutes(logbook.work(duty)) if self._is_on_duty(standing) else [0] * 3,
            "rested_at": self._time(logbook.rested_at(duty)),
            "cost": problem.prices.operations_weight * sum(amount for _, amount in charges),
        }

    def post(self, key: Key) -> dict[str, Any]:
        problem, terms = self._problem, self._problem.terms(key)
        return {
            "is_operated": not (terms.is_assumed or problem.is_surface(problem.known_flights[key])),
            "is_assumed": terms.is_assumed,
            "jump_seats": self._day.staffing.jump_seats.get(key, 0),
            "ticket": problem.prices.operations_weight * (terms.ticket or 0),
            "rostered": _added(self.owners, self._owners.get(key, ())),
        }

    def complement(self, name: str) -> list[int]:
        needs = self._day.staffing.complements.get(name, {})
        return [needs.get(rank, 0) for rank in self._ranks]

    def surpluses(self) -> list[list[int]]:
        created = [0] * len(self._ranks)
        keys, surplus = (own.key for own in self._numbering.flights), self._day.staffing.surplus
        return [*([surplus(key, rank) for rank in self._ranks] for key in keys), created]

    def clock(self, zone: tzinfo) -> tuple[int, int, int]:
        """The fields of CLOCK. Clocks change at most once in a window."""

        def offset(time: int) -> int:
            return (moment_of(time, zone).utcoffset() or 0 * MINUTE) // MINUTE

        times = range(self._problem.start - DAY, self._problem.end + 1)
        first, last = offset(times[0]), offset(times[-1])
        change = times[bisect_left(times, True, key=lambda time: offset(time) == last)]
        return first, self._time(change), last

    def _is_on_duty(self, standing: Standing) -> bool:
        """Whether a leg could still prolong its last duty. If not, that one is history."""
        first_report = self._problem.start - self.rules.report
        return any(standing.logbook.rested_at(duty) > first_report for duty in standing.begun[-1:])

    def _rostered(self, standing: Standing) -> Iterable[tuple[Any, ...]]:
        """The fields of ROSTERED, in order."""
        before, allowance = NONE, standing.logbook.allowance
        for key, is_deadhead in standing.logbook.roster:
            number = self._numbering.flight_numbers[key]
            if key not in self._problem.past:
                yield (
                    *(number, is_deadhead, before),
                    *(allowance(key, limit) for limit in (CONNECTION, REST, SECTORS)),
                    [allowance(key, measure) for measure in MEASURES],
                    [allowance(key, TOTALS[measure]) for measure in MEASURES],
                )
            before = number

    def _legs(self, roster: Iterable[Assignment]) -> list[int]:
        numbers, past = self._numbering.flight_numbers, self._problem.past
        return [2 * numbers[key] + rides for key, rides in roster if key not in past]

    def _spare(self, history: Sequence[Work]) -> list[int]:
        spare = dict.fromkeys(MEASURES, NEVER)
        for measure, period, limit in self.rules.totals:
            since = self._problem.start - period
            done = sum(getattr(work, measure) for work in history if work.end > since)
            spare[measure] = min(spare[measure], limit - done)
        return list(spare.values())

    def _period(self, period: tuple[int, int]) -> tuple[int, int]:
        return self._time(period[0]), self._time(period[1])

    def _time(self, time: int) -> int:
        return min(max(time - self._numbering.zero, -NEVER), NEVER)


def _added(rows: list[Row], more: Iterable[Row]) -> tuple[int, int]:
    """Adds rows to a table, and gives their SLICE."""
    first = len(rows)
    rows.extend(more)
    return first, len(rows)


def _minutes(work: Work) -> list[int]:
    return [getattr(work, measure) for measure in MEASURES]


def _bands(bands: Sequence[Band]) -> Any:
    places = np.searchsorted([band.start for band in bands], np.arange(DAY), side="right") - 1
    return (places % len(bands)).astype(np.int32)


def _duty_periods(bands: Sequence[Band]) -> Any:
    sectors = range(1, 1 + max(len(band.duty_periods) for band in bands))
    return np.array([[band.flying, *map(band.duty_period, sectors)] for band in bands], np.int32)
