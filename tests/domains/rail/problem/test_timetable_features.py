"""Each feature of the timetable format, on a line whose best plan can be worked out by hand.

Under the default prices a second of delay costs 1 at each stop, and 1 more at the last.
"""

import pytest

import recovery
from tests.lines import example, late, line, train


def best(instance):
    return recovery.solve(instance, iterations=3000, workers=1)


def shifted(instance):
    return recovery.solve(instance, method="right-shift")


def calls(result, name):
    return next(train for train in result.plan["trains"] if train["name"] == name)["calls"]


def test_the_search_reorders_trains_and_right_shift_does_not():
    # The local is due first but 15 min late. In the planned order the express waits at Cedar for
    # nothing, but must wait at Brook until the local has arrived there at 24:13.
    instance = example("single-track")

    assert calls(best(instance), "Local")[0]["departure"] == "24:06:30"
    assert best(instance).cost == 990 + 990 + 2 * 810
    assert calls(shifted(instance), "Local")[0]["departure"] == "24:05"
    assert calls(shifted(instance), "Express")[1]["departure"] == "24:13:30"


@pytest.mark.parametrize("solve", [best, shifted])
class TestBothMethods:
    def test_a_block_holds_one_train(self, solve):
        # The second may enter 30 s after the first has left at 08:10.
        instance = line(train("1", "A 08:00, B 08:10"), train("2", "A 08:05, B 08:15", "2"))

        assert solve(instance).cost == 3 * 330

    def test_a_headway_lets_trains_follow_but_not_overtake(self, solve):
        slow, fast = train("slow", "A 08:00, B 08:10"), train("fast", "A 08:05, B 08:09", "2")

        result = solve(line(slow, fast, section={"headway": "2min"}))

        assert calls(result, "fast")[0]["departure"] == "08:05"
        assert calls(result, "fast")[1]["arrival"] == "08:12"

    def test_a_greatest_running_time_holds_a_train_back_at_the_station(self, solve):
        slow, fast = train("slow", "A 08:00, B 08:10"), train("fast", "A 08:05, B 08:09", "2")
        fast["calls"][1]["max_run"] = "5min"

        result = solve(line(slow, fast, section={"headway": "2min"}))

        assert calls(result, "fast")[0]["departure"] == "08:07"

    def test_a_train_waits_for_a_closed_track(self, solve):
        closed = {"type": "closed_track", "between": ["B", "A"], "from": "08:09", "until": "08:30"}

        assert solve(line(train("1", "A 08:00, B 08:10"), incidents=[closed])).cost == 3 * 1800

    def test_a_train_waits_for_a_closed_station(self, solve):
        closed = {"type": "closed_platform", "station": "B", "until": "08:15"}

        assert solve(line(train("1", "A 08:00, B 08:10"), incidents=[closed])).cost == 2 * 300

    def test_a_speed_restriction_lengthens_the_run(self, solve):
        # 10 km at 40 km/h take 15 min.
        slow = {"type": "speed_restriction", "between": ["A", "B"], "speed_kmh": 40}
        instance = line(train("1", "A 08:00, B 08:10"), section={"length_km": 10}, incidents=[slow])

        assert solve(instance).cost == 2 * 300

    def test_a_breakdown_at_a_pass_is_a_stop_with_braking_and_acceleration(self, solve):
        express = train("1", "A 08:00, B 08:10, C 08:20", braking="20s", acceleration="40s")
        stands = {"type": "breakdown", "train": "1", "station": "B", "duration": "5min"}

        assert solve(line(express, stations="ABC", incidents=[stands])).cost == 15 + 2 * 360

    def test_a_connection_holds_the_onward_train(self, solve):
        feeder, onward = train("1", "A 08:00, B 08:10"), train("2", "B 08:15, C 08:25", "2")
        change = {"from": "1", "to": "2", "station": "B", "min_time": "3min"}
        incidents = [late("1", "A", "10min")]

        result = solve(
            line(feeder, onward, stations="ABC", connections=[change], incidents=incidents)
        )

        assert calls(result, "2")[0]["departure"] == "08:23"

    def test_a_turn_round_passes_a_delay_on(self, solve):
        out, back = train("1", "A 08:00, B 08:10"), train("2", "B 08:20, A 08:30")
        turn = {"from": "1", "to": "2", "min_time": "6min"}

        result = solve(line(out, back, turn_rounds=[turn], incidents=[late("1", "A", "10min")]))

        assert result.cost == 3 * 600 + 3 * 360

    def test_a_train_that_has_left_keeps_the_track_from_a_more_important_one(self, solve):
        freight = train("freight", "A 08:00, B 08:30")
        express = train("express", "B 08:05, A 08:10", "2", priority=100)

        result = solve(line(freight, express, now="08:01"))

        assert calls(result, "express")[0]["departure"] == "08:30:30"


def test_priority_decides_who_goes_first():
    freight = train("freight", "A 08:00, B 08:30")
    express = train("express", "B 08:05, A 08:10", "2", priority=100)

    assert best(line(freight, express)).cost == 3 * 630


