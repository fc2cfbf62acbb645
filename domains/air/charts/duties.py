"""Each crew's duties, with what each has left of its closest limit."""

from collections import Counter
from collections.abc import Iterator

from domains.air.charts.pins import crew_pins
from domains.air.problem.crews.duties import CrewLeg
from domains.air.problem.entities import Flight, Key
from domains.air.problem.plan_view import PlanView
from domains.air.review.crew_view import CrewPlan, CrewView
from domains.air.review.margins import DutyMargin, duration, duty_margins, most_urgent
from recovery.report.charts import Bar, Bars, Look

UNCREWED = "(short of crew)"
CAPTION = (
    "A row for each crew, the closest to a limit first. Below a row is what it was rostered for, "
    "and DH is a deadhead."
)


def duties(view: CrewView, zone: str) -> Bars:
    plan = view.plan

    def urgency(crew: CrewPlan) -> tuple[int, ...]:
        margin = most_urgent(plan, crew)
        return (0, *margin.urgency) if margin else (1,)

    crews, bars = sorted(view.crews.values(), key=urgency), list(_uncrewed(view))
    rows = [UNCREWED] * bool(bars) + [crew.name for crew in crews]
    bars += [bar for crew in crews for bar in _crew_bars(plan, crew)]
    return Bars(title="Duties", caption=CAPTION + zone, rows={row: row for row in rows}, bars=bars)


def _crew_bars(plan: PlanView, crew: CrewPlan) -> Iterator[Bar]:
    name, logbook = crew.name, crew.logbook
    if crew.crew.standby:
        yield Bar(name, Look.STANDBY, name, *crew.crew.standby, f"standby at {crew.crew.base}")
    for absence in crew.standing.absences:
        end = min(absence.end, plan.problem.end)
        yield Bar(name, Look.ABSENT, name, absence.start, end, absence.reason)
    for margin in duty_margins(crew):
        yield from _duty_bars(margin)
    yield from (_leg_bar(plan, crew, leg) for leg in crew.legs)
    if not crew.is_affected:
        return
    for duty in crew.hotels:
        note, period = (
            f"hotel at {duty.destination}",
            (logbook.release(duty), logbook.rested_at(duty)),
        )
        yield Bar(name, Look.HOTEL, name, *period, note, note)
    times = {flight.key: flight.departure for flight, _ in crew.legs}
    for flight in (leg.flight for duty in logbook.published for leg in duty.legs):
        if times.get(flight.key) != flight.departure:
            is_flown = flight.key in plan.flown or flight.key in plan.skipped
            look, note = (Look.ORIGINAL, "rostered") if is_flown else (Look.CANCELLED, "cancelled")
            yield _flight_bar(plan, name, flight, look, note)


def _duty_bars(margin: DutyMargin) -> Iterator[Bar]:
    crew, duty, use, _ = margin
    name, note = crew.name, f"duty from {duty.airport} to {duty.destination}"
    state = f"{name} {margin.clause}{margin.remark}" if use else ""
    note += f"; {state}" if state else ", with no flight"
    yield Bar(name, Look.DUTY, name, duty.report, crew.logbook.release(duty), note)
    if use and margin.minutes and not crew.standing.is_off_for_good:
        landing, size = margin.flight.arrival, duration(abs(margin.minutes))
        start, end = sorted((landing, landing + margin.minutes))
        look, label = (Look.MARGIN, f"{size} left") if margin.minutes > 0 else (Look.EXCESS, "")
        yield Bar(name, look, name, start, end, state, label)


def _leg_bar(plan: PlanView, crew: CrewPlan, leg: CrewLeg) -> Bar:
    flight, look, note = leg.flight, Look.USUAL, ""
    if crew.is_new(leg):
        look, note = Look.DEADHEAD if leg.is_deadhead else Look.CHANGED, "not on its roster"
    elif (delay := flight.departure - plan.problem.flights[flight.key].departure) > 0:
        look, note = Look.LATE, f"{delay} min late"
    elif delay:
        look, note = Look.EARLY, f"{-delay} min early"
    bar = _flight_bar(plan, crew.name, flight, look, "deadhead" * leg.is_deadhead, note)
    if leg.is_deadhead:
        return bar._replace(label=f"DH {bar.label}")
    return bar._replace(pins=crew_pins(plan, flight.key, crew.crew.id))


def _flight_bar(plan: PlanView, row: str, flight: Flight, look: Look, *remarks: str) -> Bar:
    names, key = plan.names, flight.key
    note = ", ".join([f"{flight.origin}-{flight.destination}", *filter(None, remarks)])
    return Bar(
        names.label(key), look, row, flight.departure, flight.arrival, note, names.number(key)
    )


def _uncrewed(view: CrewView) -> Iterator[Bar]:
    """The flights of an invalid plan that lack a crew, so that their violations have a row."""
    plan, problem, staffing = view.plan, view.plan.problem, view.day.staffing
    operating = Counter[tuple[Key, str]](
        (flight.key, crew.crew.rank)
        for crew in view.crews.values()
        for flight, rides in crew.legs
        if not rides
    )
    for key, flight in plan.flown.items():
        aircraft, terms = problem.aircraft.get(flight.aircraft or ""), problem.terms(key)
        is_exempt = key in problem.past or terms.is_assumed or problem.is_partners(key)
        if aircraft is None or aircraft.is_surface or is_exempt:
            continue
        lacking = [
            rank
            for rank in staffing.complements.get(aircraft.model, ())
            if operating[key, rank] < staffing.places(key, aircraft.model, rank)[0]
        ]
        if lacking:
            yield _flight_bar(plan, UNCREWED, flight, Look.CHANGED, f"lacks {', '.join(lacking)}")
