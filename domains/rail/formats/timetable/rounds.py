"""One round of planning: what of the situation is in force, for the solver and for the checker."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from domains.rail.formats.timetable.hours import Hours
from domains.rail.formats.timetable.notices import DEMAND, LISTS, Statement
from domains.rail.formats.timetable.plans import extents_in
from domains.rail.formats.timetable.services import service_in
from domains.rail.problem.day import pinning
from domains.rail.problem.day.day import Day
from domains.rail.problem.day.situating import unpinned
from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import (
    AssignedPlatform,
    Cancellation,
    Fact,
    Observation,
    Pin,
    ReplacementBus,
    RunningPin,
    SkippedStop,
    TrackIncident,
    TrackPin,
    trains_of,
)
from domains.rail.problem.remembering import remembered
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train
from recovery.situation.notices import Notice
from recovery.situation.situation import Situation
from recovery.text.clock import format_clock
from recovery.text.faults import Faults
from recovery.text.spot import Spot

_Reported = list[tuple[Observation, Notice[Statement]]]


class Round:
    """Raises InputError for what cannot hold. `now_spot` is where the present was given."""

    def __init__(
        self, published: Timetable, situation: Situation[Statement], now_spot: Spot
    ) -> None:
        self._published, self._now_spot = published, now_spot
        self._now = situation.now.time if situation.now else 0
        self._is_continued = situation.issued is not None
        self.situation = situation.without(lambda notice: not notice.fact.facts)
        self._require_in_day()
        self._reconcile_observations()
        self._idle: set[Fact] = set(self._overruled_platforms())
        day = self._day()
        timetable = unpinned(published, day)
        self._settle_pins(timetable)
        self.day = replace(day, facts=tuple(self._facts()), reported=_reported(situation))
        ids = {pin: n.id for n in self.situation.pins if not n.is_new for pin in n.fact.facts}
        self.timetable = pinning.pinned(timetable, self.day.of(Pin), ids)

    def notes(self) -> list[str]:
        times = [(self._now_spot, self._now)]
        for incident in self.day.of(TrackIncident):
            times.append((incident.spot / "from", incident.start))
            times += [(incident.spot / "until", incident.until)] * (incident.until < NEVER)
        stated = (note for notice in self.situation.notices for note in notice.fact.notes)
        notes = [*stated, *self.timetable.notes, *self._resting_pins(), *self._ended_too_late()]
        return list(dict.fromkeys([*notes, *Hours(self._published).warnings(times)]))

    def _resting_pins(self) -> Iterator[str]:
        for notice in self.situation.pins:
            for pin in (fact for fact in notice.fact.facts if isinstance(fact, Pin)):
                if pinning.is_void(pin, self.timetable) and not _cancels(pin):
                    names = " or ".join(train.name for train in pin.trains)
                    why = f"{names} is cancelled, wholly or in that part"
                    yield f"{notice.id} {notice} has no effect while {why}."

    def _ended_too_late(self) -> Iterator[str]:
        """The trains that stay cancelled or cut short, though nothing in force asks for that."""
        still = {train.name for train in _curtailed(self.day.facts)}
        for notice in self.situation.ended:
            for whole in (own for own in _curtailed(notice.fact.facts) if own.name not in still):
                train = self.timetable.named.get(whole.name)
                late = f"{notice.id} ends too late for train {whole.name}"
                if not train or train.is_settled:
                    yield f"{late}, which stays cancelled."
                elif len(train.calls) < len(whole.calls):
                    first, last = (train.calls[end].place.name for end in (0, -1))
                    yield f"{late}, which stays cut short: it runs from {first} to {last}."

    def as_json(self) -> dict[str, Any]:
        """The present, the incidents, the observations and the pins, under the file's own keys."""
        lists: dict[str, Any] = {key: [] for key in LISTS.values()}
        for notice in self.situation.notices:
            if notice.flag == DEMAND:
                lists |= notice.fact.entries[0]
                continue
            pairs = zip(notice.fact.entries, notice.fact.facts, strict=True)
            lists[LISTS[notice.kind]] += (entry for entry, fact in pairs if fact not in self._idle)
        return {"now": self.situation.now and format_clock(self._now), **lists}

    def _facts(self) -> Iterator[Fact]:
        notices = self.situation.notices
        return (fact for notice in notices for fact in notice.fact.facts if fact not in self._idle)

    def _overruled_platforms(self) -> Iterator[Fact]:
        """A pin goes before an assigned platform, also at the other end of a turn-round."""
        facts = [fact for notice in self.situation.notices for fact in notice.fact.facts]
        pinned = {fact.stay for fact in facts if isinstance(fact, TrackPin)}
        for turn in self._published.turn_rounds if pinned else ():
            ends = {turn.first.calls[-1], turn.second.calls[0]}
            pinned |= ends if not turn.shunted and pinned & ends else set()
        return (f for f in facts if isinstance(f, AssignedPlatform) and f.call in pinned)

    def _day(self) -> Day:
        facts = tuple(self._facts())
        if (issued := self.situation.issued) is None:
            return Day(self._now, facts)
        cancelled = {fact.train.name for fact in facts if isinstance(fact, Cancellation)}
        if self._published.prices.service:
            service, journeys = service_in(self._published, issued, cancelled)
            return Day(self._now, facts, journeys, service)
        return Day(self._now, facts, extents_in(self._published, issued, cancelled))

    def _require_in_day(self) -> None:
        notices, faults = self.situation.notices, Faults()
        hours = Hours(self._published, (fact for notice in notices for fact in notice.fact.facts))
        try:
            hours.require_now(self._now)
        except ValueError as error:
            raise self._now_spot.error(str(error)) from None
        for notice in notices:
            for fact in notice.fact.facts if notice.is_new or not self._is_continued else ():
                try:
                    self._require_timely(fact, hours)
                except ValueError as error:
                    faults.add(fact.spot.error(str(error)))
        faults.raise_any()

    def _require_timely(self, fact: Fact, hours: Hours) -> None:
        if isinstance(fact, TrackIncident):
            hours.require_period(fact, self._now)
        elif isinstance(fact, ReplacementBus):
            hours.require_period(fact.bus, self._now)
        elif isinstance(fact, Observation):
            hours.require_not_small_hours(fact.time)
            if fact.time > self._now:
                present = f"it is only {format_clock(self._now)}" if self._now else "it needs --now"
                raise ValueError(
                    f"{format_clock(fact.time)} is given as past, but {present}. Give a later "
                    "present, or report what is expected as a delay."
                )

    def _reconcile_observations(self) -> None:
        """Time runs forwards along a train. A new observation corrects an old one against it."""
        reported = defaultdict[Train, _Reported](list)
        for notice in sorted(self.situation.observations, key=lambda notice: not notice.is_new):
            for seen in notice.fact.facts:
                assert isinstance(seen, Observation)
                reported[seen.train].append((seen, notice))
        stale = {
            id_
            for train, own in reported.items()
            for id_ in remembered(train, "corrected", _newness(own), partial(_corrected, own))
        }
        filed = {str(n) for n in self.situation.notices if n.is_filed and n.id in stale}
        situation = self.situation.without(lambda notice: notice.id in stale)
        self.situation = replace(situation, lifted=situation.lifted | filed)

    def _settle_pins(self, timetable: Timetable) -> None:
        """A standing pin ends when it is past, and rests while an incident makes it void."""
        past = set[Fact]()
        for notice in self.situation.pins:
            for pin in (fact for fact in notice.fact.facts if isinstance(fact, Pin)):
                if pinning.is_void(pin, timetable):
                    self._idle |= {pin} if _cancels(pin) or not notice.is_new else set()
                elif self._is_continued and not notice.is_new and pinning.is_past(pin, timetable):
                    past.add(pin)

        def is_over(notice: Notice[Statement]) -> bool:
            return past.issuperset(notice.fact.facts)

        self._idle |= past
        self.situation = self.situation.without(is_over)


