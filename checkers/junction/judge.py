"""The verdict on a junction plan: its violations, or else its weighted delay."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from checkers.junction.instance import Junction, Passage, Train
from checkers.junction.plan import Journey
from recovery.text.clock import format_clock, format_duration
from recovery.verdict import Verdict, Violation


class TrainRun(NamedTuple):
    """A train's route and times in a plan."""

    train: Train
    passages: list[Passage]
    times: list[int]
    """The entry into each circuit, and then the exit."""

    def arrival(self, stop: str | None) -> int:
        if stop is None:
            return self.times[-1]
        place = self._place_of(stop)
        return self.times[place] + self.passages[place].running

    def departure(self, stop: str | None) -> int:
        return self.times[0 if stop is None else self._place_of(stop) + 1]

    def fault(self, rule: str, fault: str, when: int) -> Violation:
        name = self.train.name
        return Violation(rule, f"Train {name} {fault}.", (name,), when=when)

    def _place_of(self, stop: str) -> int:
        circuits = self.train.stops[stop].circuits
        return next(n for n, passage in enumerate(self.passages) if passage.circuit in circuits)


class Utilisation(NamedTuple):
    """The time for which a train holds a track circuit, from formation to release."""

    start: int
    end: int
    train: str


def check(junction: Junction, plan: list[Journey]) -> Verdict:
    """The verdict on a plan: its violations, or else its weighted delay."""
    runs, found = _match(junction, plan)
    for run in runs.values():
        found += [*_entry(run), *_running(run), *_stops(run)]
    found += [*_connections(junction, runs), *_reuses(junction, runs), *_overlaps(junction, runs)]
    if found:
        return Verdict(found)
    delays = (run.train.weight * max(0, run.times[-1] - run.train.exit) for run in runs.values())
    return Verdict(breakdown={"delay": round(sum(delays), 6)})


def _match(junction: Junction, plan: list[Journey]) -> tuple[dict[str, TrainRun], list[Violation]]:
    counts, runs, found = Counter(journey.name for journey in plan), {}, []
    for name in dict.fromkeys([*junction.trains, *counts]):
        if name not in junction.trains or counts[name] != 1:
            fault = f"listed {counts[name]} times" if name in junction.trains else "unknown"
            found.append(Violation("trains", f"Train {name} is {fault}.", (name,)))
    for journey in (journey for journey in plan if journey.name in junction.trains):
        train, name = junction.trains[journey.name], journey.name
        passages = train.routes.get(journey.route, [])
        if passages and len(passages) == len(journey.enters):
            runs[name] = TrainRun(train, passages, [*journey.enters, journey.exit])
        else:
            fault = f"has {len(passages)} circuits" if passages else "is not open to it"
            message = f"Train {name} has {len(journey.enters)} times on route {journey.route}"
            found.append(Violation("route", f"{message}, which {fault}.", (name,)))
    return runs, found


def _entry(run: TrainRun) -> Iterator[Violation]:
    if (time := run.times[0]) < run.train.entry:
        fault = f"enters at {format_clock(time)}, before {format_clock(run.train.entry)}"
        yield run.fault("entry", fault, time)


def _running(run: TrainRun) -> Iterator[Violation]:
    for passage, enters, leaves in zip(run.passages, run.times, run.times[1:], strict=False):
        if leaves - enters < passage.running:
            fault = (
                f"takes {leaves - enters} s over {passage.circuit}, but needs {passage.running} s"
            )
            yield run.fault("running_time", fault, enters)


def _stops(run: TrainRun) -> Iterator[Violation]:
    for name, (_, dwell, earliest) in run.train.stops.items():
        arrival, departure = run.arrival(name), run.departure(name)
        if 0 <= departure - arrival < dwell:
            yield run.fault("dwell", f"stops at {name} for under {format_duration(dwell)}", arrival)
        if departure < earliest:
            yield run.fault("early", f"leaves {name} before {format_clock(earliest)}", departure)


def _connections(junction: Junction, runs: dict[str, TrainRun]) -> Iterator[Violation]:
    for first, second, least, from_stop, to_stop in junction.connections:
        if first in runs and second in runs:
            ready = runs[first].arrival(from_stop) + least
            if (departure := runs[second].departure(to_stop)) < ready:
                fault = (
                    f"leaves before {format_clock(ready)}, so its connection from {first} breaks"
                )
                yield runs[second].fault("connection", fault, departure)


def _reuses(junction: Junction, runs: dict[str, TrainRun]) -> Iterator[Violation]:
    for first, second, least, _, _ in junction.reuses:
        if (before := runs.get(first)) and (after := runs.get(second)):
            ready, circuit, start = (
                before.times[-1] + least,
                before.passages[-1].circuit,
                after.times[0],
            )
            if start < ready:
                fault = f"starts before {format_clock(ready)}, when the stock of {first} is ready"
                yield after.fault("reuse", fault, start)
            if after.passages[0].circuit != circuit:
                fault = f"does not start on {circuit}, where the stock of {first} stands"
                yield after.fault("reuse", fault, start)


def _utilisations(junction: Junction, runs: dict[str, TrainRun]) -> dict[str, list[Utilisation]]:
    forms, by_circuit = {link.first: link.second for link in junction.reuses}, defaultdict(list)
    for name, (_, passages, times) in runs.items():
        for place, passage in enumerate(passages):
            start = times[passage.reference] - junction.formation
            end = times[place + 1] + passage.clearing + passage.release
            if place == len(passages) - 1 and (formed := runs.get(forms.get(name, ""))):
                end = max(end, formed.times[0])
            by_circuit[passage.circuit].append(Utilisation(start, end, name))
    return by_circuit


def _overlaps(junction: Junction, runs: dict[str, TrainRun]) -> Iterator[Violation]:
    """No two trains hold a circuit at once, unless they have the same rolling stock."""
    formed_by = {link.second: link.first for link in junction.reuses}

    def stock(name: str) -> str:
        while name in formed_by:
            name = formed_by[name]
        return name

    for circuit, utilisations in _utilisations(junction, runs).items():
        held: list[Utilisation] = []
        for own in sorted(utilisations):
            held = [other for other in held if other.end > own.start]
            for other in (other for other in held if stock(other.train) != stock(own.train)):
                message = (
                    f"Train {own.train} needs {circuit} from {format_clock(max(0, own.start))}, "
                    f"but {other.train} holds it until {format_clock(other.end)}."
                )
                yield Violation("overlap", message, (own.train, other.train), circuit, own.start)
            held.append(own)
