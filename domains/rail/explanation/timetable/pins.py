"""The pins that keep a plan's decisions. A flag names only what is published: the rest has none."""

from collections import Counter
from collections.abc import Sequence

from domains.rail.explanation.timetable.movements import Moment, Occupation
from domains.rail.problem.line import Line, Place
from domains.rail.problem.service.workings import Working
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Run, Train
from recovery.plan.explanation import Pin, together
from recovery.text.clock import format_clock


def fate(name: str, decision: str) -> Pin:
    """The train is "cancelled", or "runs"."""
    return Pin("pin", f"{name},{decision}")


def at_stop(train: Train, call: Call, decision: str) -> Pin | None:
    """The published train "ends", "starts", "skips" or "stops" there."""
    visit = _visit(train, call)
    if visit is None or call.is_pass:
        return None
    return Pin("pin", f"{train.name}@{call.place.name},{decision}{visit}")


def formation(published: Timetable, working: Working) -> Pin | None:
    """A pin can name the train that a vehicle comes from, or a spare."""
    feeder, _, vehicle = working.formation
    if feeder and feeder.train in published.named and feeder.train != working.train:
        return Pin("pin", f"{working.train},formed-by={feeder.train}")
    if any(spare.name == vehicle for spare in published.spares):
        return Pin("pin", f"{working.train},formed-by={vehicle}")
    return None


def time(published: Timetable, moment: Moment) -> Pin | None:
    train = published.named.get(moment.train.whole_name)
    if not train or _skips(moment) or (visit := _visit(train, moment.call)) is None:
        return None
    is_arrival = moment.verb == "reach" or moment.call.place.is_junction
    event = ",event=arrival" * is_arrival
    return Pin("pin", f"{train.name}@{moment.place}={format_clock(moment.time)}{event}{visit}")


def track(published: Timetable, stretch: Sequence[Occupation]) -> Pin | None:
    """For a row of runs or of calls. One flag names all the runs, if it can."""
    stay, used, start, _ = stretch[0]
    train, goal = published.named.get(start.train.whole_name), stretch[-1].end
    if (
        train
        and isinstance(stay, Run)
        and all(_visit(train, own.stay) == "" for own in stretch)
        and _is_only_way(published.line, start.call.place, goal.call.place, len(stretch))
    ):
        return Pin("pin", f"{train.name}@{start.place}..{goal.place},track={used.name}")
    return together(_stay(published, own) for own in stretch if not own.stay.is_assigned)


def _stay(published: Timetable, occupation: Occupation) -> Pin | None:
    stay, used, start, end = occupation
    train = published.named.get(start.train.whole_name)
    if not train or (visit := _visit(train, stay)) is None:
        return None
    if isinstance(stay, Call):
        text = f"{train.name}@{start.place},platform={used.name}{visit}"
        return None if _skips(start) else Pin("pin", text)
    return Pin("pin", f"{train.name}@{start.place}..{end.place},track={used.name}{visit}")


def precedence(published: Timetable, ahead: Occupation, behind: Occupation) -> Pin | None:
    first, second = (published.named.get(own.start.train.whole_name) for own in (ahead, behind))
    if not (first and second) or first is second or _skips(ahead.start) or _skips(behind.start):
        return None
    visits = _visit(first, ahead.stay), _visit(second, behind.stay, "before_visit")
    if visits[0] is None or visits[1] is None:
        return None
    way = f"{ahead.start.place}..{ahead.end.place}"
    return Pin("pin", f"{first.name}@{way},before={second.name}{visits[0]}{visits[1]}")


def _skips(moment: Moment) -> bool:
    """A pin at a stop would keep the train from skipping it."""
    return moment.verb == "pass" and not moment.call.is_pass


def _visit(train: Train, stay: Call | Run, key: str = "visit") -> str | None:
    """What tells a stay from the published train's others there. None for one on a detour."""
    stays = train.calls if isinstance(stay, Call) else train.runs
    same = [own.key for own in stays if own.where.name == stay.where.name]
    if stay.key not in same:
        return None
    return f",{key}={same.index(stay.key) + 1}" if same[1:] else ""


def _is_only_way(line: Line, start: Place, goal: Place, length: int) -> bool:
    """Whether one way of so many sections leads there, and no shorter: a flag means that way."""
    ways, seen = Counter([start.name]), {start.name}
    for _ in range(length):
        before, ways = ways, Counter()
        for ends in line.sections:
            for here in ends.intersection(before):
                ways.update(dict.fromkeys(ends - seen, before[here]))
        seen.update(ways)
    return ways[goal.name] == 1
