"""The orders and causes that each of an airline's rules gives, for plans made by hand."""

import pytest

import recovery
from tests.checkers.airline.days import plan, schedule
from tests.domains.air.crew_plans import read
from tests.domains.air.rule_plans import NINE_ON_F4, PLANS, valid_plan

MISSED = "10:00 Cancel the trip of 3 passengers of F1 + F3; they would miss F3 at BBB"
ORDERS = {
    "curfew": [
        "14:00 Hold F4 at AAA until 16:00; AAA has a curfew until 16:00; "
        "it flies empty, because c is needed at CCC for the night"
    ],
    "early": ["13:49 Bring F4 forward to 13:49; it leaves early, before AAA's curfew"],
    "late_into_curfew": [
        "10:00 Delay F1 to 10:50; it is reported 50min late",
        MISSED,
        "12:00 Cancel F2; a is still busy with F1, and by then BBB has a curfew until 16:00",
    ],
    "quarter_hours": ["12:00 Hold F2 at BBB until 12:10; it waits for its departure slot at BBB"],
    "stand": [
        "10:00 Hold F1 at AAA until 11:00; it waits for a stand at BBB",
        MISSED,
        "12:00 Delay F2 to 12:30; its aircraft comes from F1",
    ],
    "slot": ["14:00 Hold F4 at AAA until 14:30; it waits for its slot"],
    "local_times": [
        "10:00 Delay F1 to 10:30; it is reported 30min late",
        "12:00 Delay F2 to 12:25; its aircraft comes from F1",
        "12:00 Hold F3 at BBB until 12:20; it waits for 3 passengers from F1",
    ],
    "ban": ["14:00 Give F4 to s; c may not fly from AAA to CCC"],
    "ferry": [
        "10:30 Ferry s from AAA to BBB at 10:30, as N1; "
        "it flies empty, because s is needed at BBB for F3",
        "12:00 Give F3 to s; b is out of service until 20:00",
    ],
    "ferry_to_maintenance": [
        "16:00 Ferry s from AAA to CCC at 16:00, as N1; "
        "it flies empty, because s is needed at CCC for its maintenance at 18:00"
    ],
    "ferry_off_a_stand": [
        "12:00 Ferry s from AAA to BBB at 12:00, as N1; it flies empty, to clear a stand at AAA"
    ],
    "empty_and_late": [
        "14:00 Delay F4 to 17:00; it is reported 3h late; "
        "it flies empty, because c is needed at CCC for F5"
    ],
    "empty_for_the_night": [
        "14:00 Delay F4 to 17:00; it is reported 3h late; "
        "it flies empty, because c is needed at CCC for the night"
    ],
    "smaller_type": [
        "14:00 Give F4 to s, an A319; c is out of service until 20:00; 4 passengers do not fit",
        "14:00 Cancel the trip of 4 passengers of F4; they do not fit on s",
    ],
    "partner": [
        "14:00 Cancel F4; it is reported as cancelled",
        "14:00 Book 9 passengers of F4 on AF9 (partner, 180 EUR each); their flight is cancelled",
    ],
    "direct": [
        "16:00 Fly T1-direct from AAA to CCC, and skip BBB; BBB is closed until 21:25",
        "16:00 Re-book 4 passengers of T1 + T2 on T1-direct; the stop at BBB is skipped",
        "16:00 Cancel the trip of 2 passengers of T1; the stop at BBB is skipped",
    ],
    "diversion": [
        "14:01 Fly c on from BBB to CCC at 15:20, as N1; it takes 9 passengers of F4",
        "14:01 Re-book 9 passengers of F4 on N1; their flight is diverted to BBB",
    ],
    "stranded_by_diversion": [
        "14:01 End the trip of 9 passengers of F4 at BBB; their flight is diverted to BBB"
    ],
    "diverted_home": [
        "10:01 End the trip of 3 passengers of F1 + F3 at CCC; F1 is diverted to CCC",
        "12:00 Cancel F2; a is diverted to CCC",
    ],
    "moved_maintenance": [
        "10:00 Delay F1 to 10:20; it is reported 20min late",
        "11:00 Move the maintenance of a to AAA, 13:00 to 14:00; at 11:00 it would clash with F1",
    ],
}
CAUSES = {
    ("curfew", "F4"): "F4 waits: AAA has a curfew from 13:50 until 16:00.",
    ("early", "F4"): "F4 leaves AAA at 13:49, 11min early, before AAA's curfew.",
    ("late_into_curfew", "F2"): (
        "F2 could leave at 12:20, but BBB has a curfew from 12:10 until 16:00."
    ),
    ("quarter_hours", "F2"): (
        "F2 waits for a slot: BBB is cut to 1 movement in the 15min from 11:55, with none to spare."
    ),
    ("stand", "F2"): "F1 waits for a stand at BBB, where none is free until 12:00.",
    ("slot", "F4"): "The slot of F4 opens at 14:30.",
    ("local_times", "F2"): (
        "F2 waits for its aircraft a, which lands from F1 at 11:30 "
        "and needs 55min on the ground at BBB."
    ),
    ("local_times", "F3"): (
        "F3 waits for 3 passengers from F1, which lands at 11:30. Changing at BBB takes 50min."
    ),
    ("direct", "T2"): (
        "T1-direct flies from AAA to CCC, and skips BBB, which is closed until 21:25."
    ),
    ("diversion", "N1"): "F4 is diverted to BBB, and lands at 14:50.",
}