@pytest.mark.parametrize(("preset", "cost"), [("balanced", 30), ("delay", 1), ("stability", 180)])
def test_the_presets_weigh_a_change_of_track_against_a_minute(preset, cost):
    closed = {"type": "closed_track", "between": ["A", "B"], "tracks": [1], "until": "08:01"}
    instance = line(train("1", "A 08:00, B 08:10"), section={"tracks": [1, 2]}, incidents=[closed])

    assert best(instance | {"costs": preset}).cost == cost


def test_a_train_keeps_to_its_allowed_tracks():
    closed = {"type": "closed_track", "between": ["A", "B"], "tracks": [1], "until": "08:01"}
    instance = line(train("1", "A 08:00, B 08:10"), section={"tracks": [1, 2]}, incidents=[closed])
    instance["trains"][0]["calls"][1]["allowed_tracks"] = [1]

    assert best(instance).cost == 180


@pytest.mark.parametrize(("price", "cost"), [(1000, 1000), (2000, 3 * 480)])
def test_a_connection_is_broken_only_if_that_is_cheaper(price, cost):
    feeder = train("1", "A 08:00, B 08:10", priority=0)
    change = {"from": "1", "to": "2", "station": "B", "min_time": "3min", "break_cost": price}
    instance = line(feeder, train("2", "B 08:15, C 08:25", "2"), stations="ABC")

    assert (
        best(instance | {"connections": [change], "incidents": [late("1", "A", "10min")]}).cost
        == cost
    )


@pytest.mark.parametrize(("price", "cost"), [(1000, 1000), (2000, 3 * 600)])
def test_a_train_is_cancelled_only_if_that_is_cheaper(price, cost):
    only = train("1", "A 08:00, B 08:10", cancel_cost=price)

    assert best(line(only, incidents=[late("1", "A", "10min")])).cost == cost


@pytest.mark.parametrize(("delay", "cost"), [("3min", 0), ("181s", 502), ("4min", 620)])
def test_a_curve_is_due_only_beyond_its_allowance(delay, cost):
    costs = {"delay": 0, "final_delay": [{"after": "3min", "per_second": 2, "step": 500}]}

    result = best(
        line(train("1", "A 08:00, B 08:10"), costs=costs, incidents=[late("1", "A", delay)])
    )

    assert (result.cost, result.status) == (cost, "optimal")


def test_a_train_late_at_a_junction_is_late_beyond_it():
    instance = line(train("1", "A 08:00, J 08:05, B 08:10"), stations="AJB")
    instance |= {"junctions": [{"name": "J"}], "incidents": [late("1", "J", "1min")]}
    del instance["stations"][1], instance["trains"][0]["calls"][1]["platform"]

    assert best(instance).cost == 2 * 60


def test_right_shift_says_when_it_must_leave_the_planned_track():
    for_good = {"type": "closed_track", "between": ["A", "B"], "tracks": [1]}
    instance = line(
        train("1", "A 08:00, B 08:10"), section={"tracks": [1, 2]}, incidents=[for_good]
    )

    result = shifted(instance)

    assert result.cost == 30
    assert "No times fit the original" in result.notes[0]


def test_a_line_closed_for_good_is_proven_to_strand_its_train():
    for_good = {"type": "closed_track", "between": ["B", "C"]}
    trains = train("free", "A 08:00, B 08:10"), train("stuck", "B 09:00, C 09:10")

    result = best(line(*trains, stations="ABC", incidents=[for_good]))

    assert (result.status, result.clash, result.plan) == ("infeasible", ("stuck",), None)
    assert "That follows from incidents[0] (closed_track)." in result.reason


def test_an_earlier_plan_is_a_start_even_after_a_new_incident():
    instance = example("single-track")
    earlier = best(instance).plan
    instance["incidents"].append(late("Express", "Cedar", "1min"))

    result = recovery.solve(instance, method="right-shift", start_from=earlier)

    assert calls(result, "Local")[0]["departure"] == "24:07:30"


def test_a_timetable_with_no_trains_has_the_empty_plan():
    assert (best(line()).cost, best(line()).plan["trains"]) == (0, [])


@pytest.mark.parametrize("now", ["23:00", "24:05", "24:06", "24:07", "24:20", "30:00"])
def test_trains_have_waited_for_each_other_in_the_past(now):
    result = best(example("single-track") | {"now": now})

    assert calls(result, "Local")[0]["departure"] == "24:06:30"


def test_a_train_behind_a_breakdown_is_still_being_held():
    first, second = train("1", "A 08:00, B 08:10"), train("2", "A 08:10 08:12, B 08:22", "2")
    second["calls"][0]["max_dwell"] = "2min"
    stands = {"type": "breakdown", "train": "1", "between": ["A", "B"], "duration": "30min"}

    result = best(line(first, second, now="08:20", incidents=[stands]))

    assert calls(result, "2")[0]["departure"] == "08:40:30"


def test_a_late_departure_is_listed_even_if_the_time_is_made_up():
    only = train("1", "A 08:00, B 08:10 08:12, C 08:22")
    only["calls"][2]["min_run"] = "5min"

    result = best(line(only, stations="ABC", incidents=[late("1", "B", "3min")]))

    assert result.changes == [("retiming", "1", "B", "08:12", "08:15", 0)]
