"""How a plan differs from the published timetable."""

from collections import Counter
from collections.abc import Iterator, Sequence

from domains.rail.problem.journeys import (
    Journeys,
    Visit,
    as_planned,
    is_kept,
    lags,
)
from domains.rail.problem.links import Connection
from domains.rail.problem.prices import Prices
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Detour, Train, way_of
from recovery.plan.changes import Change, Counts, TimeText, affected
from recovery.text.clock import format_duration


def changes_of(timetable: Timetable, journeys: Journeys) -> Iterator[Change]:
    """Every change of a plan against the published timetable, with its price."""
    yield from curtailments(timetable.uncut)
    yield from timetable.service_changes
    yield from changes_of_trains(timetable, journeys)
    links = timetable.connections
    for connection, lag in zip(links, lags(links, journeys), strict=True):
        if not is_kept(connection, lag):
            yield broken_link(connection, lag)


def changes_of_trains(timetable: Timetable, journeys: Journeys) -> Iterator[Change]:
    """The changes in these trains' own running, whatever the others do."""
    for train, visits in journeys.items():
        yield from _instability(timetable.prices, train, visits)
        if not visits:
            yield cancellation_of(train, train.cancel_cost or 0)
        for detour in train.taken:
            new_way = f"detour {detour.number}"
            yield Change("detour", train.name, _way(train, detour), "", new_way, detour.cost)
        yield from _waits_on_line(timetable, train, visits)
        if (planned := as_planned(train)) == visits:
            continue
        delay = 0
        for number, (old, new) in enumerate(zip(planned, visits, strict=False)):
            yield from _at_call(timetable.prices, train, number, old, new)
            # Time lost before a planned arrival, or the first departure, is listed as a delay.
            priced = new.arrival - old.arrival if number else new.departure - old.departure
            carried = delay if train.calls[number].is_pass else priced
            delay = new.departure - old.departure
            if delay > max(carried, 0) and not train.like:
                times = TimeText.of(old.departure), TimeText.of(new.departure)
                where = train.calls[number].place.name
                yield Change("retiming", train.whole_name, where, *times, 0)


def curtailments(timetable: Timetable) -> Iterator[Change]:
    """The unpriced changes that incidents make to the trains, whatever the plan."""
    yield from (cancellation_of(train, 0) for train in timetable.withdrawn)
    for train in (own for own in timetable.trains if not own.like):
        published = timetable.published.named[train.name]
        if train.addition:
            leaves = TimeText.of(published.calls[0].end.planned)
            yield Change(train.addition, train.name, way_of(published.calls), "", leaves, 0)
        if len(train.calls) < len(published.calls):
            yield Change(
                "cut_short",
                train.name,
                way_of(train.calls),
                way_of(published.calls),
                way_of(train.calls),
                0,
            )
        for call in (call for call in train.calls if call.is_skipped):
            yield Change("skipped_stop", train.name, call.place.name, "stop", "pass", 0)


def cancellation_of(train: Train, cost: float) -> Change:
    """The change that cancels a train."""
    planned = TimeText.of(train.calls[0].end.planned)
    return Change("cancellation", train.name, way_of(train.calls), planned, "cancelled", cost)


def new_orders(train: Train, count: int, cost: float) -> Change:
    """The change that prices a train's new orders, against the issued plan."""
    new = f"{count} new order{'s' * (count > 1)}"
    return Change("instability", train.name, way_of(train.calls), "", new, cost)


def _waits_on_line(timetable: Timetable, train: Train, visits: Sequence[Visit]) -> Iterator[Change]:
    if not train.calls[0].end.is_past or train.calls[-1].start.is_past:
        return
    for run, visit in zip(train.runs, visits[1:], strict=False):
        if cost := timetable.prices.waiting_on_line(run, timetable.now)(visit.arrival):
            times = TimeText.of(run.end.planned), TimeText.of(visit.arrival)
            yield Change("line_wait", train.name, run.section.name, *times, round(cost, 6))


