"""A timetable's incidents and pins as forms, and a feed's reports in a few words."""

import math
from functools import partial
from typing import Any

from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.facts import (
    AddedTrain,
    AssignedPlatform,
    Breakdown,
    Cancellation,
    Late,
    Observation,
    SkippedStop,
    TimePin,
)
from domains.rail.problem.timetable import Timetable
from recovery.plan.forms import DeskForms, Effect, Form, Gist, grouped
from recovery.plugins import Instance
from recovery.situation.notices import Notice

_CALL = "{Train:train}@{At:station}"
_SECTION = "{From:station}..{To:station}"
_PERIOD = "{Starting:time}-{Until:end}"
_MINUTES = "={Minutes:number}min"
_BUS_TIMES = "run={Minutes on the way:number}min,every={Minutes apart:number}min"

TRAINS = grouped(
    "Trains",
    Form("delay", "A train is late", _CALL + _MINUTES),
    Form("breakdown", "A train breaks down at a station", _CALL + _MINUTES),
    Form("breakdown", "A train breaks down on the line", f"{{Train:train}}@{_SECTION}{_MINUTES}"),
    Form("cancel", "A train is cancelled", "{Train:train}"),
    Form(
        "add-train",
        "An extra train",
        "{Name:text}@{From:station}={Leaves at:time}; {To:station}={Arrives at:time}",
    ),
)
LINE = grouped(
    "The line",
    Form("close", "A section is blocked", f"{_SECTION},{_PERIOD}"),
    Form("close", "One track is closed", f"{_SECTION},{_PERIOD},tracks={{Track:text}}"),
    Form("close", "A station is closed", f"{{At:station}},{_PERIOD}"),
    Form("close", "A platform is closed", f"{{At:station}},{_PERIOD},platforms={{Platform:text}}"),
    Form("slow", "A speed restriction", f"{_SECTION},{_PERIOD},speed={{km/h:number}}"),
)
BUS = Form("bus", "A replacement bus", f"{_SECTION},{_PERIOD},{_BUS_TIMES}", "The line")
DEMAND = Form("demand", "Passengers' journeys", "{Table of journeys:file}", "Passengers")
ACTUALS = grouped(
    "Actual times",
    Form("actual", "A train has left", _CALL + "={Left at:time}"),
    Form("actual", "A train has arrived", _CALL + "={Arrived at:time},event=arrival"),
)
FEED = Form("realtime", "A snapshot of a live feed", "{TripUpdates:file}", "Actual times")
PINS = grouped(
    "Pins",
    Form("pin", "A train's departure", _CALL + "={Leaves at:time}"),
    Form("pin", "A train's arrival", _CALL + "={Arrives at:time},event=arrival"),
    Form("pin", "A train's platform", _CALL + ",platform={Platform:text}"),
    Form("pin", "A train's track", f"{{Train:train}}@{_SECTION},track={{Track:text}}"),
    Form("pin", "Who leaves a station first", "{First:train}@{At:station},before={Second:train}"),
    Form("pin", "Who takes a section first", f"{{First:train}}@{_SECTION},before={{Second:train}}"),
    Form("pin", "Cancel a train", "{Train:train},cancelled"),
    Form("pin", "A train must run", "{Train:train},runs"),
    Form("protect", "Protect a connection", "{From:train}>{To:train}@{At:station}"),
)
SERVICE_PINS = grouped(
    "Pins",
    Form("pin", "End a train short", _CALL + ",ends"),
    Form("pin", "Start a train on its way", _CALL + ",starts"),
    Form("pin", "Skip a stop", _CALL + ",skips"),
    Form("pin", "A train must stop", _CALL + ",stops"),
    Form("pin", "A train's vehicle", "{Train:train},formed-by={Formed by:vehicle}"),
)


def desk_forms(instance: Instance) -> DeskForms:
    if not isinstance(instance, TimetableInstance):
        return DeskForms((), {})
    published = instance.timetable.published
    trains = published.trains
    stations = dict.fromkeys(call.place.name for train in trains for call in train.calls)
    names = {"train": [train.name for train in trains], "station": [*stations]}
    forms = [*TRAINS, *LINE, DEMAND, *ACTUALS, *PINS]
    if published.date and published.timezone:
        forms.append(FEED)
    if published.prices.service:
        forms += BUS, *SERVICE_PINS
        names["vehicle"] = [*(spare.name for spare in published.spares), *names["train"]]
    return DeskForms(forms, names, _gist, partial(_effect, instance.timetable))


def _effect(timetable: Timetable, notice: Notice[Any]) -> Effect:
    def finished(name: str) -> str:
        train = timetable.uncut.named.get(name)
        return f"Train {name}" if train and train.calls[-1].start.is_past else ""

    match notice.fact.facts:
        case [Late(train=train, delay=seconds) | Breakdown(train=train, duration=seconds), *_]:
            return Effect(seconds, finished(train.name))
        case [Cancellation(train=train) | SkippedStop(train=train), *_]:
            return Effect(finished=finished(train.name))
        case [Observation() as seen, *_]:
            return Effect(abs(seen.time - seen.events[0].planned))
        case [TimePin() as pin, *_]:
            return Effect(abs(pin.time - pin.event.planned))
    return Effect()


def _gist(notice: Notice[Any]) -> Gist:
    """A change of the service weighs more than any delay."""
    facts = notice.fact.facts
    delay = max((fact.delay for fact in facts if isinstance(fact, Late)), default=0)
    changes = {
        Cancellation: "is cancelled",
        AddedTrain: "is added or rerouted",
        SkippedStop: "skips a stop",
        AssignedPlatform: "has another platform",
    }
    told = [text for kind, text in changes.items() if any(isinstance(f, kind) for f in facts)]
    lateness = f"up to {round(delay / 60)} min" if delay >= 60 else "under a minute"
    text = " and ".join([*told, *[f"is {lateness} late"] * bool(delay)])
    return Gist(f"{facts[0].train.name} {text}", math.inf if told else delay)
