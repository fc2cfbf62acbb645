"""A timetable's incidents and pins, as forms."""

from domains.rail.model.timetable.instance import TimetableInstance
from recovery.plan.forms import DeskForms, Form
from recovery.plugins import Instance

_CALL = "{Train:train}@{At:station}"
_SECTION = "{From:station}..{To:station}"
_PERIOD = "{Starting:time}-{Until:time}"
_BUS_TIMES = "run={Minutes on the way:number}min,every={Minutes apart:number}min"

FORMS = (
    Form("delay", "A train is late", _CALL + "={Minutes:number}min"),
    Form("breakdown", "A train breaks down", _CALL + "={Minutes:number}min"),
    Form("close", "A section is closed", f"{_SECTION},{_PERIOD}"),
    Form("close", "One track is closed", f"{_SECTION},{_PERIOD},tracks={{Track:text}}"),
    Form("close", "A platform is closed", f"{{At:station}},{_PERIOD},platforms={{Platform:text}}"),
    Form("slow", "A speed restriction", f"{_SECTION},{_PERIOD},speed={{km/h:number}}"),
    Form("cancel", "A train is cancelled", "{Train:train}"),
    Form("actual", "A train has left", _CALL + "={Left at:time}"),
    Form("actual", "A train has arrived", _CALL + "={Arrived at:time},event=arrival"),
    Form("pin", "A train's departure", _CALL + "={Leaves at:time}"),
    Form("pin", "A train's arrival", _CALL + "={Arrives at:time},event=arrival"),
    Form("pin", "A train's platform", _CALL + ",platform={Platform:text}"),
    Form("pin", "A train's track", f"{{Train:train}}@{_SECTION},track={{Track:text}}"),
    Form("pin", "Who goes first", f"{{First:train}}@{_SECTION},before={{Second:train}}"),
    Form("pin", "Cancel a train", "{Train:train},cancelled"),
    Form("pin", "A train must run", "{Train:train},runs"),
    Form("protect", "Protect a connection", "{From:train}>{To:train}@{At:station}"),
)
SERVICE_FORMS = (
    Form("pin", "End a train short", _CALL + ",ends"),
    Form("pin", "Start a train on its way", _CALL + ",starts"),
    Form("pin", "Skip a stop", _CALL + ",skips"),
    Form("pin", "A train must stop", _CALL + ",stops"),
    Form("pin", "A train's vehicle", "{Train:train},formed-by={Formed by:vehicle}"),
    Form("bus", "A replacement bus", f"{_SECTION},{_PERIOD},{_BUS_TIMES}"),
)


def desk_forms(instance: Instance) -> DeskForms:
    if not isinstance(instance, TimetableInstance):
        return DeskForms((), {})
    published = instance.timetable.published
    trains = published.trains
    stations = dict.fromkeys(call.place.name for train in trains for call in train.calls)
    names = {"train": [train.name for train in trains], "station": [*stations]}
    if not published.prices.service:
        return DeskForms(FORMS, names)
    vehicles = [*(spare.name for spare in published.spares), *names["train"]]
    return DeskForms((*FORMS, *SERVICE_FORMS), {**names, "vehicle": vehicles})
