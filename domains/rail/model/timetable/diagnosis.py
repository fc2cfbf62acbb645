"""The rules of a timetable that may leave some trains without a plan, and doing without them."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from domains.rail.model.graph import NEVER, Graph
from domains.rail.model.instance import Rule
from domains.rail.model.timetable.compile import compile_timetable
from domains.rail.problem.day.day import Day
from domains.rail.problem.day.situating import situated
from domains.rail.problem.facts import AddedTrain, Cancellation, Incident, Pin, SkippedStop
from domains.rail.problem.line import Track
from domains.rail.problem.revision import Revision
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Run, Train
from recovery.text.errors import InputError

NOW, FACT, LINK, LIMIT, SEPARATION = "now", "fact", "link", "limit", "separation"
"""The kinds of rule. A rule's place is its kind, and what finds it again."""
OBSERVE = "If the trains are not where the plan takes them to be, say where with --actual."


def rules_of(timetable: Timetable, day: Day, vehicles: Collection[int]) -> Iterator[Rule]:
    """The rules that bear on these vehicles."""
    published = timetable.published
    trains = {train.name: train for number in vehicles for train in timetable.vehicles[number]}
    if timetable.now:
        yield Rule('what has happened by "now"', (NOW,), advice=OBSERVE * (len(vehicles) > 1))
    for incident in day.of(Incident):
        if not isinstance(incident, AddedTrain | Cancellation | SkippedStop):
            yield Rule(incident.name, (FACT, incident))
    for pin in day.of(Pin):
        if trains.keys() & (named := tuple(train.name for train in pin.trains)):
            yield Rule(pin.name, (FACT, pin), named)
    for number, link in enumerate(published.connections):
        ends = link.feeder.name, link.onward.name
        if link.break_cost is None and trains.keys() & ends:
            name = f"the {link.kind} from {ends[0]} to {ends[1]} at {link.departure.place.name}"
            yield Rule(name, (LINK, number), ends)
    for train in (train for train in published.trains if train.name in trains):
        yield from _limits(train)
    for where in dict.fromkeys(stay.where for train in trains.values() for stay in train.stays()):
        limit = " or the capacity" * bool(where.capacity.hard)
        yield Rule(f"the separation of trains{limit} at {where.name}", (SEPARATION, where.name))


def _limits(train: Train) -> Iterator[Rule]:
    """A train's own limits. Each has the parts that it binds, and their value without it."""
    windows = {event.max_late for event in train.events()}
    if is_uniform := len(windows) == 1 and NEVER not in windows:
        yield Rule(f'"max_late" of {train.name}', (LIMIT, (*train.events(),), "max_late", NEVER))
    for run, call in zip((None, *train.runs), train.calls, strict=True):
        of = f"of {train.name} at {call.place.name}"
        for stay, lasting, choice in (run, "run", "tracks"), (call, "dwell", "platforms"):
            if stay and stay.most < NEVER and stay.start is not stay.end:
                yield Rule(f'"max_{lasting}" {of}', (LIMIT, (stay,), "most", NEVER))
            if stay and len(stay.allowed) < len(usable := _usable(stay)):
                yield Rule(f'"allowed_{choice}" {of}', (LIMIT, (stay,), "allowed", usable))
        if call.start.max_late < NEVER and not is_uniform:
            yield Rule(f'"max_late" {of}', (LIMIT, (call.start, call.end), "max_late", NEVER))


def _usable(stay: Call | Run) -> tuple[Track, ...]:
    if isinstance(stay, Call):
        return tuple(track for track in stay.tracks.values() if stay.is_pass or track.has_platform)
    return tuple(t for t in stay.tracks.values() if t.direction in (stay.direction, "both"))


def graph_without(timetable: Timetable, day: Day, rules: Collection[Rule]) -> Graph:
    """Raises InputError if the timetable makes no sense without these rules."""
    places, published = {rule.place for rule in rules}, timetable.published
    revision = Revision(published)
    for _, parts, field, value in (place for place in places if place[0] == LIMIT):
        for part in parts:
            revision.set(part, **{field: value})
    published = revision.revised()
    links = (link for n, link in enumerate(published.connections) if (LINK, n) not in places)
    day = replace(day, facts=tuple(fact for fact in day.facts if (FACT, fact) not in places))
    if (NOW,) in places:
        day = Day(facts=(*day.of(Incident), *day.of(Pin)))
    relaxed = situated(replace(published, connections=tuple(links)), day)
    if _names(relaxed) != _names(timetable):
        raise InputError("--now", "without the past, the timetable has other vehicles.")
    graph, layout = compile_timetable(relaxed)
    for stay, options in layout.options.items():
        if isinstance(stay, Call | Run) and (SEPARATION, stay.where.name) in places:
            numbers = [option.operation for option in options]
            graph.operations["end_use"][numbers] = graph.operations["first_use"][numbers]
    return graph


def _names(timetable: Timetable) -> list[list[str]]:
    return [[train.name for train in vehicle] for vehicle in timetable.vehicles]
