"""An airline's charts: rotations, duties, slots and passengers. Any plan is drawn, valid or not."""

from datetime import date, timedelta

from domains.air.charts.duties import duties
from domains.air.charts.passengers import fates, telling_flight
from domains.air.charts.rotations import disruptions, rotations
from domains.air.charts.slots import slots
from domains.air.model.instance import AirInstance
from domains.air.problem.entities import DAY
from domains.air.problem.plan_view import PlanView
from domains.air.problem.zones import moment_of
from domains.air.review.crew_view import CrewView
from recovery.plugins import PlanData
from recovery.report.charts import Atlas, Axis, Look, around
from recovery.report.marking import mark

MARGIN = 30
LONGEST_FOCUS = DAY
AS_PUBLISHED = Look.USUAL, Look.ASSUMED
LEGEND = {
    Look.LATE: "delayed",
    Look.CHANGED: "swapped",
    Look.CHANGED_AND_LATE: "swapped and delayed",
    Look.NEW: "new flight",
    Look.REROUTED: "direct or diverted",
    Look.EMPTY: "ferry",
    Look.WINDOW: "window for maintenance",
    Look.CLOSED: "out of service",
    Look.LIFTED: "grounding lifted or replaced",
    Look.RESTRICTED: "maintenance",
}


def charts(instance: AirInstance, data: PlanData) -> Atlas:
    problem, typed, day = instance.problem, instance.plan_in(data), instance.compiler.crew_day
    plan, (axis, zone) = PlanView(problem, typed), _axis(instance)
    crews = CrewView(day, plan, typed.rosters) if day else None
    by_crew = [duties(crews, zone)] if crews else []
    flights = [*problem.flights.values(), *plan.flights.values()]
    times: list[float] = [time for own in flights for time in (own.departure, own.arrival)]
    bars = [bar for chart in by_crew for bar in chart.bars]
    times += [time for bar in bars if bar.look == Look.DUTY for time in (bar.start, bar.end)]
    span = around(times, MARGIN) or (problem.start, problem.end)
    by_aircraft = rotations(plan, (notice.fact for notice in instance.situation.ended), zone)
    changed = [bar for bar in by_aircraft.bars if bar.who and bar.look not in AS_PUBLISHED]
    changed += [bar for bar in bars if bar.look in (Look.CHANGED, Look.DEADHEAD)]
    atlas = Atlas(
        charts=[by_aircraft, *by_crew, slots(plan, zone), fates(plan)],
        axis=axis,
        span=span,
        focus=around((t for bar in changed for t in (bar.start, bar.end)), MARGIN, LONGEST_FOCUS),
        now=problem.start,
        subject="flight or crew" if crews else "flight",
        legend=LEGEND,
        aliases=_party_aliases(plan) | _crew_aliases(crews) | _aliases(plan),
    )
    mark(atlas, disruptions(plan))
    return atlas


def _aliases(plan: PlanView) -> dict[str, str]:
    """A contest's violation may name a flight in a phrase."""
    names = plan.names
    return {
        alias: names.label(key)
        for key, (name, day, _) in names.directory.flights.items()
        for alias in (names.flight(key), f"flight {name} of {day}")
    }


def _party_aliases(plan: PlanView) -> dict[str, str]:
    """Passengers have no bar, so one of their flights stands for them."""
    names, found = plan.names, {}
    for key, itinerary in plan.problem.itineraries.items():
        found[f"{names.party} {names.booking(key)}"] = names.label(itinerary.legs[0].key)
    for journey in plan.journeys:
        party, flight = journey.party, names.label(telling_flight(plan, journey))
        found[f"{party.passengers} of {names.party} {names.booking(party.booking)}"] = flight
    return found


def _crew_aliases(crews: CrewView | None) -> dict[str, str]:
    own = crews.crews.items() if crews else ()
    return {alias: crew.name for name, crew in own for alias in (name, f"crew {name}")}


def _axis(instance: AirInstance) -> tuple[Axis, str]:
    """One offset from UTC serves all airports and days. The sentence says which."""
    start = moment_of(instance.problem.start, instance.problem.names.zones.shown_in(None))
    offset = (start.utcoffset() or timedelta()) // timedelta(minutes=1)
    ahead = start.isoformat()[19:] if offset else ""
    zone = "" if instance.format == "roadef" else f" Times are in UTC{ahead}."
    return Axis("date", 60, date(1970, 1, 1).toordinal() * DAY - offset), zone