@pytest.mark.parametrize("name", PLANS)
def test_each_order_has_its_reason(name):
    instance, plan = valid_plan(name)

    actions = instance.explain(plan).actions

    assert [f"{action.clock} {action.text}" for action in actions] == ORDERS[name]


@pytest.mark.parametrize(("name", "flight"), CAUSES)
def test_a_chain_of_causes_names_the_rule(name, flight):
    instance, plan = valid_plan(name)

    assert CAUSES[name, flight] in instance.explain(plan).causes[flight]


def test_a_partners_flight_is_not_one_of_those_on_time():
    instance, plan = valid_plan("partner")

    assert set(instance.explain(plan).on_time) == {"F0", "F1", "F2", "F3"}


def test_the_alternative_to_a_direct_flight_calls_at_the_stop():
    instance, plan = valid_plan("direct")

    assert "T1 calls at BBB." in [reversal.text for reversal in instance.reversals(plan)]


def test_the_alternative_to_an_early_departure_is_on_time():
    instance = recovery.read(schedule(settings={"early_minutes": 15}))

    reversals = instance.reversals(valid_plan("early")[1])

    assert [reversal.text for reversal in reversals] == ["F4 leaves on time."]


def test_a_cancellation_is_new_in_the_round_that_brings_it():
    incidents = {"now": "09:00", "cancel": "F4"}
    instance = recovery.read(schedule(), incidents=incidents, issued=plan())
    orders = instance.briefing(plan("F4 cancelled")).actions
    assert [(order.text, order.state) for order in orders] == [
        ("Cancel F4; it is reported as cancelled", "new")
    ]


def test_an_outage_with_no_end_has_no_time_of_repair():
    instance = recovery.read(schedule(), incidents={"ground": "c"})
    [order] = instance.explain(plan("F4 s")).actions
    assert order.text == "Give F4 to s; c is out of service for the rest of the window"


@pytest.mark.parametrize(
    ("incident", "cause"),
    [
        ({"delay": "F4=30min"}, "it is 30min late"),
        ({"slot": "F4=14:30.."}, "its slot opens at 14:30"),
    ],
)
def test_an_incident_that_runs_into_a_curfew_imposes_the_wait(incident, cause):
    curfew = {"airport": "CCC", "start": "15:10", "end": "16:00", "time_zone": "UTC"}
    instance = recovery.read(schedule(curfews=[curfew]), incidents=incident)
    held, later = plan("F4 AAA CCC 15:00 16:00 c"), plan("F4 AAA CCC 15:01 16:01 c")
    [order] = instance.explain(held).actions
    closed = "its destination CCC has a curfew until 16:00"
    assert order.text == f"Hold F4 at AAA until 15:00; {cause}, and {closed}"
    counts = [instance.annotate(own, instance.check(own))[2] for own in (held, later)]
    assert [own["imposed_by_disruption"]["delayed"] for own in counts] == [1, 0]


