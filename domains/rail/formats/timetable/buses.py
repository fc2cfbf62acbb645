"""A bus that is withdrawn while it runs keeps the runs that it has made."""

from domains.rail.formats.timetable.flag_reader import FlagReader
from domains.rail.formats.timetable.notices import Statement, flag_for
from domains.rail.problem.facts import ReplacementBus
from recovery.situation.situation import Situation
from recovery.text.clock import format_clock


def with_past_buses(situation: Situation[Statement], reader: FlagReader) -> Situation[Statement]:
    """The situation in which each running bus that this round lifts ends at the present.

    A bus is left as it is if another one in force has corrected its past.
    """
    now = situation.now.time if situation.now else 0
    for old in situation.ended:
        is_bus = any(isinstance(fact, ReplacementBus) for fact in old.fact.facts)
        if not (is_bus and old.start < now < old.end):
            continue
        others = (new for new in situation.notices if new.subjects == old.subjects)
        if not any(new.start < now and old.start < new.end for new in others):
            flag, text = flag_for(old.kind, {**old.fact.entries[0], "until": format_clock(now)})
            situation = situation.told([reader.read(flag, text, situation)])
    return situation
