"""Trains wait at platforms, and vehicles fit into the sidings."""

from itertools import accumulate

import pytest

import recovery
from recovery.text.clock import format_clock, parse_clock
from tests.lines import late, line, train

SHORT = {"tracks": "double", "headway": "2min", "length_km": 0.5}
CLOSED = {"type": "closed_track", "between": ["C", "D"], "from": "08:00", "until": "10:00"}


def queue(count=6, **keys):
    """Trains that follow each other every five minutes towards a closure."""

    def calls(number):
        times = (format_clock(parse_clock("08:00") + 60 * (5 * number + n)) for n in (0, 2, 4, 6))
        return ", ".join(f"{place} {time}" for place, time in zip("ABCD", times, strict=True))

    trains = (train(f"T{number}", calls(number)) for number in range(count))
    return line(*trains, stations="ABCD", section=SHORT, incidents=[CLOSED]) | keys


def runs(result):
    """Each run's place of departure, and its two times."""
    for own in result.plan["trains"]:
        for one, other in zip(own["calls"], own["calls"][1:], strict=False):
            yield one["station"], parse_clock(one["departure"]), parse_clock(other["arrival"])


def most_on_a_section(result):
    changes = [(p, t, step) for p, *ts in runs(result) for t, step in zip(ts, (1, -1), strict=True)]
    return max(accumulate(step for *_, step in sorted(changes)))


def solved(instance, method="auto"):
    return recovery.solve(instance, method=method, iterations=2000, workers=1)


@pytest.mark.parametrize("method", ["right-shift", "auto"])
@pytest.mark.parametrize(("defaults", "longest"), [({}, 240), ({"max_wait": "30s"}, 150)])
def test_trains_wait_at_platforms_and_not_on_the_line(method, defaults, longest):
    result = solved(queue(defaults=defaults), method)

    assert max(end - start for _, start, end in runs(result)) <= longest
    assert most_on_a_section(result) <= 2


def test_a_line_may_let_trains_queue_and_a_plan_that_does_is_not_valid_elsewhere():
    queued = solved(queue(defaults={"max_wait": "24h"}), "right-shift")

    assert most_on_a_section(queued) > 2
    assert {own.rule for own in recovery.check(queue(), queued.plan).violations} == {"max_run"}


def test_a_plan_of_the_first_version_may_still_hold_trains_on_the_line():
    queued = solved(queue(defaults={"max_wait": "24h"}), "right-shift")
    stored = {"format": "recover-timetable-plan", "version": 1, "trains": queued.plan["trains"]}

    assert recovery.check(queue(), stored).cost == queued.cost


@pytest.mark.parametrize("method", ["right-shift", "auto"])
def test_before_now_no_train_has_followed_another_that_stands_on_the_line(method):
    result = solved(queue(now="09:00"), method)

    assert result.plan
    assert most_on_a_section(result) <= 2


def test_a_train_that_is_on_the_line_may_be_caught_there():
    broken = {"type": "breakdown", "train": "1", "between": ["A", "B"], "duration": "1h"}
    trains = train("1", "A 08:00, B 08:05"), train("2", "A 08:02, B 08:07")

    result = solved(line(*trains, section=SHORT, incidents=[broken], now="08:03"))

    assert result.plan["trains"][1]["calls"][1]["arrival"] == "09:07"


@pytest.mark.parametrize(("price", "arrival"), [(0, "08:20"), (100, "08:02")])
def test_a_train_on_the_line_is_brought_to_a_platform_if_standing_there_has_a_price(price, arrival):
    # T has left A. If it takes B's one platform, it stands there until 08:20, and U is 630 s late
    # at a cost of 18,900. If it lets U go first, it pays for 390 s on the line.
    urgent = train("U", "B 08:10, A 08:12", track="2", priority=10)
    instance = line(
        train("T", "A 08:00, B 08:02, C 08:04"), urgent, stations="ABC", section=SHORT, now="08:01"
    ) | {
        "stations": [{"name": name} for name in "ABC"],
        "incidents": [CLOSED | {"between": ["B", "C"], "until": "08:20"}],
        "costs": {"line_wait": price},
    }

    assert solved(instance).plan["trains"][0]["calls"][1]["arrival"] == arrival


