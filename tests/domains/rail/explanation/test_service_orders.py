"""Orders, causes and opposites for plans that change the service. The plans are made by hand."""

import pytest

import recovery
from tests.checkers.services import (
    BACK,
    BACK_FROM_1,
    TURNED,
    UP,
    cancelled,
    closure,
    entry,
    incident,
    plan,
    railway,
    round_trip,
)

BLOCKED = railway(incidents=[closure("BC", **{"from": "08:00", "until": "10:00"})])
SPARE = {"spares": [{"name": "Spare", "station": "A"}]}
UP_CANCELLED = {"incidents": [incident("cancelled", train="Up")]}
EMPTY = entry("Empty 1", "A -08:00, B 08:10, C 08:20-08:30, D 08:40, E 08:50-", like="Up")
CLOSED = "the line from B to C is closed until 10:00"


def read(data, entries, issued=None, **flags):
    instance = recovery.read(data, incidents=flags, issued=issued and plan(data, issued))
    own = plan(data, entries)
    assert not instance.check(own).violations
    return instance, own


def is_of_a_cut(order):
    return order.text.startswith("Announce that") or order.instruction.endswith(" as cancelled")


def orders(data, entries, issued=None, **flags):
    """Less the announcements of cuts, which have their own test."""
    instance, own = read(data, entries, issued, **flags)
    marked = [order for order in instance.briefing(own).actions if not is_of_a_cut(order)]
    return [f"{order.state + ' ' if issued else ''}{order.clock} {order.text}" for order in marked]


def causes(data, entries):
    instance, own = read(data, entries)
    return instance.explain(own).causes


def test_a_short_turn_is_one_order_that_names_the_closure():
    assert orders(BLOCKED, TURNED) == [
        f"08:10 End Up at B and turn it into Down, leaving platform 1 at 08:36; {CLOSED}",
        "08:10 End Down at D and turn it into Up, leaving platform 2 at 08:36; "
        "the line from C to B is closed until 10:00",
    ]
    assert causes(BLOCKED, TURNED)["Up"] == [
        "Up does not run from B to D.",
        "Up would need the line from B to C, which is closed from 08:00 until 10:00.",
    ]


def test_the_pin_of_a_short_turn_keeps_both_trains_and_the_vehicle():
    instance, own = read(BLOCKED, TURNED)

    turn = next(order for order in instance.explain(own).actions if "End Up" in order.text)

    assert (turn.pin.text, *turn.pin.more) == ("Up@B,ends", "Down@B,starts", "Down,formed-by=Up")


@pytest.mark.parametrize(
    ("data", "entries", "expected"),
    [
        (
            BLOCKED,
            TURNED,
            ["that Up does not run from B to D", "that Down does not run from D to B"],
        ),
        (railway(**UP_CANCELLED), [cancelled("Up")], ["Up as cancelled"]),
    ],
)
def test_stations_are_told_of_cut_and_cancelled_trains(data, entries, expected):
    instance, own = read(data, entries)

    told = [
        order.instruction for order in instance.explain(own).actions if order.actor == "stations"
    ]

    assert told == [f"Announce {words}" for words in expected]


def test_a_wait_for_a_vehicle_goes_through_the_plans_own_turn_round():
    data = railway(incidents=[incident("late", train="Up", station="A", delay="30min")])
    late = (
        entry("Up", "A -08:30, B 08:40-"),
        *TURNED[1:3],
        entry("Down 2", "B -08:45/1, A 08:55-", part_of="Down", formed_by="Up"),
    )
    assert not any("Hold Down" in order for order in orders(data, late))
    assert causes(data, late)["Down from B"][:3] == [
        "Down from B reaches A at 08:55, 9min late.",
        "Down from B is formed by Up, which reaches B at 08:40 and needs 5min to turn round.",
        "Up is reported late: it cannot leave A before 08:30.",
    ]


def test_a_turn_stands_until_it_is_made_and_is_amended_without_being_withdrawn():
    later = (*TURNED[:3], entry("Down 2", "B -08:40/1, A 08:50-", part_of="Down", formed_by="Up"))
    assert orders(BLOCKED, later, TURNED, now="08:20") == [
        "standing 08:36 Restart Up at D with the vehicle of Down, leaving platform 2 at 08:36; "
        + CLOSED,
        "new 08:36 Announce Down as 4min late from B; it loses time at B",
        "new 08:40 Restart Down at B with the vehicle of Up, leaving platform 1 at 08:40; "
        "the line from C to B is closed until 10:00",
    ]
    assert orders(BLOCKED, TURNED, TURNED, now="08:37") == []


def test_going_back_to_the_timetable_withdraws_the_turns_and_reinstates_the_stretches():
    assert orders(railway(), (), TURNED, now="08:05") == [
        "withdrawn 08:10 End Up at B and turn it into Down, leaving platform 1 at 08:36",
        "withdrawn 08:10 End Down at D and turn it into Up, leaving platform 2 at 08:36",
        "new 08:12 Reinstate Down from D to B; it runs all the way again",
        "new 08:12 Reinstate Up from B to D; it runs all the way again",
    ]


def test_the_first_train_after_a_blockage_resumes_through_running():
    data = {**BLOCKED, "trains": [*BLOCKED["trains"], entry("Next", "B -10:05, C 10:15-")]}
    assert orders(data, TURNED)[-1] == (
        "10:05 Resume through running, with Next first from B; the line reopens at 10:00"
    )


