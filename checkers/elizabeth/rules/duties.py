"""The rules on units: which courses each works, how it turns, and where its day starts and ends."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from checkers.elizabeth.line import Line
from checkers.elizabeth.plan import Plan
from checkers.elizabeth.rules.routes import has_track
from checkers.elizabeth.rules.wording import fault
from checkers.elizabeth.workings import Working
from recovery.verdict import Violation

TO_REVERSE, TO_GO_ON = 420, 60
TO_GO_ON_AT = {"PADTLL": 30}
TURNBACK_SIDINGS = {"GIDEAPK": "GIDEPKM", "CHDWLHT": "CHDWHTT"}
OPPOSITE = {"EB": "WB", "WB": "EB"}
Units = Mapping[str, Sequence[Working]]


def cover(plan: Plan) -> Iterator[Violation]:
    """Each course that runs is in one duty."""
    worked = Counter(name for names in plan.duties.values() for name in names)
    for name in plan.courses:
        if worked[name] != 1:
            problem = f"{name} is in the duties {worked[name]} times, and must be once."
            yield Violation("duty", problem, (name,))
    for name in (name for name in worked if name not in plan.courses):
        yield Violation("duty", f"{name} is in a duty, but not in the schedule.", (name,))


def change_ends(line: Line, units: Units) -> Iterator[Violation]:
    planned = {pair for names in line.duties.values() for pair in pairwise(names)}
    ends = (own.calls[end] for own in line.courses.values() for end in (0, -1))
    termini = {call.node for call in ends}
    for first, second in (pair for workings in units.values() for pair in pairwise(workings)):
        end, start = first.calls[-1], second.calls[0]
        place = second.name, start.node, start.departure
        if end.node != second.origin:
            problem = f"its unit is at {end.node}, where {first.name} ends"
            yield fault("duty", *place, problem, first.name)
            continue
        if second.has_started:
            continue
        ways = {first.direction, second.direction} - {None}
        reverses = len(ways) > 1 or first.calls[-2].node == second.calls[1].node
        least = TO_REVERSE if reverses else TO_GO_ON_AT.get(end.node, TO_GO_ON)
        is_short = _is_cut(first, -1) or _is_cut(second, 0)
        if (first.name, second.name) in planned and not is_short:
            least = min(least, second.planned[0].departure - first.planned[-1].arrival)
        if (took := start.departure - end.arrival) < least:
            problem = f"it leaves {took} s after {first.name} arrives, and needs {least}"
            yield fault("change_end", *place, problem, first.name)
        if reverses and (is_short or end.node not in termini) and not _may_turn(line, first):
            problem = f'the unit of {first.name} may not turn there, on track "{end.track}"'
            yield fault("short_turn", *place, problem, first.name)


def balance(line: Line, units: Units) -> Iterator[Violation]:
    """The timetable's own duties balance only with the night's ferry runs, so those count too."""
    courses, duties = line.courses, line.duties.values()
    stabled = Counter(courses[names[0]].calls[0].node for names in duties)
    returned = Counter(courses[names[-1]].calls[-1].node for names in duties)
    reserves = Counter(line.reserves.values())
    starts = Counter(workings[0].origin for workings in units.values())
    ends = Counter(workings[-1].calls[-1].node for workings in units.values())
    for node in line.nodes:
        if surplus := ends[node] - starts[node] - (returned[node] - stabled[node]):
            more, fewer = ("end", "start") if surplus > 0 else ("start", "end")
            problem = f"At {node}, more duties {more} than {fewer}, by {abs(surplus)}."
            yield Violation("balance", problem, (), node)
        if starts[node] > (there := stabled[node] + reserves[node]):
            problem = (
                f"At {node}, more duties start than there are units: {starts[node]} to {there}."
            )
            yield Violation("units", problem, (), node)


def _is_cut(working: Working, end: int) -> bool:
    return working.course is not None and working.planned[end] is not working.course.calls[end]


def _may_turn(line: Line, arriving: Working) -> bool:
    node, track, way = arriving.calls[-1].node, arriving.calls[-1].track, arriving.direction
    for station, siding in TURNBACK_SIDINGS.items():
        if node == siding and station in line.nodes:
            return "SA" in line.nodes[station].turning.values()
    if way is None:
        return False
    ways = {"1": [way], "2": [OPPOSITE[way]], "3": [*OPPOSITE]}.get(
        line.nodes[node].turning[way], []
    )
    return any(has_track(line, node, own, track) for own in ways)
