"""The timetable that is left to time, once its service is decided."""

from collections.abc import Container
from dataclasses import replace
from typing import Any

from domains.rail.problem.day.issued import has_left
from domains.rail.problem.links import TurnRound
from domains.rail.problem.service.cutting import cut_up, pieces_of, turn_rounds_of
from domains.rail.problem.service.pricing import service_changes
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import End, Service, Working
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train


def worked(rules: ServiceRules, service: Service, skipping: Container[str] = ()) -> Timetable:
    """The timetable of a service. A search may skip stops of the trains that `skipping` names."""
    whole, pieces = rules.whole, pieces_of(rules.whole, service)
    turns = [own for own in turn_rounds_of(whole, service, pieces) if _binds(own, rules)]
    covered = {turn.second.calls[0].key for turn in turns if not turn.shunted}
    covered |= rules.covered_by_couplings
    final = {
        piece: _finished(piece, _fields(rules, service, working, piece, skipping), covered)
        for working, piece in pieces.items()
    }
    turns = [
        turn._replace(first=final[turn.first], second=final[turn.second]).with_breakdowns()
        for turn in turns
    ]
    timetable = cut_up(whole, service, {w: final[piece] for w, piece in pieces.items()}, turns)
    return replace(timetable, service_changes=tuple(service_changes(rules, service)))


def _binds(turn: TurnRound, rules: ServiceRules) -> bool:
    """Whether the turn-round's time and platform are judged. Its vehicle goes on in any case."""
    arrival, departure = turn.first.calls[-1], turn.second.calls[0]
    is_assigned = arrival.is_assigned and departure.is_assigned and not turn.shunted
    if not (is_assigned and arrival.allowed != departure.allowed) and not has_left(turn, rules.day):
        return True
    told = rules.so_far.following.get(End(turn.first.whole_name, arrival.number))
    start = End(turn.second.whole_name, departure.number)
    return not told or (told.start, told.formation.is_shunted) != (start, turn.shunted)


def _fields(
    rules: ServiceRules, service: Service, working: Working, piece: Train, skipping: Container[str]
) -> dict[str, Any]:
    whole, following = rules.whole, service.following.get(working.end)
    ready = max(piece.ready, rules.ready(working.start, working.formation))
    if working.train in service.empty_runs and whole.is_continued:
        ready = max(ready, whole.now + whole.notice)
    elif piece.like and rules.day.reported is not None:
        # Its time is free of cost, so each snapshot would move it up as far as it can go.
        ready = max(ready, piece.calls[0].end.issued or 0)
    published = whole.published.named.get(working.train)
    usual = published and whole.published.turn_after(published)
    is_as_published = (
        published
        and (working.last, working.formation) == (len(published.runs), rules.usual(working.start))
        and (following and (*following.start, following.formation.is_shunted))
        == (usual and (usual.second.name, 0, usual.shunted))
    )
    is_last = following is None and not piece.calls[-1].has_departure
    return {
        "ready": ready,
        "cancel_cost": None,
        "may_skip": working.train in skipping,
        "is_reworked": not is_as_published,
        "is_left": is_last and rules.is_left(rules.train(service, working.train), working.end),
        "calls": _calls(rules, working, piece, following),
        "is_stabled": is_last and rules.fleet.takes_siding(piece.calls[-1].place),
    }


def _calls(
    rules: ServiceRules, working: Working, piece: Train, following: Working | None
) -> tuple[Call, ...]:
    """A piece's calls. A breakdown goes with its vehicle, and one that still stands is booked."""
    first, *between, last = piece.calls
    feeder, _, vehicle = working.formation
    failed = rules.failed_train(feeder or vehicle or working.start)
    if (failure := failed.failure if failed else 0) != piece.failure and not first.end.is_past:
        first = replace(first, breakdown=failure)
    is_standing = not (following and following.start in rules.started)
    if not last.is_booked and is_standing and working.end not in rules.so_far.following:
        last = replace(last, is_booked=not rules.is_put_away(piece, working.end))
    return first, *between, last


def _finished(piece: Train, fields: dict[str, Any], covered: Container[object]) -> Train:
    """The piece with these fields. It stays the same object if it needs no change, as most do."""
    if any(call.is_covered != (call.key in covered) for call in fields["calls"]):
        calls = (
            call if call.is_covered == is_covered else replace(call, is_covered=is_covered)
            for call in fields["calls"]
            for is_covered in [call.key in covered]
        )
        fields = fields | {"calls": tuple(calls)}
    is_same = all(getattr(piece, name) == value for name, value in fields.items())
    return piece if is_same else replace(piece, **fields)
