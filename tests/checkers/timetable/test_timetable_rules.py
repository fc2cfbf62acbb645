"""Each rule of the timetable format, broken alone and kept by a second's margin."""

import pytest

from recovery.verdict import Violation
from tests.checkers.timetables import (
    call,
    express,
    judge,
    line,
    plan_for,
    rules,
    stopper,
    train,
    verdict,
)

VALID = set()


def late(station, delay, **keys):
    return {"type": "late", "train": "T", "station": station, "delay": delay, **keys}


def breakdown(duration, **place):
    return {"type": "breakdown", "train": "T", "duration": duration, **place}


def on_ab(kind, start, until, **keys):
    return {"type": kind, "between": ["B", "A"], "from": start, "until": until, **keys}


def hop(name, start="A", end="B", **keys):
    return train(name, call(start, "-08:00"), call(end, "08:10-"), **keys)


def with_junction(routes):
    instance = line(express(at_b={"platform": None}), junctions=[{"name": "B", "routes": routes}])
    del instance["stations"][1]
    return instance


def with_connection(**keys):
    feeder = hop("T", cancel_cost=100)
    onward = train("U", call("B", "-08:15", platform="2"), call("C", "08:25-"))
    link = {"from": "T", "to": "U", "station": "B", "min_time": "3min", **keys}
    return line(feeder, onward, connections=[link])


def with_turn_round(*others, **keys):
    back = train("U", call("B", "-08:20"), call("A", "08:30-"), cancel_cost=100)
    turn = {"from": "T", "to": "U", "min_time": "5min", **keys}
    return line(hop("T", cancel_cost=100), back, *others, turn_rounds=[turn])


@pytest.mark.parametrize(
    "spoil",
    [
        lambda trains: trains.clear(),
        lambda trains: trains.append(trains[0]),
        lambda trains: trains.append({"name": "Ghost", "cancelled": True}),
    ],
    ids=["missing", "twice", "unknown"],
)
def test_trains(spoil):
    instance = line(stopper())
    plan = plan_for(instance)
    spoil(plan["trains"])

    assert [violation.rule for violation in judge(instance, plan).violations] == ["trains"]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda calls: calls.clear(),
        lambda calls: calls.pop(),
        lambda calls: calls.pop(1),
        lambda calls: calls.append(calls[1]),
        lambda calls: calls[0].update(arrival="08:00"),
        lambda calls: calls[0].update(track="1"),
        lambda calls: calls[1].pop("departure"),
        lambda calls: calls[1].pop("platform"),
        lambda calls: calls[1].pop("track"),
        lambda calls: calls[2].update(departure="08:22"),
    ],
)
def test_calls(spoil):
    instance = line(stopper())
    plan = plan_for(instance)
    spoil(plan["trains"][0]["calls"])

    assert [violation.rule for violation in judge(instance, plan).violations] == ["calls"]


def test_a_junction_has_no_platform():
    assert rules(with_junction("any"), T=". ./1 .") == {"calls"}


def test_cancellation():
    assert rules(line(stopper()), T="cancelled") == {"cancellation"}
    assert rules(line(stopper(cancel_cost=0)), T="cancelled") == VALID


@pytest.mark.parametrize(
    "change", ["-08:01 08:11-08:13 08:23-", "./2 . .", ". .//2 .", "cancelled"]
)
def test_a_departure_is_fixed_once_it_is_past(change):
    assert rules(line(stopper(cancel_cost=5), now="08:00:01"), T=change) == {"past"}
    assert rules(line(stopper(cancel_cost=5), now="08:00"), T=change) == VALID


def test_the_platform_ahead_of_a_running_train_may_change():
    assert rules(line(stopper(), now="08:10"), T=". ./2 .//2") == VALID
    assert rules(line(stopper(), now="08:10:01"), T=". ./2 .//2") == {"past"}


