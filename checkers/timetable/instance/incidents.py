"""Writes each incident on the event, call, run, track or platform that it strikes."""

from fractions import Fraction
from math import ceil

from checkers.timetable.instance.line import Line, Period, Restriction, Section
from checkers.timetable.instance.trains import Call, Run, Train
from checkers.timetable.values import Written, duration, given, names, time


def add_incidents(data: Written, line: Line, trains: dict[str, Train]) -> None:
    for incident in given(data, "incidents", ()):
        match incident["type"]:
            case "late":
                _add_late(incident, trains[str(incident["train"])])
            case "breakdown":
                _add_breakdown(incident, trains[str(incident["train"])], line)
            case "skipped_stop":
                train = trains[str(incident["train"])]
                train.call_at(incident["station"], given(incident, "visit", 1)).is_skipped = True
            case "assigned_platform":
                train = trains[str(incident["train"])]
                call = train.call_at(incident["station"], given(incident, "visit", 1))
                call.assigned = str(incident["platform"])
            case "added_train" | "replaced_train":
                trains[str(incident["train"])].is_added = True
            case "closed_track":
                _close_tracks(incident, _section(incident, line))
            case "closed_platform":
                _close_platforms(incident, line)
            case "speed_restriction":
                _restrict(incident, _section(incident, line))


def add_observations(data: Written, trains: dict[str, Train]) -> None:
    """Marks observed events: by default the departure, or else the arrival; at a pass, both."""
    for seen in given(data, "observations", ()):
        train = trains[str(seen["train"])]
        call = train.call_at(seen["station"], given(seen, "visit", 1))
        named = given(seen, "event", "departure" if call.departure else "arrival")
        is_both = call.passes and (seen.get("event") is None or call.platform is None)
        for key, event in call.events():
            if key == named or is_both:
                event.observed, train.is_observed = time(seen, "time", 0), True


def _add_late(incident: Written, train: Train) -> None:
    call = train.call_at(incident["station"], given(incident, "visit", 1))
    default = "arrival" if call.passes or call is train.calls[-1] else "departure"
    event = call.arrival if given(incident, "event", default) == "arrival" else call.departure
    assert event
    event.late_by = max(event.late_by or 0, duration(incident, "delay", 0))


def _add_breakdown(incident: Written, train: Train, line: Line) -> None:
    visit = given(incident, "visit", 1)
    struck: Call | Run
    if incident.get("between") is None:
        struck = train.call_at(incident["station"], visit)
    else:
        struck = train.run_over(_section(incident, line), visit)
    struck.breakdown = (struck.breakdown or 0) + duration(incident, "duration", 0)


def _close_tracks(incident: Written, section: Section) -> None:
    for name in names(incident, "tracks", section.tracks):
        section.tracks[name].closures.append(_period(incident))


def _close_platforms(incident: Written, line: Line) -> None:
    platforms = line.stations[str(incident["station"])].platforms
    for name in names(incident, "platforms", platforms):
        platforms[name].closures.append(_period(incident))


def _restrict(incident: Written, section: Section) -> None:
    min_run = duration(incident, "min_run", None)
    if min_run is None:
        min_run = ceil(section.length_km * 3600 / Fraction(str(incident["speed_kmh"])))
    for name in names(incident, "tracks", section.tracks):
        section.tracks[name].restrictions.append(Restriction(_period(incident), min_run))


def _section(incident: Written, line: Line) -> Section:
    start, end = names(incident, "between", ())
    return line.ways[start, end].section


def _period(incident: Written) -> Period:
    return Period(time(incident, "from", 0), time(incident, "until", None))
