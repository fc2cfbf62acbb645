"""Small timetables and plans, written as briefly as a test can read them."""

import json
import re
from pathlib import Path

from checkers.timetable import check, read_timetable
from recovery.text.document import Document

FORMAT_PAGE = Path(__file__).resolve().parents[2] / "docs" / "timetable-format.md"


def first_example():
    """The first instance on the format's page."""
    page = FORMAT_PAGE.read_text(encoding="utf-8")
    return json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1])


def call(station, times, **keys):
    """`times` is "08:10-08:12", "-08:00" or "08:20-" for a stop, and "08:10" for a pass."""
    if "-" not in times:
        return {"station": station, "pass": times, **keys}
    arrival, departure = times.split("-")
    written = {"station": station, "arrival": arrival, "departure": departure}
    return {key: value for key, value in written.items() if value} | keys


def train(name, *calls, **keys):
    """A train on platform 1 and track 1, where its calls name no other."""
    calls = [{"platform": "1", "track": "1", **written} for written in calls]
    del calls[0]["track"]
    return {"name": name, "calls": calls, **keys}


def line(*trains, **keys):
    """Stations A, B and C with two platforms each, joined by two two-way tracks."""
    return {
        "format": "recover-timetable",
        "version": 1,
        "stations": [{"name": name, "platforms": 2} for name in "ABC"],
        "sections": [{"from": a, "to": b, "tracks": ["1", "2"]} for a, b in ("AB", "BC")],
        "trains": list(trains),
        **keys,
    }


def stopper(name="T", at_b=None, **keys):
    b = call("B", "08:10-08:12", **(at_b or {}))
    return train(name, call("A", "-08:00"), b, call("C", "08:22-"), **keys)


def express(name="T", at_b=None, **keys):
    b = call("B", "08:10", **(at_b or {}))
    return train(name, call("A", "-08:00"), b, call("C", "08:20-"), **keys)


def plan_for(instance, **changes):
    """The plan that changes only the trains named, each to "cancelled" or to a line of text.

    The text has a word for each call: its times, then "/platform" and "/track" if they change,
    as in "-08:05 08:15-08:17/2 08:27-//2". A dot keeps the planned times.
    """
    trains = []
    for planned in instance["trains"]:
        name = planned["name"]
        change = changes.get(name, ". " * len(planned["calls"]))
        if change == "cancelled":
            trains.append({"name": name, "cancelled": True})
        else:
            calls = [
                _new_call(*pair) for pair in zip(planned["calls"], change.split(), strict=True)
            ]
            trains.append({"name": name, "calls": calls})
    return {"format": "recover-timetable-plan", "version": 1, "trains": trains}


def _new_call(planned, word):
    times, platform, track = [*word.split("/"), "", ""][:3]
    new = planned if times == "." else call(planned["station"], times)
    written = {
        "station": planned["station"],
        "arrival": new.get("pass") or new.get("arrival"),
        "departure": new.get("pass") or new.get("departure"),
        "platform": platform or planned.get("platform"),
        "track": track or planned.get("track"),
    }
    return {key: value for key, value in written.items() if value is not None}


def judge(instance, plan):
    timetable = read_timetable(Document("line.json", instance))
    return check(timetable, Document("plan.json", plan))


def verdict(instance, **changes):
    return judge(instance, plan_for(instance, **changes))


def rules(instance, **changes):
    return {violation.rule for violation in verdict(instance, **changes).violations}