def test_what_is_not_past_cannot_happen_before_now():
    # 5 min late, it is due at B at 08:15. Running fast would have got it there at 08:13.
    instance = line(stopper(at_b={"min_run": "8min"}), now="08:14", incidents=[late("A", "5min")])

    assert rules(instance, T="-08:05 08:13:59-08:16 08:26-") == {"past"}
    assert rules(instance, T="-08:05 08:14-08:16 08:26-") == VALID


def test_due_times_add_breakdowns_and_are_raised_by_lateness():
    # 2 min late at A, 2 + 3 on reaching B, and still 5 after the smaller report there.
    incidents = [late("A", "2min"), breakdown("3min", between=["A", "B"]), late("B", "4min")]
    instance = line(stopper(), now="09:00", incidents=incidents)

    assert rules(instance, T="-08:02 08:15-08:17 08:27-") == VALID


def test_a_turn_round_passes_its_delay_into_the_past():
    # In at 08:18, so out at 08:23 and not 08:20.
    instance = with_turn_round() | {"now": "09:00", "incidents": [late("A", "8min")]}
    instance["trains"].reverse()

    assert rules(instance, T="-08:08 08:18-", U="-08:23 08:33-") == VALID
    assert rules(instance, T="-08:08 08:18-") == {"past"}


def test_a_run_that_is_over_is_not_judged():
    # The replay adds no acceleration after the stop that the breakdown forces.
    instance = line(express(acceleration="1min"), incidents=[breakdown("2min", station="B")])

    assert rules(instance | {"now": "08:22:01"}, T=". 08:10-08:12 08:22-") == VALID
    assert rules(instance | {"now": "08:22"}, T=". 08:10-08:12 08:22-") == {"braking"}


def test_early():
    assert rules(line(stopper()), T="-07:59:59 . .") == {"early"}


def test_late_train():
    instance = line(stopper(), incidents=[late("B", "5min"), late("B", "1min")])

    assert rules(instance, T=". 08:10-08:16:59 08:27-") == {"late_train"}
    assert rules(instance, T=". 08:10-08:17 08:27-") == VALID


def test_lateness_on_a_pass_is_on_arrival_unless_it_says_otherwise():
    change = ". 08:10-08:15 08:25-"

    assert rules(line(express(), incidents=[late("B", "5min")]), T=change) == {"late_train"}
    assert (
        rules(line(express(), incidents=[late("B", "5min", event="departure")]), T=change) == VALID
    )


def test_an_incident_strikes_the_visit_that_it_names():
    there_and_back = train("T", call("A", "-08:00"), call("B", "08:10-08:12"), call("A", "08:22-"))
    incidents = [late("A", "1min", visit=2), breakdown("2min", between=["A", "B"], visit=2)]
    instance = line(there_and_back, incidents=incidents)

    assert rules(instance) == {"late_train", "breakdown"}
    assert rules(instance, T=". . 08:24-") == VALID


def test_min_run():
    instance = line(stopper(at_b={"min_run": "9min"}))

    assert rules(instance, T="-08:01:01 . .") == {"min_run"}
    assert rules(instance, T="-08:01 . .") == VALID
    assert rules(line(stopper()), T="-08:00:01 . .") == {"min_run"}


def test_max_run():
    instance = line(express(at_b={"max_run": "11min"}))

    assert rules(instance, T=". 08:11:01 08:22-") == {"max_run"}
    assert rules(instance, T=". 08:11 08:22-") == VALID


def test_min_dwell():
    instance = line(stopper(at_b={"min_dwell": "1min"}))

    assert rules(instance, T=". 08:11:01-08:12 .") == {"min_dwell"}
    assert rules(instance, T=". 08:11-08:12 .") == VALID
    assert rules(line(stopper()), T=". 08:10:01-08:12 .") == {"min_dwell"}


