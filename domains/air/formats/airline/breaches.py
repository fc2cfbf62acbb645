"""The standing rules that the published day itself breaks, which are probably mistyped."""

from collections.abc import Iterator, Mapping

from domains.air.formats.airline.entries import Entry
from domains.air.problem.airport_use import AirportUse
from domains.air.problem.capacity import Quota
from domains.air.problem.entities import ARRIVALS, DEPARTURES, Curfew, Flight, Key, Maintenance
from domains.air.problem.maintenance import can_keep, earliest_visits
from domains.air.problem.problem import Problem
from recovery.text.flaws import Flaw

_CHANGED = "so a plan changes flights even with no incident."


def airport_breaches(problem: Problem, rows: Mapping[Key, Entry]) -> Iterator[Flaw]:
    """Each flight in a curfew, each period over its limit, and each airport short of stands."""
    use = AirportUse(problem, problem.flights.values())
    told_periods, told_stands = set[tuple[str, Quota]](), set[str]()
    for flight in sorted(problem.flights.values(), key=lambda own: own.departure):
        if flight.departure < problem.opening or flight.key not in rows:
            continue
        row, label = rows[flight.key].row, problem.names.label(flight.key)
        for side, airport, time in () if problem.is_surface(flight) else _ends(flight):
            verb = "leaves" if side == DEPARTURES else "lands at"
            where = row.where(side.removesuffix("s"))
            event = f"{label} {verb} {airport} at {problem.names.stamp(time, airport)}"
            for quota in use.full_quotas(airport, side, time, time):
                count = use.count(airport, *quota[:3])
                if count > quota.limit and (airport, quota) not in told_periods:
                    yield _over_quota(problem, where, event, airport, quota, count)
                    if not isinstance(quota.source, Curfew):
                        told_periods.add((airport, quota))
            stands = problem.airports[airport].stands
            if side == DEPARTURES or stands is None or airport in told_stands:
                continue
            if (count := use.standing(airport, time)) > stands:
                told_stands.add(airport)
                fault = f'{event}, which then has {count} aircraft and "stands" for {stands}, '
                yield Flaw("stands", where, fault + _CHANGED, "Correct the airports table.")


def maintenance_breaches(
    problem: Problem, rows: Mapping[tuple[str, Maintenance], Entry]
) -> Iterator[Flaw]:
    """Each maintenance for which its aircraft's published flights have no room."""
    for name, aircraft in problem.aircraft.items():
        rotation, kept = problem.rotations.get(name, ()), dict[int, Maintenance]()
        for place, slot in enumerate(aircraft.maintenance):
            slots = kept | {place: slot}
            if can_keep(aircraft, slots, rotation, earliest_visits(aircraft, slots, rotation)):
                kept = slots
            elif problem.opening < slot.end:
                start = problem.names.stamp(slot.start, slot.airports[0])
                fault = (
                    f"As published, {name} cannot have its maintenance at "
                    f"{' or '.join(slot.airports)} from {start}. A plan must change flights for it "
                    "even with no incident, unless it is too late."
                )
                fix = "Correct its airports, its period or its flying minutes."
                yield Flaw("maintenance", rows[name, slot].row.where(), fault, fix)


def _ends(flight: Flight) -> Iterator[tuple[str, str, int]]:
    yield DEPARTURES, flight.origin, flight.departure
    yield ARRIVALS, flight.destination, flight.arrival


def _over_quota(
    problem: Problem, where: str, event: str, airport: str, quota: Quota, count: int
) -> Flaw:
    start, end = (problem.names.stamp(time, airport) for time in (quota.start, quota.end))
    if isinstance(quota.source, Curfew):
        fix = "Correct the flight, or the curfew: its hours are the closed ones, in its zone."
        return Flaw("curfew", where, f"{event}, in a curfew until {end}, {_CHANGED}", fix)
    period = f"From {start} to {end} its {quota.side} are {count} and their limit is {quota.limit}"
    fix = "Correct the limit in the airports or the capacities table."
    return Flaw("limit", where, f"{event}. {period}, {_CHANGED}", fix)
