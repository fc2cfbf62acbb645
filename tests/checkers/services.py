"""A small line on which the service may change, and plans for it in a line of text each."""

from itertools import pairwise

from checkers.timetable import check, read_timetable
from recovery.text.document import Document
from tests.checkers.timetables import call

UP = "A -08:00, B 08:10-08:12, C 08:22-08:24, D 08:34-08:36, E 08:46-"
DOWN = "E -08:00, D 08:10-08:12, C 08:22-08:24, B 08:34-08:36, A 08:46-"
BACK = "E -09:00, D 09:10-09:12, C 09:22-09:24, B 09:34-09:36, A 09:46-"


def entry(name, way, **keys):
    """A train of a timetable or of a plan, as "A -08:00, B 08:10-08:12/2, C 08:22-".

    It keeps to platform and track 1 towards E, and 2 towards A, unless "/" gives a platform.
    """
    stops = [stop.split() for stop in way.split(", ")]
    side = "1" if stops[0][0] < stops[-1][0] else "2"
    calls = []
    for station, word, *marks in stops:
        times, _, platform = word.partition("/")
        track = {"track": side} if calls else {}
        skipped = dict.fromkeys(marks, True)
        calls.append(call(station, times, platform=platform or side, **track, **skipped))
    return {"name": name, "calls": calls, **keys}


def cancelled(name):
    return {"name": name, "cancelled": True}


def railway(*trains, stations=None, costs=None, **keys):
    """Double track from A to E, where trains can turn at B and D. A stop is worth 100.

    Unless `trains` are given, Up and Down pass each other at C.
    """
    own = {name: {"can_turn": name in "BD"} | (stations or {}).get(name, {}) for name in "ABCDE"}
    return {
        "format": "recover-timetable",
        "version": 2,
        "costs": {"lost_stop": 100, **(costs or {})},
        "stations": [{"name": name, "platforms": 2, **more} for name, more in own.items()],
        "sections": [{"from": a, "to": b, "tracks": "double"} for a, b in pairwise("ABCDE")],
        "trains": list(trains) or [entry("Up", UP), entry("Down", DOWN)],
        **keys,
    }


def round_trip(shunted=False, up=None, back=None, **keys):
    """The vehicle of Up forms Back at platform 1 of E."""
    trains = entry("Up", UP, **up or {}), entry("Back", BACK_FROM_1, **back or {})
    turn = {"from": "Up", "to": "Back", "min_time": "8min", "shunted": shunted}
    return railway(*trains, turn_rounds=[turn], **keys)


BACK_FROM_1 = BACK.replace("09:00", "09:00/1")

TURNED = (
    entry("Up", "A -08:00, B 08:10-"),
    entry("Down", "E -08:00, D 08:10-"),
    entry("Up 2", "D -08:36/2, E 08:46-", part_of="Up", formed_by="Down"),
    entry("Down 2", "B -08:36/1, A 08:46-", part_of="Down", formed_by="Up"),
)
"""Up and Down swap vehicles, and neither runs between B and D."""


def plan(timetable, entries):
    """A plan of these entries, with the other trains as published."""
    listed = {own["name"] for own in entries}
    others = [{"name": t["name"], "calls": t["calls"]} for t in timetable["trains"]]
    trains = [*entries, *(own for own in others if own["name"] not in listed)]
    trains = [
        own | {"calls": list(map(_in_plan, own["calls"]))} if "calls" in own else own
        for own in trains
    ]
    return {"format": "recover-timetable-plan", "version": 2, "trains": trains}


def _in_plan(written):
    keys = "station", "arrival", "departure", "platform", "track", "skipped"
    times = dict.fromkeys(("arrival", "departure"), written["pass"]) if "pass" in written else {}
    return {key: written[key] for key in keys if key in written} | times


def verdict(timetable, entries=(), issued=None):
    situation = None if issued is None else {"issued": plan(timetable, issued)}
    rules = read_timetable(Document("line.json", timetable), situation)
    return check(rules, Document("plan.json", plan(timetable, entries)))


def incident(kind, **keys):
    return {"type": kind, **keys}


def closure(between, **keys):
    return incident("closed_track", between=list(between), **keys)
