"""Trains are turned short, re-linked and skip stops where that pays, and only there."""

import pytest

import recovery
from domains.rail.methods.service.search import BEST_FOR_ITS_SERVICE
from recovery import InputError
from tests.lines import late, line, train

PRICES = {"lost_stop": 600, "cut": 1000, "vehicle_change": 100, "platform_change": 0}
TRACKS = {"tracks": ["1", "2"]}


def shuttle(*incidents, **keys):
    """Two vehicles cross between B and C, and each then works the other's way back."""
    trains = (
        train("Down 1", "A 08:00, B 08:10 08:11, C 08:20 08:21, D 08:30"),
        train("Up 1", "D 08:00, C 08:10 08:11, B 08:20 08:21, A 08:30", "2", "2"),
        train("Up 2", "D 09:00, C 09:10 09:11, B 09:20 09:21, A 09:30", "1", "2"),
        train("Down 2", "A 09:00, B 09:10 09:11, C 09:20 09:21, D 09:30", "2"),
    )
    turns = [
        {"from": first, "to": second, "min_time": "10min"}
        for first, second in (("Down 1", "Up 2"), ("Up 1", "Down 2"))
    ]
    data = line(*trains, stations="ABCD", section=TRACKS, turn_rounds=turns, costs=PRICES)
    for station in data["stations"]:
        station["can_turn"] = True
    return data | {"version": 2, "incidents": list(incidents)} | keys


def closed(until=None):
    return {"type": "closed_track", "between": ["B", "C"], "from": "08:00", "until": until}


def solved(data, method="auto", issued=None, **flags):
    instance = recovery.read(data, incidents=flags, issued=issued and issued.plan)
    result = recovery.solve(instance, method=method, iterations=4000, workers=1)
    if result.plan:
        assert sum(change.cost for change in result.changes) == result.cost >= result.lower_bound
    return result


def ways(result):
    return {
        own["name"]: "".join(call["station"] for call in own.get("calls", ()))
        for own in result.plan["trains"]
    }


def test_trains_turn_on_each_side_of_a_closure():
    # Each of the first two trains loses one stretch and one stop, and changes its vehicle.
    result = solved(shuttle(closed("09:00")))

    assert ways(result) == {
        **{"Down 1": "AB", "Down 1 from C": "CD", "Up 1": "DC", "Up 1 from B": "BA"},
        **{"Up 2": "DCBA", "Down 2": "ABCD"},
    }
    assert result.cost == 2 * (1000 + 600 + 100)


def test_right_shift_lets_every_train_wait():
    result = solved(shuttle(closed("09:00")), "right-shift")

    assert {len(way) for way in ways(result).values()} == {4}
    assert result.breakdown["cancellation"] == 0 and "cut_short" not in result.breakdown


def test_a_run_that_ends_early_with_a_gap_says_what_is_proven():
    result = solved(shuttle(closed("10:00")))

    assert (result.stopped_by, result.gap > 0) == ("finished", True)
    assert BEST_FOR_ITS_SERVICE in result.notes


def test_a_short_closure_cuts_nothing():
    # Both trains leave for the section a minute late, and so are late at two stops and the end.
    assert solved(shuttle(closed("08:12"))).cost == 2 * 3 * 60


def test_a_closure_with_no_end_gets_a_service_on_each_side_until_its_end_is_known():
    endless = solved(shuttle(), close="B..C,08:00-", now="07:55")
    ended = solved(shuttle(), issued=endless, close="B..C,08:00-08:50", now="08:40")

    assert (endless.cost, endless.counts["trains"]["cut_short"]) == (4 * 1700, 4)
    assert (ended.cost, ways(ended)["Up 2"], ways(ended)["Down 2"]) == (2 * 1700, "DCBA", "ABCD")


def test_right_shift_names_the_closure_at_which_trains_would_wait_for_good():
    result = solved(shuttle(), "right-shift", close="B..C,08:00-")

    assert result.status == "unknown"
    assert 'would wait for good at --close "B..C,08:00-"' in result.reason


def test_a_train_that_a_closure_catches_is_named():
    result = solved(shuttle(), close="B..C,08:15-08:40", now="08:15")

    assert any("Down 1 and Up 1 are already on a closed track of B - C" in n for n in result.notes)


