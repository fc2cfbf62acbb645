"""The rules of airports: closures, the typhoon's bans and slices, and parking."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from checkers.xiamen.contest import LANDING, RATIONED, TAKE_OFF, Contest, stamp
from checkers.xiamen.plan import Entry, Plan
from checkers.xiamen.rules.wording import fault
from recovery.verdict import Violation

SLICE_MINUTES, MOVEMENTS_IN_A_SLICE = 5, 2


def closures(contest: Contest, plan: Plan) -> Iterator[Violation]:
    """No movement is strictly inside a closure, or a typhoon ban of its kind."""
    for entry, movement, airport, time in _movements(plan):
        causes = {
            "closure": any(own.airport == airport and own.covers(time) for own in contest.closures),
            "typhoon": contest.is_banned(airport, movement, time),
        }
        for rule in (rule for rule, holds in causes.items() if holds):
            predicate = f"has its {movement} at airport {airport} at {stamp(time)}"
            yield fault(rule, entry, f"{predicate}, during the {rule}")


def slices(contest: Contest, plan: Plan) -> Iterator[Violation]:
    """Around the typhoon its airports have few movements. An airport has one violation at most."""
    counts = {ban.airport: Counter[int]() for ban in contest.typhoon_bans}
    for _, _, airport, time in _movements(plan):
        if airport in counts and any(start <= time <= end for start, end in RATIONED):
            counts[airport][time - (time - RATIONED[0][0]) % SLICE_MINUTES] += 1
    for airport, own in counts.items():
        if full := sorted(start for start, count in own.items() if count > MOVEMENTS_IN_A_SLICE):
            excess = f"over {MOVEMENTS_IN_A_SLICE} movements in the {SLICE_MINUTES} minutes"
            message = f"Airport {airport} has {excess} from {', '.join(map(stamp, full))}."
            yield Violation("capacity", message, where=airport)


def parking(contest: Contest, rotations: Mapping[str, Sequence[Entry]]) -> Iterator[Violation]:
    """Only a stay between two flights counts, and only if it lasts for the whole period."""
    stays = [stay for rotation in rotations.values() for stay in pairwise(rotation)]
    for airport, start, end, stands in contest.parking:
        parked = tuple(
            after.aircraft
            for before, after in stays
            if after.origin == airport and before.arrival <= start and end <= after.departure
        )
        if len(parked) > stands:
            period = f"from {stamp(start)} to {stamp(end)}"
            message = (
                f"Airport {airport} parks {len(parked)} aircraft {period}, but may park {stands}."
            )
            yield Violation("parking", message, parked, airport)


def _movements(plan: Plan) -> Iterator[tuple[Entry, str, str, int]]:
    for entry in plan.values():
        if not entry.is_cancelled:
            yield entry, TAKE_OFF, entry.origin, entry.departure
            yield entry, LANDING, entry.destination, entry.arrival
