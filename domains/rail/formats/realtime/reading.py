"""From messages to flags: the present, added trains, forecasts, actual times and lifts."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from domains.rail.formats.realtime.additions import Addition, Additions, addition_of
from domains.rail.formats.realtime.attachment import detached
from domains.rail.formats.realtime.carried import CARRIED_FLAGS, carried_in, with_parts_joined
from domains.rail.formats.realtime.forecasts import Forecasts
from domains.rail.formats.realtime.ledger import Ledger, size_of
from domains.rail.formats.realtime.matching import AROUND_THE_DAY
from domains.rail.formats.realtime.messages import Message, origin_of
from domains.rail.formats.realtime.trips import key_of, trip_runs
from domains.rail.formats.timetable.flag_reader import FlagReader
from domains.rail.formats.timetable.flags import ACTUAL, FORECAST
from domains.rail.formats.timetable.hours import Hours, parse_time
from domains.rail.formats.timetable.notices import ADD_TRAIN, REPLACE_TRAIN, Statement
from domains.rail.problem.facts import trains_of
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train
from recovery.plugins import PlanData
from recovery.situation.feeds import LIVE, FeedReading
from recovery.situation.notices import Notice
from recovery.situation.reading import LIFT, NOW, Incidents
from recovery.situation.record import Entry
from recovery.situation.situation import Situation
from recovery.text.clock import DAY, format_clock
from recovery.text.errors import InputError


def read_feeds(
    reader: FlagReader,
    filed: Situation[Statement],
    paths: Sequence[Path],
    given: Incidents,
    earlier: Sequence[Entry],
    well_formed: Callable[[PlanData], PlanData],
) -> FeedReading:
    """The `given` flags with those of the feeds. `earlier` is what flags have put in force."""
    origin, ledger, notes = origin_of(reader.base, "--realtime"), Ledger(), list[str]()
    messages = _in_force(reader.base, [Message(path) for path in paths], notes)
    attached, carried = _attachment(messages, notes), None
    # Ids are given in this order, and those of actual times are never shown.
    order = [flag for flag in given if flag != ACTUAL]
    order += *CARRIED_FLAGS, ADD_TRAIN, REPLACE_TRAIN, FORECAST
    flags = defaultdict[str, list[str]](list, {flag: [] for flag in order})
    now = _present(reader.base, messages, origin, given, flags, notes)
    typed = [Entry("", flag, text.strip()) for flag in given for text in given[flag]]
    published, live = _trains(reader, filed, [*earlier, *typed])
    additions = Additions(reader, published, live, origin, now, ledger)
    for message in messages:
        ledger.total += sum(map(size_of, (*message.updates, *message.deleted)))
        for update in message.deleted:
            ledger.drop_trip("marked is_deleted", update)
    additions.read([update for message in messages for update in message.updates])
    is_snapshot = any(message.is_snapshot for message in messages)
    kept = additions.kept(is_snapshot=is_snapshot)
    for addition in kept.values():
        flags[addition.notice.flag].append(addition.notice.text)
    published = published.with_added(addition.train for addition in kept.values())
    added = [addition.notice for addition in kept.values()]
    is_first = not any(entry.text.endswith(LIVE) for entry in earlier)
    if attached:
        with _noting_refusal(messages[0], notes):
            carried = carried_in(attached, published, well_formed)
    lost = carried.lost if carried else None
    forecasts = Forecasts(published, origin, now or 0, ledger, lost, is_first=is_first)
    for run in trip_runs(published.trains, published.portions):
        if update := additions.updates.get(key_of(run.trip) if run.trip.id else run.trip):
            forecasts.read(run, update)
    flags[ACTUAL] += _actuals(forecasts, typed, earlier, ledger)
    in_force = _forecasts(reader, replace(filed, notices=(*filed.notices, *added)), earlier)
    flags[FORECAST] += (texts := dict(forecasts.texts(in_force))).values()
    renewed = {own.notice.text for name, own in live.items() if name in kept}
    flags[LIFT] += _ended(earlier, texts, renewed, is_snapshot=is_snapshot)
    if carried and not earlier:  # or else the starting plan's record says what is in force
        for flag, stated in carried.flags.items():
            flags[flag] += stated
    for flag, own in given.items():
        flags[flag] += own
    notes += ledger.notes(", ".join(message.source for message in messages))
    plan = carried.plan if carried else None
    return FeedReading({flag: own for flag, own in flags.items() if own}, notes, ledger.use(), plan)


def _attachment(messages: Sequence[Message], notes: list[str]) -> bytes | None:
    """What our own message carries. Beside another feed, its plan is not the whole news."""
    if len(messages) == 1:
        with _noting_refusal(message := messages[0], notes):
            if text := detached(message.parsed):
                message.updates = with_parts_joined(message.parsed, text)
            return text
    return None


@contextmanager
def _noting_refusal(message: Message, notes: list[str]) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        notes.append(f"{message.source}: the plan that it carries is left out, since {error}.")


def _ended(
    earlier: Sequence[Entry], forecast: Iterable[Train], renewed: set[str], *, is_snapshot: bool
) -> Iterator[str]:
    """The ids of earlier feeds' flags to lift. A forecast that has a successor needs no lift."""
    starts = tuple(f"{train.name}{mark}" for train in forecast for mark in "@=")
    for id_, flag, text in (entry for entry in earlier if entry.id and entry.text.endswith(LIVE)):
        is_dropped = is_snapshot and not text.startswith(starts)
        if is_dropped if flag == FORECAST else text not in renewed:
            yield id_


