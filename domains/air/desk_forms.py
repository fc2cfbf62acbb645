"""An airline's incidents and pins, as forms."""

from functools import partial
from typing import Any

from domains.air.model.instance import AirInstance
from domains.air.problem.entities import Key
from domains.air.problem.facts import Cancellation, Delay, Observation, Pin, Slot
from domains.air.problem.problem import Problem
from recovery.plan.forms import DeskForms, Effect, Form, grouped
from recovery.situation.notices import Notice

_FLIGHT = "{Flight:flight}"
_CREW = "{Crew:crew}"
_PERIOD = "{Starting:time}..{Until:end}"
"""With two dots, since a date or an offset has hyphens."""
_AIRPORT = "{Airport:airport}," + _PERIOD
_DELAY = _FLIGHT + "={Minutes:number}min"
_CTOT = _FLIGHT + "={Calculated take-off:time}"
_DIVERSION = _FLIGHT + "={Lands at:text},{Landing:time}"
_SHARE = _AIRPORT + ",movements={Percent:number}%"
_SLOTS = "departures={Departures an hour:number},arrivals={Arrivals an hour:number}"

FORMS = (
    *grouped(
        "Flights",
        Form("delay", "A flight is late", _DELAY),
        Form("delay", "Weather or a strike delays a flight", _DELAY + ",extraordinary"),
        Form("cancel", "A flight is cancelled", _FLIGHT),
        Form("cancel", "Weather or a strike cancels a flight", _FLIGHT + ",extraordinary"),
        Form("slot", "A flight has an ATC slot", _CTOT),
        Form("slot", "Weather or a strike causes an ATC slot", _CTOT + ",extraordinary"),
        Form("slot", "A flight must leave within a window", f"{_FLIGHT}={_PERIOD}"),
        Form("divert", "A flight is diverted", _DIVERSION),
        Form("divert", "Weather or an emergency diverts a flight", _DIVERSION + ",extraordinary"),
    ),
    *grouped(
        "Aircraft",
        Form("ground", "An aircraft is grounded for a time", "{Aircraft:aircraft}," + _PERIOD),
        Form("ground", "An aircraft is grounded throughout", "{Aircraft:aircraft}"),
        Form("defer", "An aircraft's next maintenance is deferred", "{Aircraft:aircraft}"),
        Form("defer", "Another maintenance is deferred", "{Aircraft:aircraft},{Due from:time}"),
    ),
    *grouped(
        "Airports",
        Form("capacity", "An airport has fewer slots", f"{_AIRPORT},{_SLOTS}"),
        Form("capacity", "An airport runs at a share of its rate", _SHARE),
        Form("capacity", "Weather or a strike cuts an airport's rate", _SHARE + ",extraordinary"),
        Form("capacity", "An airport is closed", _AIRPORT + ",closed"),
        Form(
            "capacity", "Weather or a strike closes an airport", _AIRPORT + ",closed,extraordinary"
        ),
        Form("capacity", "An airport has fewer stands", _AIRPORT + ",stands={Stands:number}"),
    ),
    *grouped(
        "Crews",
        Form("sick", "A crew is sick", _CREW),
        Form("sick", "A crew is sick for a time", f"{_CREW},{_PERIOD}"),
        Form("late-crew", "A crew is late", _CREW + "={Minutes:number}min"),
        Form("late-crew", "A late crew arrives at a time", _CREW + "={Arrives at:time}"),
        Form("out-of-hours", "A crew is out of hours", _CREW),
        Form("out-of-hours", "A crew will run out of hours", _CREW + ",{At:time}"),
    ),
    *grouped(
        "Actual times",
        Form("actual", "A flight has left", _FLIGHT + "={Left at:time}"),
        Form("actual", "A flight has landed", _FLIGHT + "={Landed at:time},event=arrival"),
    ),
    *grouped(
        "Pins",
        Form("pin", "A flight's departure", _FLIGHT + "={Leaves at:time}"),
        Form("pin", "A flight's aircraft", _FLIGHT + ",aircraft={Aircraft:aircraft}"),
        Form("pin", "A flight's crew", f"{_FLIGHT},crew={_CREW}"),
        Form("pin", "Cancel a flight", _FLIGHT + ",cancelled"),
        Form("pin", "A flight must be flown", _FLIGHT + ",flown"),
        Form("protect", "Protect a connection", "{From:flight}>{To:flight}"),
    ),
)


def desk_forms(instance: AirInstance) -> DeskForms:
    directory = instance.problem.names.directory
    names = {
        "flight": list(map(directory.label, directory.flights)),
        "aircraft": [
            name for name in instance.problem.aircraft if name not in instance.problem.partners
        ],
        "airport": list(instance.problem.airports),
    }
    lacks = {"divert": instance.format == "roadef", "defer": not instance.problem.hangars}
    if crewing := instance.problem.crewing:
        names["crew"] = list(crewing.crews)
    forms = (form for form in FORMS if crewing or _CREW not in form.template)
    offered = [form for form in forms if not lacks.get(form.flag)]
    return DeskForms(offered, names, effect=partial(_effect, instance.problem))


def _effect(problem: Problem, notice: Notice[Any]) -> Effect:
    def finished(key: Key) -> str:
        flown = problem.past.get(key)
        has_landed = flown and problem.now and flown.arrival <= problem.now
        return f"Flight {problem.names.label(key)}" if has_landed else ""

    def off(key: Key, time: int | None, *, is_arrival: bool = False) -> int:
        if time is None or not (flight := problem.known_flights.get(key)):
            return 0
        return 60 * abs(time - (flight.arrival if is_arrival else flight.departure))

    match notice.fact:
        case Delay(key, minutes):
            return Effect(60 * minutes, finished(key))
        case Cancellation(key):
            return Effect(finished=finished(key))
        case Slot(key, earliest):
            return Effect(off(key, earliest), finished(key))
        case Observation(key, time, is_arrival):
            return Effect(off(key, time, is_arrival=is_arrival))
        case Pin(key=key, departure=departure):
            return Effect(off(key, departure))
    return Effect()
