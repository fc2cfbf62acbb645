"""The replay before `now`, against times worked out by hand. Separation is 30 s."""

import pytest

from checkers.timetable import read_timetable
from recovery.text.clock import format_clock
from recovery.text.document import Document
from tests.brute_force.timetable_model import Model
from tests.checkers.timetables import call, express, line, rules, stopper, train

VALID = set()


def past(instance):
    """The times of each train's past events, on which the checker and the search must agree."""
    model, found = Model(instance, set()), {}
    for name, read in read_timetable(Document("line.json", instance)).trains.items():
        times = [e.happened_at for c in read.calls for e in (c.arrival, c.departure) if e]
        events = [e for c in model.trains[name].calls for e in (c.arrival, c.departure) if e]
        assert times == [model.past.get(event) for event in events]
        found[name] = " ".join(format_clock(time) for time in times if time is not None)
    return found


def hop(name, leaves, arrives, way="AB", **keys):
    return train(name, call(way[0], f"-{leaves}"), call(way[1], f"{arrives}-"), **keys)


def breakdown(duration, **place):
    return {"type": "breakdown", "train": "T", "duration": duration, **place}


def closed(between, **period):
    return {"type": "closed_track", "between": list(between), **period}


def behind_a_breakdown(now):
    """T stands at B until 08:32. U is due there at 08:21, and may not wait on the line."""
    follower = train("U", call("A", "-08:11"), call("B", "08:21-", max_run="10min"))
    return line(stopper(), follower, now=now, incidents=[breakdown("20min", station="B")])


def with_junction(*trains, **keys):
    instance = line(*trains, junctions=[{"name": "B"}], **keys)
    del instance["stations"][1]
    return instance


def test_a_train_is_held_behind_a_breakdown_and_released():
    instance = behind_a_breakdown("09:00")

    assert past(instance) == {"T": "08:00 08:10 08:32 08:42", "U": "08:11 08:32:30"}
    assert rules(instance, T=". 08:10-08:32 08:42-", U=". 08:32:30-") == VALID
    assert rules(instance, T=". 08:10-08:32 08:42-", U=". 08:32:31-") == {"past"}


def test_a_train_still_held_has_no_greatest_run_and_may_change_platform():
    instance, ahead = behind_a_breakdown("08:25"), ". 08:10-08:32 08:42-"

    assert past(instance) == {"T": "08:00 08:10", "U": "08:11"}
    assert rules(instance, T=ahead, U=". 08:32:30-") == VALID
    assert rules(instance, T=ahead, U=". 08:32:29-") == {"separation"}
    assert rules(instance, T=ahead, U=". 08:25-/2") == VALID
    assert rules(instance, T=ahead, U=". 08:24:59-/2") == {"past"}


@pytest.mark.parametrize(("now", "broken"), [("08:21", {"max_run"}), ("08:21:01", VALID)])
def test_a_train_is_held_only_once_it_was_due(now, broken):
    assert rules(behind_a_breakdown(now), T=". 08:10-08:32 08:42-", U=". 08:32:30-") == broken


@pytest.mark.parametrize(
    ("closure", "times"),
    [
        (closed("BC", until="08:15"), "08:00 08:10 08:15 08:25"),
        (closed("BC", **{"from": "08:12"}), "08:00 08:10"),
        (closed("BC", **{"from": "08:12:01"}), "08:00 08:10 08:12 08:22"),
        ({"type": "closed_platform", "station": "A", "until": "08:01"}, "08:01 08:11 08:13 08:23"),
    ],
)
def test_a_closure_holds_a_train_that_has_not_entered(closure, times):
    assert past(line(stopper(), now="09:00", incidents=[closure])) == {"T": times}


def test_a_held_train_may_stop_at_a_pass_that_forbids_it():
    instance = line(express(at_b={"max_dwell": 0}), incidents=[closed("BC", until="08:15")])

    assert rules(instance | {"now": "08:11"}, T=". 08:10-08:15 08:25-") == VALID
    assert rules(instance | {"now": "08:10"}, T=". 08:10-08:15 08:25-") == {"max_dwell"}


