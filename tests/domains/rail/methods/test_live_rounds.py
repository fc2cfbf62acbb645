"""Following a feed: a valid plan after each snapshot, and no decision taken back without news."""

import copy
import gc
from itertools import pairwise

import pytest

import recovery
from domains.rail.formats.gtfs.importer import import_feed
from domains.rail.formats.gtfs.routes import Selection
from domains.rail.methods.live_rounds import ONLY_RETIMED
from domains.rail.problem.day.news import changed_without_news
from domains.rail.problem.journeys import as_planned
from domains.rail.problem.trains import Train
from recovery.solving.clock import Clock
from recovery.solving.planning import make_plans
from recovery.solving.settings import Settings
from recovery.text.clock import format_clock
from tests.afternoons import Afternoon, Snapshot
from tests.feeds import TUESDAY, trip_tables, write_feed
from tests.lines import metro
from tests.reversals import Reversals

START, END = 15 * 3600, 15 * 3600 + 50 * 60


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    """From 14:30, a train leaves each end every ten minutes and takes six to each next stop."""
    trips = {
        f"{way[0]}{number}": ", ".join(
            f"{stop} {format_clock(START + 60 * (10 * number - 30 + 6 * place))}"
            for place, stop in enumerate(way)
        )
        for way in ("ABCD", "DCBA")
        for number in range(16)
    }
    feed = write_feed(tmp_path_factory.mktemp("line"), **trip_tables(**trips))
    return recovery.read(import_feed(feed, Selection(TUESDAY)).timetable)


def planned(line, snapshot, issued, folder):
    (path := folder / "live.pb").write_bytes(snapshot.content)
    instance = line.amended({"realtime": [str(path)]}, issued)
    return make_plans(instance, Settings(iterations=4000, workers=1, is_quick=True), Clock())


def trains_alive():
    gc.collect()
    return sum(isinstance(own, Train) for own in gc.get_objects())


def test_a_replayed_afternoon_has_valid_and_steady_plans_and_keeps_no_old_rounds(line, tmp_path):
    published, plan, alive = line.timetable.published, None, []
    afternoon, reversals = Afternoon(published, START, END, seed=1), Reversals(published)

    for number, snapshot in enumerate(afternoon.snapshots()):
        result = planned(line, snapshot, plan, tmp_path)
        assert result.plan, f"{format_clock(snapshot.now)}: {result.reason}"
        assert result.progress[-1][1] == pytest.approx(result.cost)
        reversals.judge(snapshot, plan := result.plan)
        alive += [trains_alive()] if number in (49, 99) else []

    assert reversals.without_news == []
    assert reversals.with_news > 0
    assert reversals.rounds_without_news > 20
    assert alive[1] - alive[0] < 4 * len(published.trains)
    assert recovery.check(line, plan).cost == result.cost


def test_a_snapshot_with_only_a_new_timestamp_is_no_news(line, tmp_path):
    snapshots = list(Afternoon(line.timetable.published, START, END, seed=1).snapshots())
    pairs = pairwise(snapshots[30:])
    first, stalled = next(pair for pair in pairs if pair[0].expected is pair[1].expected)
    issued = planned(line, first, None, tmp_path)

    result = planned(line, stalled, issued.plan, tmp_path)

    assert not any(notice.is_new for notice in result.situation.notices)
    assert result.iterations == 0
    assert all(order.state == "standing" for order in result.orders)


def test_jitter_gives_the_issued_plan_new_times_and_nothing_else(line):
    issued = line.amended({"now": ["15:05"], "forecast": ["A3@Brook=2min (live)"]})
    plan = recovery.solve(issued, iterations=100).plan
    seen = line.amended({"now": ["15:09"], "actual": ["A3@Brook=15:08:10"]}, plan)

    result = recovery.solve(seen, iterations=100)

    assert ONLY_RETIMED in result.notes
    assert result.iterations == 0
    (train,) = (train for train in result.plan["trains"] if train["name"] == "A3")
    assert train["calls"][1]["departure"] == "15:08:10"


def test_a_change_of_platform_is_found_unless_its_train_has_news(line):
    issued = line.as_planned()
    moved = copy.deepcopy(issued)
    (train,) = (train for train in moved["trains"] if train["name"] == "A9")
    train["calls"][1]["platform"] = "another"
    call = line.timetable.published.named["A9"].calls[1]

    for delay, found in (29, ["15:00:30: A9: another track or stop at Brook"]), (30, []):
        reversals = Reversals(line.timetable.published)
        reversals.judge(Snapshot(START, b"", {}), issued)
        expected = {"A9": {call.end: call.end.planned + delay}}
        reversals.judge(Snapshot(START + 30, b"", expected), moved)
        assert reversals.without_news == found


def test_news_bears_on_the_train_that_makes_way_and_not_on_one_an_hour_later():
    # Trains follow each other every five minutes. T10 is five late, and so has T11's old way.
    timetable = recovery.read(metro(40)).timetable
    old = {train: as_planned(train) for train in timetable.trains}
    new = old | {
        train: [
            v._replace(arrival=v.arrival + 300, departure=v.departure + 300) for v in old[train]
        ]
        for train in map(timetable.named.get, ["T10", "T11", "T30"])
    }

    assert changed_without_news([(timetable, old), (timetable, new)], {"T10"}) == {"T30"}
