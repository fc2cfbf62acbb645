"""From a service to a timetable whose trains are its workings."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from domains.rail.problem.links import Connection, TurnRound
from domains.rail.problem.service.workings import End, Service, Working
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train

Pieces = Mapping[Working, Train]
"""The train that stands for each working."""


def pieces_of(whole: Timetable, service: Service) -> dict[Working, Train]:
    """The train that stands for each working, in order. A whole train is its own piece."""
    pieces = {}
    for train in {**whole.named, **service.empty_runs}.values():
        parts = service.by_train.get(train.name, ())
        for working, name in zip(parts, part_names(whole, train, parts), strict=True):
            piece = train.stretch(working.first, working.last)
            is_first = name == train.name
            pieces[working] = piece if is_first else replace(piece, name=name, part_of=train.name)
    return pieces


def part_names(timetable: Timetable, train: Train, parts: Sequence[Working]) -> list[str]:
    """The names of a train's parts. A later one is called like "310 from Menlo Park"."""
    names = [train.name] * bool(parts)
    for part in parts[1:]:
        name = f"{train.name} from {train.call(part.first).place.name}"
        while name in names or name in timetable.published.named:
            name += " again"
        names.append(name)
    return names


def turning_time(published: Timetable, arrival: End, start: End, station: Call) -> int:
    """The least time between an arrival and the departure that it forms, but for breakdowns."""
    train = published.named.get(arrival.train)
    turn = published.turn_after(train) if train and arrival.call == len(train.runs) else None
    if turn and start == (turn.second.name, 0):
        return turn.min_time
    return station.place.turn_time


def turn_rounds_of(whole: Timetable, service: Service, pieces: Pieces) -> Iterator[TurnRound]:
    """The turn-rounds between the pieces, as the service forms them."""
    coupling = {own.calls[0].key: it.min_time for it in whole.couplings for own in it.leaving}
    for working, second in pieces.items():
        feeder, is_shunted, _ = working.formation
        if feeder and feeder in service.ending:
            least = turning_time(whole.published, feeder, working.start, second.calls[0])
            least = coupling.get(second.calls[0].key, least)
            yield TurnRound(pieces[service.ending[feeder]], second, least, is_shunted)


def cut_up(
    whole: Timetable, service: Service, pieces: Pieces, turn_rounds: Iterable[TurnRound]
) -> Timetable:
    """The timetable of the pieces, with the connections that these still make."""

    def piece_at(train: Train, call: Call) -> Train | None:
        parts = service.by_train.get(train.name, ())
        return next((pieces[own] for own in parts if own.first <= call.number <= own.last), None)

    def kept(link: Connection) -> Connection | None:
        feeder, onward = piece_at(link.feeder, link.arrival), piece_at(link.onward, link.departure)
        if feeder is link.feeder and onward is link.onward:
            return link
        return link.between(feeder, onward) if feeder and onward else None

    return replace(
        whole,
        trains=tuple(pieces.values()),
        turn_rounds=tuple(turn_rounds),
        connections=tuple(filter(None, map(kept, whole.connections))),
        whole=whole,
        service=service,
    )


def as_worked_so_far(whole: Timetable, service: Service) -> Timetable:
    """The timetable on which the past is replayed. The service is fitted to it."""
    pieces = pieces_of(whole, service)
    return cut_up(whole, service, pieces, turn_rounds_of(whole, service, pieces))