def test_a_train_is_cancelled_for_want_of_its_vehicle():
    data = round_trip(incidents=[closure("BC", **{"from": "08:00", "until": "08:30"})])
    data["stations"][1]["sidings"] = 1
    entries = entry("Up", "A -08:00, B 08:10-"), cancelled("Back")
    assert orders(data, entries) == [
        "08:10 End Up at B and stable it there; the line from B to C is closed until 08:30",
        "09:00 Cancel Back; Up, which was to form it, ends at B",
    ]
    assert causes(data, entries)["Back"] == [
        "Back is cancelled.",
        "The vehicle of Back was to come as Up, which ends at B.",
        "Up would need the line from B to C, which is closed from 08:00 until 08:30.",
    ]


def test_an_empty_run_is_one_order_and_its_waits_are_the_signallers():
    data = round_trip(**SPARE, **UP_CANCELLED)
    entries = (
        cancelled("Up"),
        EMPTY | {"vehicle": "Spare"},
        entry("Back", BACK_FROM_1, formed_by="Empty 1"),
    )
    assert orders(data, entries) == [
        "08:00 Cancel Up; Up is reported as cancelled",
        "08:00 Call out Spare at A and run it empty to platform 1 at E as Empty 1, "
        "leaving platform 1 at 08:00; it is needed for Back",
        "08:20 Hold Empty 1 at C until 08:30; that is its path",
        "09:00 Form Back at E with the vehicle of Empty 1, leaving platform 1 at 09:00; "
        "Up, which was to form it, is cancelled",
    ]
    assert causes(data, entries)["Empty 1"][0] == "Empty 1 takes a vehicle from A to E, for Back."


def test_a_wait_for_an_empty_run_leads_back_to_when_its_vehicle_is_ready():
    data = round_trip(spares=[{"name": "Spare", "station": "A", "from": "08:20"}], **UP_CANCELLED)
    way = "A -08:20, B 08:30, C 08:40, D 08:50, E 09:00-"
    entries = (
        cancelled("Up"),
        entry("Empty 1", way, like="Up", vehicle="Spare"),
        entry(
            "Back",
            "E -09:05/1, D 09:15-09:17, C 09:27-09:29, B 09:39-09:41, A 09:51-",
            formed_by="Empty 1",
        ),
    )
    assert causes(data, entries)["Back"][1:3] == [
        "Back is formed by Empty 1, which reaches E at 09:00 and needs 5min to turn round.",
        "The vehicle of Empty 1 cannot leave before 08:20.",
    ]


def test_a_spare_frees_the_published_vehicle_and_can_be_stood_down():
    data = round_trip(spares=[{"name": "Spare", "station": "E"}])
    entries = [entry("Back", BACK, vehicle="Spare")]
    assert orders(data, entries, pin="Back,formed-by=Spare") == [
        "08:46 Stable the vehicle of Up at E; Back has another vehicle",
        "09:00 Call out Spare to form Back at E, leaving platform 2 at 09:00; that is pinned",
    ]
    assert orders(data, (), entries, now="08:30") == [
        "withdrawn 08:46 Stable the vehicle of Up at E",
        "withdrawn 09:00 Call out Spare to form Back at E, leaving platform 2 at 09:00",
        "new 09:00 Form Back at E with the vehicle of Up again, leaving platform 1 at 09:00; "
        "it can run as published",
    ]


def test_skipped_stops_are_one_order_and_can_be_served_after_all():
    way = UP.replace("08:10-08:12", "08:12-08:12 skipped")
    one, two = [entry("Up", way)], [entry("Up", way.replace("08:22-08:24", "08:24-08:24 skipped"))]
    data = railway(defaults={"skip_gain": 0})
    assert orders(data, two)[-1].endswith(
        "Run Up through B and C without its stops; it makes up time"
    )
    assert "new 08:22 Let Up stop at C after all; it no longer skips" in orders(
        data, one, two, now="07:00"
    )


def test_a_new_incidents_cancellation_is_a_new_order():
    data = railway()
    assert orders(data, [cancelled("Up")], [entry("Up", UP)], now="07:00", cancel="Up") == [
        "new 08:00 Cancel Up; Up is reported as cancelled"
    ]


def test_each_decision_has_an_opposite_that_the_plan_does_not_keep():
    instance, own = read(railway(), TURNED)
    assert {each.text for each in instance.reversals(own)} == {"Up runs whole.", "Down runs whole."}
    data = round_trip(spares=[{"name": "Spare", "station": "E"}])
    skipping = entry("Up", UP.replace("08:22-08:24", "08:24-08:24 skipped"))
    instance, own = read(data, [skipping, entry("Back", BACK, vehicle="Spare")])
    reversals = {each.text: each for each in instance.reversals(own)}
    assert reversals.keys() >= {"Up stops at C.", "Back is cancelled, and needs no Spare."}
    assert reversals["Back keeps the vehicle of Up."].is_made(plan(data, ()))


def test_a_note_names_a_turn_at_crossovers_that_were_only_assumed():
    data = railway(stations={name: {"note": "assumed crossovers"} for name in "BC"})
    instance, own = read(data, TURNED)
    assert instance.notes_on(own) == [
        "Trains turn or cross over at B (Down), where the import only assumed that they can. "
        "Check that before you issue the plan."
    ]
    assert instance.notes_on(plan(data, ())) == []
    crossing = entry("Up", UP.replace("08:22-08:24", "08:22-08:24/2"))
    assert "at C (Up)" in instance.notes_on(plan(data, [crossing]))[0]
