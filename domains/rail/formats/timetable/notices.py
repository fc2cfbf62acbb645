"""What a file's entry or a flag states, as a notice of the situation."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from domains.rail.problem import facts
from recovery.situation.notices import Kind, Notice

Entry = dict[str, Any]
"""An incident, observation or pin as a file would have it."""
LISTS: dict[Kind, str] = {"incident": "incidents", "observation": "observations", "pin": "pins"}
"""The file's list for each kind of notice."""
ADD_TRAIN, REPLACE_TRAIN = "add-train", "replace-train"
DEMAND = "demand"
"""The flag, and the key in a file and in a plan's record."""


class Statement(NamedTuple):
    """The fact of a rail notice. The solver gets its facts, and the checker its entries."""

    entries: Sequence[Entry]
    facts: Sequence[facts.Fact]
    """One for each entry."""
    notes: Sequence[str] = ()


def notice_of(
    kind: Kind, flag: str, text: str, statement: Statement, subject: Hashable = None
) -> Notice[Statement]:
    """The notice is about its facts' subjects, unless it has a `subject` of its own."""
    about = [subject] if subject else [own for fact in statement.facts for own in _subjects(fact)]
    match statement.facts:
        case [facts.TrackIncident(start=start, until=until), *_]:
            return Notice(kind, flag, text, statement, frozenset(about), start, until)
        case [facts.ReplacementBus(bus=bus)]:
            return Notice(
                kind, flag, text, statement, frozenset(about), bus.start, bus.until, reopens=True
            )
        case [facts.Demand()]:
            return Notice(kind, flag, text, statement, frozenset(about), reopens=True)
    return Notice(kind, flag, text, statement, frozenset(about))


def _subjects(fact: facts.Fact) -> Iterable[Hashable]:
    parts: Iterable[Hashable]
    match fact:
        case facts.TrackIncident():
            parts = fact.tracks
        case facts.Late() | facts.TimePin():
            parts = [fact.event]
        case facts.Breakdown() | facts.TrackPin():
            parts = [fact.stay]
        case facts.Observation():
            parts = fact.events
        case facts.AddedTrain():
            parts = [fact.train.name]
        case facts.SkippedStop() | facts.AssignedPlatform() | facts.StopPin():
            parts = [fact.call]
        case facts.ReplacementBus():
            parts = [frozenset(fact.bus.ends)]
        case facts.LinkPin():
            parts = [frozenset((fact.link.earlier, fact.link.later))]
        case facts.Cancellation() | facts.Pin():
            parts = [fact.train]
    return [(type(fact).__name__, part) for part in parts]


def flag_for(kind: Kind, entry: Entry) -> tuple[str, str]:
    """The flag, and its text, that says what an entry of a file does."""
    given = {key: value for key, value in entry.items() if value is not None}
    train, place = given.get("train"), given.get("station")
    place = "..".join(map(str, given["between"])) if "between" in given else place
    at = f"{train}@{place}"
    keys = "".join(_keys(given))
    period = f"{given.get('from', '')}-{given.get('until', '')}"
    match kind, given.get("type"):
        case "observation", _:
            return "actual", f"{at}={given['time']}{keys}"
        case "incident", "late":
            return "delay", f"{at}={given['delay']}{keys}"
        case "incident", "breakdown":
            return "breakdown", f"{at}={given['duration']}{keys}"
        case "incident", "cancelled" if given.get("whole"):
            return "forecast", f"{train}=wholly cancelled"
        case "incident", "cancelled":
            return "cancel", f"{train}"
        case "incident", "skipped_stop":
            return "forecast", f"{at}=skipped{keys}"
        case "incident", "assigned_platform":
            visit = "".join(_keys({**given, "platform": None}))
            return "forecast", f"{at}=platform {given['platform']}{visit}"
        case "incident", "added_train" | "replaced_train" as type_:
            stops = (call for call in given["calls"] if call.get("pass") is None)
            flag = ADD_TRAIN if type_ == "added_train" else REPLACE_TRAIN
            return flag, f"{train}@{'; '.join(map(_stop, stops))}"
        case "incident", "replacement_bus":
            return "bus", f"{place},{period}{keys}"
        case "incident", type_:
            return "slow" if type_ == "speed_restriction" else "close", f"{place},{period}{keys}"
        case _, "connection":
            return "protect", f"{train}>{given['to']}@{place}{keys}"
        case _, "time":
            return "pin", f"{at}={given['time']}{keys}"
        case _, "cancelled" | "runs":
            return "pin", f"{train},{given['type']}"
        case _, "ends" | "starts" | "skips" | "stops":
            return "pin", f"{at},{given['type']}{keys}"
        case _, "formed":
            return "pin", f"{train},formed-by={given['by']}"
    return "pin", at + keys


_KEYS = (
    *("tracks", "platforms", "speed_kmh", "min_run", "platform", "track", "before", "min_time"),
    *("event", "visit", "before_visit", "to_visit", "run", "every", "capacity"),
)


def _stop(call: Entry) -> str:
    times = filter(None, (call.get("arrival"), call.get("departure")))
    return f"{call['station']}={'-'.join(times)}"


def _keys(entry: Entry) -> Iterator[str]:
    for key in (key for key in _KEYS if entry.get(key) is not None):
        value = "+".join(map(str, entry[key])) if isinstance(entry[key], list) else entry[key]
        yield f",{key.removesuffix('_kmh')}={value}"