def test_min_dwell_binds_a_pass_only_if_the_train_stops():
    instance = line(express(at_b={"min_dwell": "1min"}))

    assert rules(instance) == VALID
    assert rules(instance, T=". 08:10-08:10:59 08:21-") == {"min_dwell"}
    assert rules(line(express()), T=". 08:11-08:10 .") == {"min_dwell"}


def test_max_dwell():
    instance = line(stopper(at_b={"max_dwell": "3min"}))

    assert rules(instance, T=". 08:10-08:13:01 08:24-") == {"max_dwell"}
    assert rules(instance, T=". 08:10-08:13 08:24-") == VALID


@pytest.mark.parametrize("instance", [line(express(at_b={"max_dwell": 0})), with_junction("any")])
def test_a_forbidden_stop_is_max_dwell(instance):
    assert rules(instance, T=". 08:10-08:10:01 08:21-") == {"max_dwell"}


@pytest.mark.parametrize(
    ("incident", "left"),
    [
        (late("B", "1s", event="arrival"), "max_dwell"),
        (breakdown("1s", between=["A", "B"]), "max_dwell"),
        (late("B", "1s"), "max_run"),
        (breakdown("1s", station="B"), "max_run"),
    ],
)
def test_an_incident_lifts_only_the_greatest_duration_that_it_ends(incident, left):
    instance = line(stopper(at_b={"max_run": "10min", "max_dwell": "2min"}), incidents=[incident])

    assert rules(instance, T=". 08:20-08:30 08:40-") == {left}


def test_braking():
    # The call's braking beats the train's. Acceleration falls through to the default.
    fast = express(at_b={"braking": "20s", "max_run": "10min"}, braking="5min")
    instance = line(fast, defaults={"braking": "9min", "acceleration": "40s"})

    assert rules(instance, T=". 08:10:20-08:11 08:21:40-") == VALID
    assert rules(instance, T=". 08:10:19-08:11 08:21:40-") == {"braking"}
    assert rules(instance, T=". 08:10:20-08:11 08:21:39-") == {"braking"}
    assert rules(instance, T=". 08:10:21-08:11 08:21:40-") == {"max_run"}


def test_breakdowns_on_a_run_add_up():
    faults = [breakdown("1min", between=["A", "B"]), breakdown("2min", between=["B", "A"])]

    assert rules(line(express(), incidents=faults), T=". 08:12:59 08:23-") == {"breakdown"}
    assert rules(line(express(), incidents=faults), T=". 08:13 08:23-") == VALID


def test_a_breakdown_lengthens_a_stop():
    instance = line(stopper(), incidents=[breakdown("3min", station="B")])

    assert rules(instance, T=". 08:10-08:14:59 08:25-") == {"breakdown"}
    assert rules(instance, T=". 08:10-08:15 08:25-") == VALID


def test_a_breakdown_on_a_pass_forces_a_stop_of_the_longer_time():
    instance = line(express(at_b={"min_dwell": "1min"}), incidents=[breakdown("3min", station="B")])

    assert rules(instance, T=". 08:13 08:23-") == {"breakdown"}
    assert rules(instance, T=". 08:10-08:13 08:23-") == VALID


def test_speed_restriction():
    slow = on_ab("speed_restriction", "08:00", "08:01", min_run="12min", tracks=["1"])
    instance = line(express(at_b={"max_run": "10min"}), incidents=[slow])

    assert rules(instance, T=". 08:11:59 08:22-") == {"speed_restriction"}
    assert rules(instance, T=". 08:12 08:22-") == VALID
    assert rules(instance, T=". 08:12:01 08:23-") == {"max_run"}
    assert rules(instance, T="-08:01 08:11 08:21-") == VALID
    assert rules(instance, T=". .//2 .") == VALID