def _in_force(published: Timetable, messages: list[Message], notes: list[str]) -> list[Message]:
    """The messages that no other replaces, by timestamp, or else in the order given."""
    routes = {train.trip.id: train.trip.route or "" for train in published.trains}

    def routes_of(message: Message) -> set[str]:
        return {routes.get(own.trip.trip_id) or own.trip.route_id for own in message.updates}

    current: list[Message] = []
    for message in sorted(messages, key=lambda own: own.timestamp):
        for old in [
            own for own in current if message.replaces(own, [routes_of(message), routes_of(own)])
        ]:
            notes.append(
                f"{old.source}: left out, since {message.source} is a newer full snapshot."
            )
            current.remove(old)
        if message.is_of_other_kind:
            notes.append(f"{message.source}: it has no TripUpdates. Other entities are not read.")
        current.append(message)
    return current


def _present(
    published: Timetable,
    messages: Sequence[Message],
    origin: int,
    given: Incidents,
    flags: dict[str, list[str]],
    notes: list[str],
) -> int | None:
    """The present that is given, or else the latest timestamp, which is added to the `flags`."""
    last = max([DAY, *(train.calls[-1].start.planned for train in published.trains)])
    today, now = str(published.date).replace("-", ""), None
    for message in (message for message in messages if message.timestamp):
        if -AROUND_THE_DAY <= (time := message.timestamp - origin) <= last + AROUND_THE_DAY:
            now = max(0, time)
            continue
        problem = f"its timestamp is {time // DAY:+,} days from {published.date}"
        if not any(update.trip.start_date == today for update in message.updates):
            raise InputError(message.source, f"{problem}. Import the feed for the message's day.")
        if NOW not in given:
            notes.append(f"{message.source}: {problem}, so it is not the present. Give --{NOW}.")
    if NOW in given:
        with suppress(ValueError, LookupError):  # a fault in it is reported with the other flags'
            return parse_time(given[NOW][0].strip())
    elif now is not None:
        # Those hours would be taken for a slip, and before the first train nothing has happened.
        flags[NOW] = [format_clock(0 if Hours(published).is_small_hours(now) else now)]
    return now


def _trains(
    reader: FlagReader, filed: Situation[Statement], entries: Sequence[Entry]
) -> tuple[Timetable, dict[str, Addition]]:
    """The timetable with the trains that users have added, and those from feeds by their names."""
    notices, live = list(filed.notices), dict[str, Addition]()
    for _, flag, text in (own for own in entries if own.flag in (ADD_TRAIN, REPLACE_TRAIN)):
        with suppress(ValueError):  # it is reported with the other flags' faults
            addition = addition_of(reader.read(flag, text, filed))
            if text.endswith(LIVE):
                live[addition.train.name] = addition
            else:
                notices.append(addition.notice)
    return reader.published(replace(filed, notices=tuple(notices))), live


def _forecasts(
    reader: FlagReader, situation: Situation[Statement], earlier: Sequence[Entry]
) -> dict[str, Notice[Statement]]:
    """The forecasts that feeds have put in force, by the names of their trains."""
    found = {}
    for _, flag, text in (own for own in earlier if own.flag == FORECAST):
        with suppress(ValueError):  # its train no longer runs so
            if (notice := reader.read(flag, text, situation)).is_live and notice.fact.facts:
                found[trains_of(notice.fact.facts[0])[0].name] = notice
    return found


def _actuals(
    forecasts: Forecasts, typed: Sequence[Entry], earlier: Sequence[Entry], ledger: Ledger
) -> Iterator[str]:
    """A typed time overrules a feed's. An estimate yields to any that there has been."""

    def place(text: str) -> str:
        return text.partition("=")[0].casefold()

    places = {place(entry.text) for entry in typed if entry.flag == ACTUAL}
    trains = {own.rpartition("@")[0] for own in places}
    left = {place(e.text) for e in earlier if e.flag == ACTUAL and "event=arrival" not in e.text}
    for train, text, is_estimate in forecasts.actuals():
        if not is_estimate:
            yield from [text] * (place(text) not in places)
        elif train.name.casefold() not in trains and place(text) not in left:
            what = "the past times of these trains are estimated from their delays"
            ledger.remark(what, train.name)
            yield text
