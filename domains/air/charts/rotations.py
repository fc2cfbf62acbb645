"""What each aircraft flies, against what it was to fly."""

from collections.abc import Iterator

from domains.air.problem.entities import Aircraft, Flight
from domains.air.problem.journeys import PlanView
from domains.air.problem.problem import Problem
from recovery.report.charts import Bar, Bars, Look
from recovery.report.marking import Finding


def rotations(plan: PlanView, zone: str) -> Bars:
    problem = plan.problem
    fleet = sorted(problem.aircraft.values(), key=lambda aircraft: aircraft.family)
    bars = [bar for aircraft in fleet for bar in _grounded(problem, aircraft)]
    for key in {**problem.flights, **plan.flights}:
        bars += _flight_bars(plan, problem.flights.get(key), plan.flights.get(key))
    rows = [aircraft.id for aircraft in fleet] + [bar.row for bar in bars]
    caption = f"A row for each aircraft. Below a row is what it was to fly.{zone}"
    return Bars(title="Rotations", caption=caption, rows={row: row for row in rows}, bars=bars)


def disruptions(plan: PlanView) -> Iterator[Finding]:
    """The delays and cancellations that the disruption imposes, each at the planned departure."""
    problem = plan.problem
    found = {key: f"delays {{}} by {delay} min" for key, delay in problem.delays.items() if delay}
    found |= dict.fromkeys(sorted(problem.cancellations), "cancels {}")
    for key, what in found.items():
        flight, note = (
            problem.known_flights[key],
            f"The disruption {what.format(plan.names.flight(key))}",
        )
        who = [plan.names.label(key)]
        yield Finding(Look.INCIDENT, note, who, flight.aircraft, flight.departure, weight=0.5)


def _grounded(problem: Problem, aircraft: Aircraft) -> Iterator[Bar]:
    if due := aircraft.maintenance:
        note = f"maintenance at {due.airport}"
        yield Bar("", Look.RESTRICTED, aircraft.id, due.start, due.end, note, note)
    for start, end in problem.outages.get(aircraft.id, ()):
        yield Bar("", Look.CLOSED, aircraft.id, start, end, "out of service")


def _flight_bars(plan: PlanView, old: Flight | None, new: Flight | None) -> Iterator[Bar]:
    def bar(flight: Flight, look: Look, *remarks: str) -> Bar:
        who, way = plan.names.label(flight.key), f"{flight.origin}-{flight.destination}"
        times, note = (flight.departure, flight.arrival), ", ".join([way, *filter(None, remarks)])
        return Bar(who, look, f"{flight.aircraft}", *times, note, plan.names.number(flight.key))

    if new is None or new.aircraft is None:
        if old:
            yield bar(old, Look.CANCELLED, "cancelled" if new else "missing from the plan")
    elif old is None:
        yield bar(new, Look.NEW, "new flight")
    elif (new.departure, new.aircraft) == (old.departure, old.aircraft):
        yield bar(new, Look.USUAL)
    else:
        delay, is_swapped = new.departure - old.departure, new.aircraft != old.aircraft
        late = f"{abs(delay)} min {'late' if delay > 0 else 'early'}" * bool(delay)
        swap = f"in place of {old.aircraft}" * is_swapped
        yield bar(new, Look.CHANGED if is_swapped else Look.LATE, late, swap)
        yield bar(old, Look.ORIGINAL, "originally")