def test_a_cancelled_trains_vehicle_runs_empty_if_nobody_acts():
    # 28 min of running at 2 a second, the order for it, and Up 2's other formation.
    result = solved(shuttle(), "right-shift", cancel="Down 1")

    assert (ways(result)["Empty 1"], result.cost) == ("ABCD", 28 * 60 * 2 + 100 + 100)


def test_a_spare_is_called_out_for_a_train_whose_vehicle_is_late():
    # Down 1 is an hour late at A, B, C and twice at D, and nothing cheaper may replace it. The
    # spare forms Up 2, and the late vehicle takes its place at D.
    spares = [{"name": "Spare", "station": "D", "cost": 50}]
    costs = PRICES | {"lost_stop": 10**5}
    result = solved(shuttle(late("Down 1", "A", "1h"), spares=spares, costs=costs))

    assert (result.breakdown["spare"], result.breakdown["vehicle_change"]) == (50, 100)
    assert "imbalance" not in result.breakdown


def test_a_late_train_skips_a_stop_that_is_worth_less_than_the_time_it_takes():
    # It is 300 s late at A and B. Skipping B gains 60 s and 120 s more, at C and twice at D.
    data = shuttle(late("Down 1", "A", "5min"), defaults={"skip_gain": "2min"})
    data["trains"][0]["calls"][1]["lost_stop"] = 10
    result = solved(data)

    assert result.plan["trains"][0]["calls"][1]["skipped"]
    assert result.cost == 2 * 300 + 10 + 3 * 120


@pytest.mark.parametrize("method", ["milp", "cp", "sapi", "portfolio", "iterated-greedy", "reopt"])
def test_other_methods_refuse_to_change_the_service(method):
    with pytest.raises(InputError, match="cutting trains and changing their vehicles"):
        recovery.solve(shuttle(), method=method)


def test_a_price_of_the_service_needs_the_worth_of_a_stop():
    with pytest.raises(InputError, match='Add "lost_stop"'):
        recovery.read(shuttle(costs={"cut": 5}))


def test_a_slow_run_is_no_late_departure_in_the_bound():
    # Down 1 takes 20 min to B, and so is 600 s late at B, C and twice at D.
    slow = {
        "type": "speed_restriction",
        "between": ["A", "B"],
        "until": "08:20",
        "min_run": "20min",
    }
    data = shuttle(slow, costs=PRICES | {"cut": 10**5})
    data["trains"][0]["calls"][1]["max_run"] = "11min"
    result = solved(data)

    assert result.lower_bound <= result.cost == 4 * 600


def test_a_spare_takes_the_place_of_a_vehicle_that_fails_at_the_origin():
    # The failed vehicle stays at A as the spare would have. Down 1 takes another platform.
    failure = {"type": "breakdown", "train": "Down 1", "station": "A", "duration": "2h"}
    data = shuttle(failure, spares=[{"name": "Spare", "station": "A", "cost": 50}])
    result = solved(data)

    assert (result.plan["trains"][0]["vehicle"], result.cost) == ("Spare", 50 + 100)


def test_a_train_is_not_cut_short_of_its_breakdown():
    failure = {"type": "breakdown", "train": "Down 1", "between": ["C", "D"], "duration": "5h"}

    assert any(
        way.endswith("CD")
        for name, way in ways(solved(shuttle(failure))).items()
        if "Down 1" in name
    )


def test_a_train_that_is_ended_by_a_pin_may_start_again():
    assert ways(solved(shuttle(), pin="Down 1@B,ends"))["Down 1 from C"] == "CD"


def test_a_merging_train_behind_a_closure_with_no_end_is_named_with_the_way_out():
    data = line(
        train("P", "A 08:00, B 08:10, C 08:20"),
        train("Q", "D 08:13, C 08:23"),
        train("R", "C 08:30, D 08:40"),
        stations="ABCD",
        version=2,
        costs={"lost_stop": 1800},
        couplings=[{"from": ["P", "Q"], "to": ["R"], "min_time": "3min"}],
    )

    def solved(**flags):
        instance = recovery.read(data, incidents={"close": "B..C,07:50-", **flags})
        return recovery.solve(instance, iterations=200, workers=1)

    assert "merging of P: give the closure an end, or use --cancel" in solved().reason
    assert solved(cancel="P").plan is not None
