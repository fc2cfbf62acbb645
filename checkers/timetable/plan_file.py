"""Reading a plan, and refusing whatever breaks its format."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from checkers.timetable.values import Written, given
from recovery.text.clock import parse_clock
from recovery.text.document import Document, Place
from recovery.text.errors import suggest
from recovery.text.limits import MOST_ENTRIES, too_many
from recovery.text.words import shown

FORMAT = "recover-timetable-plan"
VERSIONS = (1, 2)

_PLAN_KEYS = ("format", "version", "trains", "cost", "breakdown", "changes", "note")
_RECORD_KEYS = ("situation", "flags")
"""What a plan says of its own situation. No verdict depends on that."""
_DRAFT_KEYS = ("valid", "conflicts")
_SERVICE_KEYS = ("part_of", "like", "formed_by", "shunted", "vehicle", "own_vehicle")
_TRAIN_KEYS = ("name", "calls", "cancelled", "detours", "added", *_SERVICE_KEYS, "note")
_CALL_KEYS = ("station", "arrival", "departure", "platform", "track", "skipped", "note")
_TEXT_KEYS, _TEXT = frozenset(_CALL_KEYS) - {"skipped"}, frozenset([str])
_ALTERNATIVES = ("part_of", "like"), ("formed_by", "vehicle", "own_vehicle")


class WrittenCall(NamedTuple):
    station: str | None
    arrival: int | None
    departure: int | None
    platform: str | None
    track: str | None
    skipped: bool = False


class WrittenTrain(NamedTuple):
    name: str
    calls: list[WrittenCall] | None
    """None if it is cancelled."""
    detours: Sequence[int] = ()
    part_of: str | None = None
    like: str | None = None
    formed_by: str | None = None
    shunted: bool = False
    vehicle: str | None = None
    own_vehicle: bool = False


def read_plan(document: Document) -> list[WrittenTrain]:
    _need_format(document)
    _need_object(
        document, document.data, (), _PLAN_KEYS + _RECORD_KEYS + _DRAFT_KEYS, required="trains"
    )
    _need_flags(document)
    trains = _list(document, document.data, (), "trains")
    plan = [_read_train(document, train, ("trains", at)) for at, train in enumerate(trains)]
    document.refuse_repeated_keys()
    return plan


def _need_format(document: Document) -> None:
    data = document.data
    if type(data) is not dict:
        fix = 'Write one with "format", "version" and "trains".'
        raise document.error((), f"{shown(data)} is not an object. {fix}")
    if data.get("format") == "recover-timetable":
        fix = "Name the plan that was made for it."
        raise document.error(("format",), f"this is a timetable, not a plan. {fix}")
    for key, known in ("format", (FORMAT,)), ("version", VERSIONS):
        value, fix = data.get(key), f'Write "{key}": {shown(known[-1])}.'
        if value is None:
            raise document.error((), f'"{key}" is missing. {fix}')
        if type(value) is not type(known[-1]) or value not in known:
            raise document.error((key,), f"{shown(value)} is not the {key} of a plan. {fix}")


def _need_flags(document: Document) -> None:
    flags = given(document.data, "flags", {})
    lists = flags.values() if type(flags) is dict else [None]
    if not all(type(own) is list and all(type(text) is str for text in own) for own in lists):
        fix = 'Write them as {"delay": ["310@Palo Alto=15min"]}.'
        raise document.error(("flags",), f"these are not lists of texts. {fix}")


def _read_train(document: Document, written: Any, place: Place) -> WrittenTrain:
    _need_object(document, written, place, _TRAIN_KEYS, required="name")
    name = str(_name(document, written, place, "name"))
    service = _read_service(document, written, place)
    if _is_cancelled(document, written, place):
        for key in service:
            problem = f'a cancelled train has no "{key}". Remove that or "cancelled".'
            raise document.error((*place, key), problem)
        return WrittenTrain(name, None)
    if written.get("calls") is None:
        raise document.error(place, '"calls" is missing. Add it, or write "cancelled": true.')
    calls = enumerate(_list(document, written, place, "calls"))
    read = [_read_call(document, call, (*place, "calls", at)) for at, call in calls]
    return WrittenTrain(name, read, _detours(document, written, place), **service)


def _read_service(document: Document, written: Written, place: Place) -> Written:
    """The keys that say whose stretch an entry runs, and with which vehicle."""
    service: Written = {}
    for key in (key for key in _SERVICE_KEYS if key in written):
        read = _truth if key in ("shunted", "own_vehicle") else _name
        if (value := read(document, written, place, key)) not in (None, False):
            service[key] = value
    for keys in _ALTERNATIVES if service else ():
        if len(found := [key for key in keys if key in service]) > 1:
            problem = f'"{found[0]}" and "{found[1]}" exclude each other. Remove one.'
            raise document.error((*place, found[1]), problem)
    if "shunted" in service and "formed_by" not in service:
        problem = 'only a turn-round is shunted. Add "formed_by", or remove "shunted".'
        raise document.error((*place, "shunted"), problem)
    return service


def _detours(document: Document, written: Written, place: Place) -> list[int]:
    numbers = [] if written.get("detours") is None else _list(document, written, place, "detours")
    for at, number in enumerate(numbers):
        if type(number) is not int:
            problem = f"{shown(number)} is not the number of a detour. Write 1 for the first."
            raise document.error((*place, "detours", at), problem)
    return numbers


def _is_cancelled(document: Document, written: Written, place: Place) -> bool:
    cancelled = _truth(document, written, place, "cancelled")
    if cancelled and written.get("calls") not in (None, []):
        problem = 'a cancelled train has no calls. Remove "calls" or "cancelled".'
        raise document.error((*place, "calls"), problem)
    return cancelled


def _read_call(document: Document, written: Any, place: Place) -> WrittenCall:
    if call := _plain_call(written):
        return call
    if type(written) is dict and "pass" in written:
        problem = 'a plan has no "pass". Write the time as both "arrival" and "departure".'
        raise document.error((*place, "pass"), problem)
    _need_object(document, written, place, _CALL_KEYS, required="station")
    return WrittenCall(
        _name(document, written, place, "station"),
        _time(document, written, place, "arrival"),
        _time(document, written, place, "departure"),
        _name(document, written, place, "platform"),
        _name(document, written, place, "track"),
        "skipped" in written and _truth(document, written, place, "skipped"),
    )


def _plain_call(written: Any) -> WrittenCall | None:
    """A short cut for a faultless call that has only texts, as nearly all of a long day's do."""
    if type(written) is not dict or not _TEXT_KEYS.issuperset(written):
        return None
    if "station" not in written or not _TEXT.issuperset(map(type, written.values())):
        return None
    arrival, departure = written.get("arrival"), written.get("departure")
    try:
        return WrittenCall(
            written["station"],
            None if arrival is None else parse_clock(arrival),
            None if departure is None else parse_clock(departure),
            written.get("platform"),
            written.get("track"),
        )
    except ValueError:
        return None


