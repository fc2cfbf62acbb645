"""From a flag to a notice, against the published trains and those that incidents have added."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.aliases import Aliases
from domains.rail.formats.timetable.demand_flag import DemandFlag
from domains.rail.formats.timetable.facts import FactReader
from domains.rail.formats.timetable.flags import ACTUAL, FORECAST, IncidentFlags
from domains.rail.formats.timetable.lookup import Lookup
from domains.rail.formats.timetable.notices import (
    ADD_TRAIN,
    DEMAND,
    LISTS,
    REPLACE_TRAIN,
    Entry,
    Statement,
    notice_of,
)
from domains.rail.formats.timetable.pathing import Pathing
from domains.rail.formats.timetable.pin_flags import PinFlags
from domains.rail.formats.timetable.train_flags import added_entry
from domains.rail.problem.facts import AddedTrain, FormedPin, trains_of
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train
from recovery.situation.feeds import LIVE
from recovery.situation.notices import Kind, Notice
from recovery.situation.situation import Situation
from recovery.text.document import Document
from recovery.text.errors import suggest
from recovery.text.spot import Spot
from recovery.text.validation import validate


class FlagReader:
    def __init__(self, base: Timetable) -> None:
        self.base, self._own = base, Aliases(base)
        self.demand = DemandFlag(base)
        self._last: tuple[object, list[Train], Aliases] = None, [], self._own
        """The notices last asked about, their added trains, and the timetable with these."""
        self._reported: dict[tuple[str, str], Notice[Statement]] = {}
        """What feeds have put in force, by flag and text. Each round reads it again."""

    @cached_property
    def pathing(self) -> Pathing:
        return Pathing(self.base)

    def published(self, situation: Situation[Statement]) -> Timetable:
        return self._aliases(situation).published

    def read(self, flag: str, text: str, so_far: Situation[Statement]) -> Notice[Statement]:
        """A ValueError says what is wrong with the text, and how to write it."""
        if flag == DEMAND:
            return self.demand.notice(text)
        is_defining = flag in (ADD_TRAIN, REPLACE_TRAIN)
        aliases = self._own if is_defining else self._aliases(so_far)
        known = self._reported.get((flag, text))
        if known and (is_defining or _has_trains_of(aliases.published, known)):
            return known
        notice = self._parsed(flag, text, aliases, so_far.now.time if so_far.now else 0)
        if notice.fact.facts and notice.text == text and (flag == ACTUAL or text.endswith(LIVE)):
            self._reported[flag, text] = notice
        return notice

    def _parsed(self, flag: str, text: str, aliases: Aliases, now: int) -> Notice[Statement]:
        lookup = Lookup(aliases, now)
        incidents, pins = IncidentFlags(lookup), PinFlags(aliases.published, lookup)

        def added(text: str) -> list[Entry]:
            return [added_entry(text, lookup, self.pathing, replaces=flag == REPLACE_TRAIN)]

        readers: dict[str, tuple[Kind, Callable[[str], Iterable[Entry]]]] = {
            "delay": ("incident", incidents.delay),
            "breakdown": ("incident", incidents.breakdown),
            "close": ("incident", incidents.close),
            "slow": ("incident", incidents.slow),
            "bus": ("incident", incidents.bus),
            "cancel": ("incident", incidents.cancel),
            FORECAST: ("incident", incidents.forecast),
            ADD_TRAIN: ("incident", added),
            REPLACE_TRAIN: ("incident", added),
            ACTUAL: ("observation", incidents.actual),
            "pin": ("pin", pins.pin),
            "protect": ("pin", pins.protect),
        }
        if flag not in readers:
            raise ValueError(f"a timetable takes no such flag. {suggest(flag, readers)}")
        (kind, read), source = readers[flag], f'--{flag} "{text}"'
        entries = list(read(unicodedata.normalize("NFC", text).removesuffix(LIVE)))
        document = Document(source, {LISTS[kind]: entries}, locate=lambda _: source)
        written = getattr(validate(schema.Statements, document), LISTS[kind])
        facts = list(
            map(FactReader(aliases.published, Spot(document), source, self.base).read, written)
        )
        for number, train in lookup.timed.items():
            pins.notes.append(f'In {source}, "{number}" is taken to be train {train.name}.')
            text = _spelt_out(text, number, train.name)
        subject = incidents.forecast_train and (FORECAST, incidents.forecast_train.name)
        return notice_of(kind, flag, text, Statement(entries, facts, pins.notes), subject)

    def refreshed(self, situation: Situation[Statement]) -> tuple[Situation[Statement], list[str]]:
        """A notice about a train that has since got other calls is read again, or else ends."""
        published, notices, notes = self.published(situation), [], []
        in_force = ((notice.flag, notice.text) for notice in situation.notices)
        self._reported = {key: own for key in in_force if (own := self._reported.get(key))}
        for notice in situation.notices:
            if _has_trains_of(published, notice):
                notices.append(notice)
            elif notice.flag in (ADD_TRAIN, REPLACE_TRAIN):
                (fact,) = notice.fact.facts
                problem = f"train {trains_of(fact)[0].name} is given calls twice."
                raise fact.spot.error(f"{problem} Keep one.")
            else:
                try:
                    again = self.read(notice.flag, notice.text, situation)
                    notices.append(replace(notice, fact=again.fact, subjects=again.subjects))
                except ValueError:
                    if notice.kind != "observation":
                        notes.append(f"{notice.id} {notice} ends: its train no longer runs so.")
        return replace(situation, notices=tuple(notices)), notes

    def _aliases(self, situation: Situation[Statement]) -> Aliases:
        """A feed brings thousands of flags, which are all read in one situation."""
        notices, trains, aliases = self._last
        if situation.notices is not notices:
            facts = (fact for notice in situation.notices for fact in notice.fact.facts)
            added = [fact.train for fact in facts if isinstance(fact, AddedTrain)]
            aliases = aliases if added == trains else Aliases(self.base.with_added(added))
            self._last = situation.notices, added, aliases
        return aliases


def _has_trains_of(published: Timetable, notice: Notice[Statement]) -> bool:
    """Whether all that a notice names is this timetable's own."""
    for fact in notice.fact.facts:
        for train in trains_of(fact):
            if published.named.get(train.name) is not train:
                return False
        if isinstance(fact, FormedPin) and fact.by not in published.named:
            return any(spare.name == fact.by for spare in published.spares)
    return True


def _spelt_out(text: str, number: str, name: str) -> str:
    """The text with a train's full name, so that it means the same at any later time."""
    pattern = rf"(^|[;>]|(?:before|by) *=) *{re.escape(number)}(?: *(?=[@=,>]|$)|(?= from ))"
    return re.sub(pattern, lambda found: found[1] + name, text)