@pytest.mark.parametrize(
    ("length_km", "least", "too_soon"),
    # At 6 km/h, 1.1 km is exactly 660 s, though 1.1 * 3600 / 6 in floats is a little more.
    [(1.1, "08:11", "08:10:59"), (1.1001, "08:11:01", "08:11")],
)
def test_a_speed_is_rounded_up_to_whole_seconds(length_km, least, too_soon):
    instance = line(hop("T"), incidents=[on_ab("speed_restriction", None, None, speed_kmh=6)])
    instance["sections"][0]["length_km"] = length_km

    assert rules(instance, T=f". {least}-") == VALID
    assert rules(instance, T=f". {too_soon}-") == {"speed_restriction"}


def test_platform():
    assert rules(line(stopper()), T=". ./3 .") == {"platform"}
    assert rules(line(stopper(at_b={"allowed_platforms": [1]})), T=". ./2 .") == {"platform"}


@pytest.mark.parametrize(("planned", "broken"), [(stopper(), {"platform"}), (express(), VALID)])
def test_a_through_track_is_for_trains_with_no_planned_stop(planned, broken):
    instance = line(planned)
    instance["stations"][1]["through_tracks"] = ["main"]

    assert rules(instance, T=". 08:10-08:12/main 08:22-") == broken


def test_track():
    assert rules(line(stopper()), T=". .//3 .") == {"track"}
    assert rules(line(stopper(at_b={"allowed_tracks": ["1"]})), T=". .//2 .") == {"track"}


def test_direction():
    instance = line(stopper())
    instance["sections"][0]["tracks"] = "double"

    assert rules(instance, T=". .//2 .") == {"direction"}


@pytest.mark.parametrize(("section", "change"), [(0, ". ./2/2 ."), (1, ". ./2 .//2")])
def test_a_track_reaches_only_its_platforms(section, change):
    instance = line(stopper())
    instance["sections"][section]["tracks"] = ["1", {"name": "2", "platforms": {"B": ["1"]}}]

    assert rules(instance, T=change) == {"route"}
    assert rules(instance, T="./2 .//2 ./2/2") == VALID


def test_a_junction_joins_only_its_routes():
    pairs = [["1", "1"], ["1", "2"]]

    assert rules(with_junction("straight"), T=". . .//2") == {"route"}
    assert rules(with_junction("straight"), T=". .//2 .//2") == VALID
    assert rules(with_junction(pairs), T=". .//2 .//2") == {"route"}
    assert rules(with_junction(pairs), T=". . .//2") == VALID
    assert rules(with_junction(pairs), T=". .//2 .") == VALID


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        (". .", VALID),
        (". 08:10:01-", {"closed"}),
        ("-08:29:59 08:40-", {"closed"}),
        ("-08:30 08:40-", VALID),
        (". 08:20-//2", VALID),
    ],
)
def test_closed_track(change, broken):
    instance = line(hop("T"), incidents=[on_ab("closed_track", "08:10", "08:30", tracks=["1"])])

    assert rules(instance, T=change) == broken


def test_a_closed_platform_keeps_only_the_train_that_is_already_there():
    closure = {"type": "closed_platform", "station": "B", "from": "08:10:30"}
    instance = line(stopper(), incidents=[closure])

    assert rules(instance) == {"closed"}
    assert rules(instance | {"now": "08:11"}) == VALID


def test_separation_on_a_block():
    instance = line(hop("T"), hop("U"))

    assert rules(instance, U="-08:10:29 08:21-") == {"separation"}
    assert rules(instance, U="-08:10:30 08:21-") == VALID


def test_separation_on_a_platform():
    instance = line(stopper(), hop("U"))
    instance["stations"][1]["separation"] = "1min"

    assert rules(instance, U="./2 08:12:59-//2") == {"separation"}
    assert rules(instance, U="./2 08:13-//2") == VALID