def _need_object(
    document: Document, value: Any, place: Place, keys: Collection[str], required: str
) -> None:
    if type(value) is not dict:
        problem = f'{shown(value)} is not an object. Write one with "{required}".'
        raise document.error(place, problem)
    for key in value:
        if key not in keys:
            problem = f"{shown(key)} is not a key that a plan allows here."
            raise document.error((*place, key), f"{problem} {suggest(key, keys)}")
    if value.get(required) is None:
        raise document.error(place, f'"{required}" is missing. Add it.')


def _list(document: Document, written: Written, place: Place, key: str) -> list[Any]:
    value = written[key]
    if type(value) is not list:
        problem = f"{shown(value)} is not a list. Write one in square brackets."
        raise document.error((*place, key), problem)
    if len(value) > MOST_ENTRIES:
        raise too_many(document.where((*place, key)), "entries", MOST_ENTRIES)
    return value


def _name(document: Document, written: Written, place: Place, key: str) -> str | None:
    value = written.get(key)
    if value is None or type(value) is str:
        return value
    # Not isinstance, which would let true and false pass.
    if type(value) is int:
        return str(value)
    problem = f"{shown(value)} is not a name. Write text in double quotes."
    raise document.error((*place, key), problem)


def _truth(document: Document, written: Written, place: Place, key: str) -> bool:
    value = given(written, key, False)
    if type(value) is not bool:
        problem = f"{shown(value)} is not true or false. Write one of them, without quotes."
        raise document.error((*place, key), problem)
    return value


def _time(document: Document, written: Written, place: Place, key: str) -> int | None:
    value = written.get(key)
    try:
        return None if value is None else parse_clock(value)
    except ValueError as error:
        raise document.error((*place, key), str(error)) from None