def _instability(prices: Prices, train: Train, visits: Sequence[Visit]) -> Iterator[Change]:
    """One change for all of a train's new orders, which are listed under their own kinds too."""
    if not prices.instability or train.calls[-1].start.is_past or visits == as_planned(train):
        return
    costs = [] if visits else [prices.instability_of_cancelling(train)]
    for run, call, visit in zip((None, *train.runs), train.calls, visits, strict=False):
        for stay, name in (run, visit.track), (call, visit.platform):
            if stay and name:
                costs.append(prices.instability_of_track(stay, stay.tracks[name]))
        if visit.skips:
            costs.append(prices.instability_of_skipping(call))
        if call is not train.calls[-1]:
            costs.append(prices.instability_of_departure(call)(visit.departure))
    if count := sum(map(bool, costs)):
        yield new_orders(train, count, round(sum(costs), 6))


def counts_of(timetable: Timetable, changes: Sequence[Change]) -> Counts:
    """How many trains and connections are in each state."""
    trains, kinds = affected(changes), Counter(change.kind for change in changes)
    upset = {own.who for own in changes if own.kind in ("delay", "cancellation", "cut_short")}
    links = Counter(link.kind for link in timetable.connections)

    def kept(kind: str) -> dict[str, int]:
        return {"kept": links[kind] - kinds[f"broken_{kind}"], "broken": kinds[f"broken_{kind}"]}

    others = {
        "added": trains["added_train"],
        "replaced": trains["replaced_train"],
        "cut_short": trains["cut_short"],
        "skipping_stops": trains["skipped_stop"],
        "early": trains["early"],
        "on_detours": trains["detour"],
        "with_other_vehicles": trains["vehicle_change"],
        "empty_runs": trains["empty_run"],
    }
    return {
        "trains": {
            "on_time": len(timetable.published.trains) - len(upset),
            "late": trains["delay"],
            "cancelled": trains["cancellation"],
            "on_other_tracks": trains["track_change"],
            "at_other_platforms": trains["platform_change"],
            "with_unplanned_stops": trains["unplanned_stop"],
            **{state: count for state, count in others.items() if count},
        },
        "connections": kept("connection"),
        **({"dependencies": kept("dependency")} if links["dependency"] else {}),
    }


def _at_call(prices: Prices, train: Train, number: int, old: Visit, new: Visit) -> Iterator[Change]:
    call = train.calls[number]
    who, where = train.whole_name, call.place.name
    if new.track != old.track:
        run = f"{train.calls[number - 1].place.name} - {where}"
        yield Change("track_change", who, run, f"{old.track}", f"{new.track}", prices.track_change)
    if new.platform != old.platform:
        platforms = f"{old.platform}", f"{new.platform}"
        yield Change("platform_change", who, where, *platforms, prices.platform_change)
    if train.like:
        return
    if new.skips:
        yield Change("skipped_stop", who, where, "stop", "pass", prices.of_skipping(train, call))
    if call.is_pass and new.departure > new.arrival:
        stop = f"stop {format_duration(new.departure - new.arrival)}"
        yield Change("unplanned_stop", who, where, "pass", stop, prices.unplanned_stop)
    if new.departure < old.departure and call.has_departure and not call.is_pass:
        cost = round(prices.early * train.priority * (old.departure - new.departure), 6)
        times = TimeText.of(old.departure), TimeText.of(new.departure)
        yield Change("early", who, where, *times, cost)
    planned, time = (old.arrival, new.arrival) if number else (old.departure, new.departure)
    if time > planned and not call.is_pass:
        cost = round(prices.delay_at(train, call)(time - planned), 6)
        yield Change("delay", who, where, TimeText.of(planned), TimeText.of(time), cost)


def _way(train: Train, detour: Detour) -> str:
    first = train.runs.index(detour.runs[0])
    return " - ".join(call.place.name for call in train.calls[first : first + len(detour.runs) + 1])


def broken_link(connection: Connection, lag: int | None) -> Change:
    """The change for a connection that has this lag; with None, one of its trains is lost."""
    feeder, arrival, onward, _, _, _, cost, kind, _, _ = connection
    planned = format_duration(connection.later.planned - connection.earlier.planned)
    new = "cancelled" if lag is None else format_duration(lag)
    if lag is not None and lag < connection.least:
        new = f"missed by {format_duration(connection.least - lag)}"
    who = f"{feeder.name} to {onward.name}"
    return Change(f"broken_{kind}", who, arrival.place.name, planned, new, cost or 0)