def _reported(situation: Situation[Statement]) -> frozenset[str] | None:
    if not situation.has_only_live_news:
        return None
    news = (*situation.ended, *(notice for notice in situation.incidents if notice.is_new))
    facts = (fact for notice in news if notice.kind == "incident" for fact in notice.fact.facts)
    return frozenset(train.name for fact in facts for train in trains_of(fact))


def _cancels(fact: Fact) -> bool:
    return isinstance(fact, RunningPin) and not fact.runs


def _curtailed(facts: Iterable[Fact]) -> Iterator[Train]:
    """The trains that these facts cancel, or take a stop from."""
    for fact in facts:
        match fact:
            case Cancellation() | SkippedStop() | RunningPin(runs=False):
                yield fact.train


def _newness(reported: _Reported) -> list[tuple[Observation, str, bool]]:
    return [(seen, notice.id, notice.is_new) for seen, notice in reported]


def _corrected(reported: _Reported) -> list[str]:
    """The ids of a train's old observations that clash with new ones, which are listed first."""
    kept, stale = dict[Observation, bool](), []
    for seen, notice in reported:
        if not (other := next((own for own in kept if _clash(seen, own)), None)):
            kept[seen] = notice.is_new
        elif kept[other] and not notice.is_new:
            stale.append(notice.id)
        else:
            problem = f"it clashes with {other.spot.error('').where}."
            raise seen.spot.error(f"{problem} Correct one of the two times.")
    return stale


def _clash(one: Observation, other: Observation) -> bool:
    if one.time == other.time:
        return False
    first, second = sorted((one, other), key=lambda seen: seen.time)
    events = one.train.events()
    return events.index(first.events[-1]) >= events.index(second.events[0])