def test_a_train_is_held_before_a_junction_and_never_at_it():
    through = express(at_b={"platform": None, "max_run": "10min"})
    instance = with_junction(through, now="08:11", incidents=[closed("BC", until="08:15")])

    assert past(instance) == {"T": "08:00"}
    assert past(instance | {"now": "09:00"}) == {"T": "08:00 08:15 08:15 08:25"}
    assert rules(instance, T=". 08:15 08:25-") == VALID
    assert rules(instance, T=". 08:11-08:15 08:25-") == {"max_dwell"}


def test_a_headway_holds_a_train_on_entering_and_on_leaving():
    # U enters 3 min behind T. It is then due at 08:13, but T is there only at 08:15.
    trains = hop("T", "08:00", "08:10", headway="3min"), hop("U", "08:01", "08:11")
    instance = line(*trains, now="09:00", incidents=[breakdown("5min", between=["A", "B"])])
    instance["sections"][0]["headway"] = "2min"

    assert past(instance) == {"T": "08:00 08:15", "U": "08:03 08:18"}


@pytest.mark.parametrize(
    ("until", "times"),
    [("08:00:01", "08:00 08:16 08:18 08:28"), ("08:00", "08:00 08:11 08:13 08:23")],
)
def test_a_speed_restriction_slows_a_run_that_began_under_it(until, times):
    slow = {"type": "speed_restriction", "between": ["A", "B"], "min_run": "15min", "until": until}
    instance = line(stopper(), now="09:00", incidents=[slow, breakdown("1min", between=["A", "B"])])

    assert past(instance) == {"T": times}


def test_a_breakdown_at_a_pass_adds_only_its_duration():
    faults = [breakdown("1min", station="B")]
    instance = line(express(at_b={"min_dwell": "5min"}), now="09:00", incidents=faults)

    assert past(instance) == {"T": "08:00 08:10 08:11 08:21"}


@pytest.mark.parametrize(("shunted", "visitor"), [(False, "08:10 08:24"), (True, "08:10 08:20")])
def test_a_turning_vehicle_holds_its_platform_unless_shunted(shunted, visitor):
    # In at 08:18 and out at 08:23. V comes the other way, so it keeps 1 min from the vehicle.
    instance = line(
        hop("U", "08:20", "08:30", "BA"),
        hop("T", "08:00", "08:10"),
        hop("V", "08:10", "08:20", "CB"),
        now="09:00",
        defaults={"opposite_separation": "1min"},
        turn_rounds=[{"from": "T", "to": "U", "min_time": "5min", "shunted": shunted}],
        incidents=[breakdown("8min", between=["A", "B"])],
    )

    assert past(instance) == {"T": "08:00 08:18", "U": "08:23 08:33", "V": visitor}


@pytest.mark.parametrize(("first", "second"), ["TU", "UT"])
def test_a_tie_goes_to_the_first_train_in_the_file(first, second):
    trains = hop(first, "08:00", "08:10"), hop(second, "08:00", "08:10", "BA")

    assert past(line(*trains, now="09:00")) == {first: "08:00 08:10", second: "08:10:30 08:20:30"}


def test_the_file_decides_between_waiting_trains_and_not_who_waited_longer():
    trains = hop("T", "08:05", "08:15"), hop("U", "08:00", "08:10")
    instance = line(*trains, now="09:00", incidents=[closed("AB", until="08:06")])

    assert past(instance) == {"T": "08:06 08:16", "U": "08:16:30 08:26:30"}


def test_a_deadlock_holds_both_trains_for_good():
    back = train("U", call("C", "-08:00"), call("B", "08:10", platform=None), call("A", "08:20-"))
    instance = with_junction(express(at_b={"platform": None}), back, now="09:00")

    assert past(instance) == {"T": "08:00", "U": "08:00"}


@pytest.mark.slow
@pytest.mark.parametrize("headway", [None, "90s"])
def test_a_long_queue_is_replayed_to_a_distant_now(headway):
    # All 500 are due at once. A block lets one through every 60 + 30 s, as the headway does.
    places = [f"S{number}" for number in range(40)]
    calls = [call(place, f"08:{at:02}-08:{at:02}") for at, place in enumerate(places)]
    instance = line(*(train(str(number), *calls) for number in range(500)), now="9999:00")
    instance["stations"] = [{"name": place} for place in places]
    instance["sections"] = [
        {"from": places[at], "to": places[at + 1], "headway": headway} for at in range(39)
    ]

    last = read_timetable(Document("line.json", instance)).trains["499"].calls[-1].entry

    assert last.happened_at == last.planned + 499 * 90
