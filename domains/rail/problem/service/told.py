"""The service that crews have been told to work: the issued one, or else the published."""

from collections.abc import Iterator

from domains.rail.problem.day.day import Day
from domains.rail.problem.service.workings import OWN_VEHICLE, End, Formation, Service, Working
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train


def usual_formation(timetable: Timetable, name: str) -> Formation:
    """How a train is formed as published, or in a coupling as incidents have left that."""
    published = timetable.published
    turn = published.turn_before(train := published.named[name])
    if train.calls[0] in published.coupled and name in timetable.named:
        was_formed, turn = turn, timetable.turn_before(train)
        if was_formed and not turn:
            return OWN_VEHICLE
    if not turn:
        return Formation(vehicle=name)
    return Formation(End(turn.first.name, turn.first.calls[-1].number), turn.shunted)


def usual_working(timetable: Timetable, published: Train) -> Working:
    """A train's working as published."""
    name = published.name
    return Working(name, 0, len(published.runs), usual_formation(timetable, name))


def told_service(whole: Timetable, day: Day) -> Service:
    """The issued or else the published service, even with stretches that are now cut off."""
    if day.service is None:
        return Service.of((usual_working(whole, train) for train in whole.published.trains), {})
    coupled = {train.name for call, train in whole.published.coupled.items() if not call.number}
    workings = (
        own._replace(formation=usual_formation(whole, own.train))
        if own.train in coupled and own.first == 0
        else own
        for own in _with_observed(whole, day, day.service)
    )
    return Service.of((_if_replaced(whole, day.service, own) for own in workings), {})


def _if_replaced(whole: Timetable, issued: Service, working: Working) -> Working:
    """The working; with a feeder that never comes, if a replaced train strands its vehicle."""
    trains, (feeder, _, vehicle) = whole.published.named, working.formation

    def station(end: End) -> str | None:
        train = trains.get(end.train) or issued.empty_runs.get(end.train)
        return train.call(end.call).place.name if train else None

    source = feeder or (End(vehicle, 0) if vehicle and vehicle in trains else None)
    spare = next((own.station for own in whole.published.spares if own.name == vehicle), None)
    if (station(source) if source else spare) in (None, station(working.start)):
        return working
    return working._replace(formation=Formation(End(working.train, -1)))


def _with_observed(whole: Timetable, day: Day, issued: Service) -> Iterator[Working]:
    """The issued workings. A train seen where none of them runs counts as issued whole."""
    unissued = day.observed.keys() - day.issued_times.keys()
    seen = (whole.published.named[name] for name in day.observed_trains if unissued)
    strays = {own.name: own for own in seen if any(e.key in unissued for e in own.events())}
    yield from (working for working in issued.workings if working.train not in strays)
    for name, train in strays.items():
        parts = issued.by_train.get(name, ())
        formation = parts[0].formation if parts and parts[0].first == 0 else OWN_VEHICLE
        yield Working(name, 0, len(train.runs), formation)


def fitted(whole: Timetable, service: Service) -> Service:
    """A service less what incidents cut off. A working that loses its start has its own vehicle."""
    trains = {**whole.named, **service.empty_runs}
    left = (what_is_left(trains.get(working.train), working) for working in service.workings)
    return Service.of(filter(None, left), service.empty_runs)


def what_is_left(train: Train | None, working: Working) -> Working | None:
    """A working less what incidents have cut off its train. None if nothing is left."""
    if train is None:
        return None
    first = max(working.first, train.calls[0].number)
    last = min(working.last, train.calls[-1].number)
    formation = working.formation if first == working.first else OWN_VEHICLE
    return Working(working.train, first, last, formation) if first < last else None