def test_aircraft_beyond_the_stands_need_parking():
    """Aircraft b and e are at BBB, and a is on its way."""
    instance = recovery.read(schedule(), incidents={"now": "10:30", "capacity": "BBB,stands=2"})
    assert [order.text for order in instance.explain(plan()).actions if order.who == "BBB"] == [
        "Find parking at BBB for 1 aircraft beyond its stands; "
        "too many are there or on their way, from 11:00"
    ]


def after_the_diversion(**incidents):
    """F4 lands at BBB at 14:50, and N1 takes its passengers on at 15:20."""
    instance, files = valid_plan("diversion")
    issued = instance.annotate(files, instance.check(files))[0]
    tables = schedule(parties=NINE_ON_F4)
    again = recovery.read(tables, incidents=incidents, issued=issued)
    return again, recovery.solve(again, method="right-shift", workers=1).plan, tables


@pytest.mark.parametrize("lifted", ["I1", "all"])
def test_a_diversion_is_history_once_the_flight_has_landed(lifted):
    instance, files, tables = after_the_diversion(now="14:50", lift=lifted)
    assert "stays in force: the flight has landed there" in instance.situation.news[0]
    assert recovery.read(tables, incidents={"now": "17:00"}, issued=files).problem.diversions


def test_a_diversion_that_the_past_needs_cannot_be_forgotten():
    _, files = valid_plan("diversion")  # with no record of its incidents
    with pytest.raises(recovery.InputError, match="Give that diversion again"):
        recovery.read(schedule(parties=NINE_ON_F4), incidents={"now": "16:00"}, issued=files)


def test_only_orders_that_were_given_are_withdrawn():
    instance, files, _ = after_the_diversion(now="14:49", lift="I1")
    assert [(own.state, own.text) for own in instance.briefing(files).actions] == [
        ("withdrawn", "Fly c on from BBB to CCC at 15:20, as N1"),
        ("withdrawn", "Re-book 9 passengers of F4 on N1"),
    ]


def test_a_second_diversion_is_named_too():
    instance, files, _ = after_the_diversion(now="15:30", divert="N1=AAA")
    orders = instance.briefing(files).actions
    assert not [order for order in orders if order.state == "withdrawn"]
    assert any(order.text.endswith("diverted to BBB, and then to AAA") for order in orders)


def test_a_flight_in_the_air_that_is_bound_for_a_closed_airport_gets_an_order_and_a_note():
    # F1 leaves AAA at 10:00, and lands at BBB at 11:00.
    instance = read(schedule(), now="10:30", capacity="BBB,10:45-11:30,closed")

    (order,) = instance.explain(plan()).actions

    assert (order.actor, order.instruction, order.reason) == (
        "operations control",
        "Divert F1, or hold it in the air until 11:30",
        "It is due to land at 11:00, and BBB is closed until 11:30.",
    )
    assert any(
        note.startswith("F1 is in the air, and would land at BBB") for note in instance.notes
    )
    assert (
        not read(schedule(), now="10:30", capacity="BBB,10:45-11:00,closed").explain(plan()).actions
    )


def test_an_order_keeps_its_cause_once_that_has_passed():
    late = plan("F4 AAA CCC 14:30 15:30 c")
    first = read(schedule(), now="09:00", ground="c,13:00-14:30")
    issued = first.with_orders(first.annotate(late, first.check(late)).plan)

    for news in {"now": "14:30"}, {"now": "14:25", "lift": "all"}:
        orders = read(schedule(), issued=issued, **news).orders_for(late)
        (hold,) = (order for order in orders if order.who == "F4")
        assert (hold.state, hold.instruction) == ("standing", "Hold F4 at AAA until 14:30")
        assert hold.reason.endswith("c is out of service until 14:30.")
