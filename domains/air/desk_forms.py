"""An airline's incidents and pins, as forms."""

from domains.air.model.instance import AirInstance
from recovery.plan.forms import DeskForms, Form

_FLIGHT = "{Flight:flight}"
_PERIOD = "{Starting:time}..{Until:time}"
"""With two dots, since a date or an offset has hyphens."""
_SLOTS = "departures={Departures an hour:number},arrivals={Arrivals an hour:number}"

FORMS = (
    Form("delay", "A flight is late", _FLIGHT + "={Minutes:number}min"),
    Form("cancel", "A flight is cancelled", _FLIGHT),
    Form("ground", "An aircraft is grounded for a time", "{Aircraft:aircraft}," + _PERIOD),
    Form("ground", "An aircraft is grounded throughout", "{Aircraft:aircraft}"),
    Form("capacity", "An airport has fewer slots", f"{{Airport:airport}},{_PERIOD},{_SLOTS}"),
    Form("actual", "A flight has left", _FLIGHT + "={Left at:time}"),
    Form("actual", "A flight has landed", _FLIGHT + "={Landed at:time},event=arrival"),
    Form("pin", "A flight's departure", _FLIGHT + "={Leaves at:time}"),
    Form("pin", "A flight's aircraft", _FLIGHT + ",aircraft={Aircraft:aircraft}"),
    Form("pin", "Cancel a flight", _FLIGHT + ",cancelled"),
    Form("pin", "A flight must be flown", _FLIGHT + ",flown"),
    Form("protect", "Protect a connection", "{From:flight}>{To:flight}"),
)


def desk_forms(instance: AirInstance) -> DeskForms:
    directory = instance.problem.names.directory
    names = {
        "flight": list(map(directory.label, directory.flights)),
        "aircraft": list(instance.problem.aircraft),
        "airport": list(instance.problem.airports),
    }
    return DeskForms(FORMS, names)