def test_standing_on_the_line_is_priced_from_the_end_of_its_allowance():
    # T0 could reach B at 08:02, may lose 2 min, and gets a platform at 08:10: 360 s at 3.
    closed = {"type": "closed_platform", "station": "B", "from": "08:01", "until": "08:10"}
    result = solved(queue(1, incidents=[closed], now="08:01", costs={"line_wait": 3}))

    assert result.breakdown["line_wait"] == 1080
    assert result.lower_bound == result.cost == sum(change.cost for change in result.changes)


def test_a_train_that_is_caught_for_long_is_stopped_and_not_slowed():
    broken = {"type": "breakdown", "train": "1", "between": ["A", "B"], "duration": "1h"}
    trains = train("1", "A 08:00, B 08:05"), train("2", "A 08:02, B 08:07")

    result = solved(line(*trains, section=SHORT, incidents=[broken], now="08:03"))

    assert "Stop 2 on the line, to reach B at 09:07; 1 goes first" in [
        o.text for o in result.orders
    ]


def test_an_unplanned_stop_lasts_the_least_hold_and_a_few_seconds_get_no_order():
    trains = train("1", "A 08:00, B 08:05"), train("2", "A 08:02, B 08:07")
    instance = line(*trains, section=SHORT, incidents=[late("1", "A", "20s")])

    texts = [
        [order.text for order in solved(instance | {"defaults": own}, "right-shift").orders]
        for own in ({}, {"least_hold": "1min"})
    ]

    assert texts == [
        ["Hold 2 at A until 08:02:20; 1 goes first"],
        [],
    ]


def stabling(sidings):
    """Two vehicles turn at B, one after the other. The first is kept there until 08:40."""
    trains = (
        *(train("in 1", "A 08:00, B 08:10"), train("out 1", "B 08:20, A 08:30", track="2")),
        *(train("in 2", "A 08:15, B 08:25", "2"), train("out 2", "B 09:00, A 09:10", track="2")),
    )
    turns = [
        {"from": f"in {n}", "to": f"out {n}", "min_time": "5min", "shunted": True} for n in (1, 2)
    ]
    instance = line(
        *trains,
        section={"tracks": "double"},
        turn_rounds=turns,
        incidents=[late("out 1", "B", "20min")],
    )
    instance["stations"][1]["sidings"] = sidings
    return instance


@pytest.mark.parametrize("method", ["right-shift", "auto"])
def test_a_train_waits_until_a_siding_is_free(method):
    roomy, tight = (solved(stabling(count), method) for count in (2, 1))

    assert roomy.cost == 3 * 1200
    assert parse_clock(tight.plan["trains"][2]["calls"][1]["arrival"]) > parse_clock("08:40")
    assert [own.rule for own in recovery.check(stabling(1), roomy.plan).violations] == ["capacity"]


def test_a_shunted_vehicle_needs_a_siding():
    with pytest.raises(recovery.InputError, match="B has no sidings for the vehicle of in 1"):
        recovery.read(stabling(0))


def test_a_plan_says_where_trains_queue_on_a_section_of_unknown_length():
    def notes(section):
        sections = line(stations="ABCD", section=section)["sections"]
        shut = {"type": "closed_platform", "station": "C", "from": "08:00", "until": "09:00"}
        result = solved(queue(sections=sections, incidents=[shut]), "right-shift")
        return [note for note in result.notes if "one behind another" in note]

    (note,) = notes({"tracks": "double", "headway": "2min"})

    assert "B - C (T0, T1" in note
    assert notes(SHORT) == []