@pytest.mark.parametrize(
    ("own", "defaults"),
    [
        ({"opposite_separation": "1min"}, {"opposite_separation": "5min"}),
        ({"separation": "5min"}, {"opposite_separation": "1min"}),
        ({"separation": "1min"}, {"separation": "5min"}),
        ({"headway": "5min"}, {"separation": "1min"}),
    ],
)
def test_opposite_separation_is_one_minute(own, defaults):
    instance = line(hop("T"), hop("U", "B", "A"), defaults=defaults)
    instance["sections"][0] |= own

    assert rules(instance, U="-08:10:59/2 08:21-") == {"separation"}
    assert rules(instance, U="-08:11/2 08:21-") == VALID


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({"U": "-08:03 08:13-"}, VALID),
        ({"U": "-08:02:59 08:13-"}, {"headway"}),
        ({"T": ". 08:10:01-", "U": "-08:03 08:13-"}, {"headway"}),
        ({"T": ". 08:30-", "U": "-08:03 08:13-"}, {"headway"}),
        ({"T": "-08:02 08:12-"}, VALID),
    ],
)
def test_headway_is_the_longer_of_the_section_and_the_leader(changes, broken):
    instance = line(hop("T", headway="3min"), hop("U", headway="1min"))
    instance["sections"][0]["headway"] = "2min"

    assert rules(instance, **changes) == broken


def test_a_long_stay_clashes_with_every_train_that_comes_during_it():
    instance = line(hop("T"), hop("U"), hop("V"))

    found = verdict(instance, T=". 09:00-", U="-08:05 08:15-", V="-08:30 08:40-").violations

    assert [violation.who for violation in found] == [("U", "T"), ("V", "T")]


def test_the_replay_keeps_trains_apart():
    instance = line(hop("T"), hop("U"), now="09:00")

    assert rules(instance) == {"past"}
    assert rules(instance, U="-08:10:30 08:20:30-") == VALID


def test_one_vehicle_needs_no_separation_from_itself():
    instance = with_turn_round(shunted=True) | {"defaults": {"separation": "1h"}}

    assert rules(instance) == VALID
    assert rules(instance | {"turn_rounds": []}) == {"separation"}


def test_connection():
    instance = with_connection(max_time="6min")

    assert rules(instance, T=". 08:12-") == VALID
    assert rules(instance, T=". 08:12:01-") == {"connection"}
    assert rules(instance, U="-08:16 08:26-") == VALID
    assert rules(instance, U="-08:16:01 08:27-") == {"connection"}
    assert rules(instance, T="cancelled") == {"connection"}


def test_turn_round():
    assert rules(with_turn_round(), T=". 08:15-") == VALID
    assert rules(with_turn_round(), T=". 08:15:01-") == {"turn_round"}
    assert rules(with_turn_round(), U="./2 .") == {"turn_round"}
    assert rules(with_turn_round(shunted=True), U="./2 .") == VALID
    assert rules(with_turn_round(), T="cancelled") == {"turn_round"}
    assert rules(with_turn_round(), T="cancelled", U="cancelled") == VALID


def test_a_turning_vehicle_blocks_its_platform_unless_shunted_or_cancelled():
    visitor = train("V", call("C", "-08:05"), call("B", "08:15-"))

    assert rules(with_turn_round(visitor)) == {"separation"}
    assert rules(with_turn_round(visitor, shunted=True)) == VALID
    assert rules(with_turn_round(visitor), U="cancelled") == VALID


def test_a_turning_vehicle_keeps_the_direction_in_which_it_came():
    instance = with_turn_round(train("V", call("C", "-08:11"), call("B", "08:21-")))
    instance["stations"][1] |= {"separation": "5min", "opposite_separation": "1min"}

    assert rules(instance) == VALID


def test_a_violation_says_who_where_and_when():
    instance = line(hop("T"), hop("U", "B", "A"))
    message = (
        "Train U enters track 1 of A - B at 08:05, but train T, which came the other way, "
        "leaves it at 08:10 and it must then stay clear for 30s."
    )

    found = verdict(instance, U="-08:05 08:15-")

    assert found.violations == [Violation("separation", message, ("U", "T"), "A - B", 29_100)]
    assert found.cost is None
