"""The orders to crews and the causes that run through them, for plans made by hand."""

import pytest

from tests.domains.air.crew_plans import LATE_F4, PLANS, plan, read, schedule, valid_plan

# C reports at 13:00 and may work 5 h. F5 lands at 18:35.
OVER = "would exceed its duty by 35min"
UNRESTED = "would lack 50min of rest before its next duty"
ORDERS = {
    "quiet": [],
    "reserve": [
        f"13:30 Stand C down from F4 and F5; C {OVER}",
        f"14:05 Call reserve R at AAA for 15:05; C {OVER}",
        f"16:05 Put R on F4 and F5 in place of C; C {OVER}",
    ],
    "extension": ["17:35 Extend the duty of C by 35min; F5 lands at 18:35, and its limit is 18:00"],
    "later_report": ["12:00 Tell C to report at AAA at 15:05, not 13:00; F4 leaves at 16:05"],
    "held_for_the_limit": [
        "12:00 Tell C to report at AAA at 13:20, not 13:00; F4 leaves at 14:20",
        "14:00 Hold F4 at AAA until 14:20; "
        "its crew C would exceed its duty period of 5h with F5 if it reported before 13:20",
    ],
    "held_for_less_extension": [
        "12:00 Tell C to report at AAA at 13:05, not 13:00; F4 leaves at 14:05",
        "14:00 Hold F4 at AAA until 14:05; its crew C would be further over its duty period of 5h "
        "with F5 if it reported before 13:05",
        "17:20 Extend the duty of C by 15min; F5 lands at 18:20, and its limit is 18:05",
    ],
    "out_of_hours": [
        f"16:00 Cancel F5; c is at AAA, not CCC, and it lacks a crew, as C {OVER}",
        "16:00 Stand C down from F5; F5 is cancelled",
        "17:20 Book a hotel at CCC for C after F4; its duty ends there at 17:20",
        "17:20 Find C a way from CCC to AAA; its next duty starts there",
    ],
    "sick": [
        "12:00 Take C off F4 and F5; C is sick",
        "14:00 Cancel F4; it lacks a crew, as C is sick",
        "16:00 Cancel F5; its aircraft was to come on F4, which is cancelled",
    ],
    "call_out": [
        "13:30 Take C off F4 and F5; C is sick",
        "13:30 Call reserve R at AAA for 14:30; C is sick",
        "14:00 Hold F4 at AAA until 15:30; reserve R cannot report before 14:30",
        "15:30 Put R on F4 and F5 in place of C; C is sick",
    ],
    "late_crew": [
        "12:00 Tell C to report at AAA at 13:20, not 13:00; F4 leaves at 14:20",
        "14:00 Hold F4 at AAA until 14:20; its crew C is late until 13:20",
    ],
    "connection": [
        "10:00 Tell B to report at BBB at 11:20, not 11:00; F2 leaves at 12:20",
        "12:00 Hold F3 at BBB until 12:20; it waits for its crew A from F1",
    ],
    "swap": [
        "12:00 Put B on F3 in place of A; A would land from F1 at 11:50, too late for F3",
        "12:20 Put A on F2 in place of B; B is needed for F3",
        "13:15 Book a hotel at CCC for B after F3; its duty ends there at 13:15",
        "13:15 Find B a way from CCC to AAA; its next duty starts there",
        "13:35 Find A a way from AAA to CCC; its next duty starts there",
    ],
    "deadhead": [
        "08:00 Call reserve R at AAA for 09:00; B is sick",
        "10:00 Take B off F3; B is sick",
        "10:00 Deadhead R on F1 from AAA to BBB; it is needed at BBB for F3; "
        "1 passenger must give up a seat",
        "10:00 Cancel the trip of 1 passenger of F1; their seats are needed to deadhead R",
        "12:00 Put R on F3 in place of B; B is sick",
        "13:15 Book a hotel at CCC for R after F3; its duty ends there at 13:15",
        "13:15 Find R a way from CCC to AAA; its next duty starts there",
    ],
    "ferry_for_a_crew": [
        "07:30 Call reserve R at AAA for 08:30; B is sick",
        "09:30 Ferry s from AAA to BBB at 09:30, as N1; "
        "it flies empty, because R is needed at BBB for F3",
        "09:30 Put R on N1; N1 is a ferry",
        "10:00 Take B off F3; B is sick",
        "12:00 Put R on F3 in place of B; B is sick",
        "13:15 Book a hotel at CCC for R after F3; its duty ends there at 13:15",
        "13:15 Find R a way from CCC to AAA; its next duty starts there",
    ],
    "rest": [
        "04:00 Tell E to report at AAA at 05:40, not 05:00; F0 leaves at 06:40",
        "16:30 Tell E to report at BBB at 17:55, not 17:30; F6 leaves at 18:55",
        "18:30 Hold F6 at BBB until 18:55; its crew E must rest until 17:55",
    ],
    "short_rest": [
        "04:00 Tell E to report at AAA at 05:40, not 05:00; F0 leaves at 06:40",
        "07:55 Find E a way from BBB to AAA; its next duty starts there",
        "16:30 Stand E down from F6; F6 is cancelled",
        "18:30 Cancel F6; it lacks a crew, as E would lack 25min of rest before F6",
    ],
    "other_type": [
        "12:00 Stand C down from F4 and F5; C is not qualified for the M2 that flies F4",
        "12:00 Call reserve R at AAA for 13:00; C is not qualified for the M2 that flies F4",
        "14:00 Put R on F4 and F5 in place of C; C is not qualified for the M2 that flies F4",
    ],
    "pinned": [
        "12:00 Stand C down from F4 and F5; R takes its place",
        "12:00 Call reserve R at AAA for 13:00; that is pinned",
        "14:00 Put R on F4 and F5 in place of C; that is pinned",
    ],
    "relieved_for_the_next_duty": [
        f"12:00 Stand C down from F4 and F5; C {UNRESTED}",
        f"14:05 Call reserve R at AAA for 15:05; C {UNRESTED}",
        f"16:05 Put R on F4 and F5 in place of C; C {UNRESTED}",
    ],
    "late_for_the_next_duty": [
        "12:00 Tell C to report at AAA at 15:05, not 13:00; F4 leaves at 16:05",
        "18:50 Find cover for the next duty of C, at 04:00+1; it must rest until 04:50+1",
    ],
}
"""Less those that only delay a flight or give it to another aircraft."""
TO_REPORT = "needs 1h from its report to the departure"
CAUSES = {
    ("connection", "F3"): [
        "F3 leaves BBB at 12:20, 20min late.",
        "F3 waits for its crew A, which lands from F1 at 11:50 and needs 30min to change aircraft.",
        "The disruption delays F1 by 50min.",
    ],
    ("held_for_the_limit", "F4"): [
        "F4 leaves AAA at 14:20, 20min late.",
        "F4 waits so that its crew C reports only at 13:20. Any earlier, it would exceed its "
        "duty period of 5h with F5, which lands at 18:20.",
        "F5 leaves CCC at 17:20, 1h 20min late.",
        "The disruption delays F5 by 1h 20min.",
    ],
    ("rest", "F6"): [
        "F6 leaves BBB at 18:55, 25min late.",
        "F6 waits for its crew E, which lands from F0 at 07:40, must rest until 17:55 and "
        f"{TO_REPORT}.",
        "The disruption delays F0 by 40min.",
    ],
    ("call_out", "F4"): [
        "F4 leaves AAA at 15:30, 1h 30min late.",
        f"F4 waits for reserve R, which is called at 13:30, takes 1h to come in and {TO_REPORT}.",
        "C, which was to operate F4, is sick.",
    ],
    ("sick", "F5"): [
        "F5 is cancelled.",
        "c was to come to CCC on F4, which is cancelled.",
        "C, which was to operate F4, is sick.",
    ],
    ("swap", "F3"): [
        "F3 is operated by B in place of A.",
        "A, which was to operate F3, would land from F1 at 11:50, too late for F3.",
        "F1 leaves AAA at 10:50, 50min late.",
        "The disruption delays F1 by 50min.",
    ],
    ("reserve", "R"): [
        "R operates F4 and F5.",
        f"C, which was to operate F4, {OVER}: "
        "it reports at 13:00, F5 would land at 18:35, and the limit is 5h.",
        "F5 leaves CCC at 17:35, 1h 35min late.",
        "F5 waits for its aircraft c, which lands from F4 at 17:05 and needs 30min on the ground.",
        "The disruption delays F4 by 2h 5min.",
    ],
}


def crew_orders(explanation):
    return [
        own
        for own in explanation.actions
        if not own.text.startswith(("Delay", "Give", "F4 to", "F5 to"))
    ]


@pytest.mark.parametrize("name", PLANS)
def test_each_order_has_its_time_and_its_reason(name):
    instance, files = valid_plan(name)

    orders = crew_orders(instance.explain(files))

    assert [f"{order.clock} {order.text}" for order in orders] == ORDERS[name]


@pytest.mark.parametrize(("name", "who"), CAUSES)
def test_a_chain_runs_through_crews_to_the_incident(name, who):
    instance, files = valid_plan(name)

    assert instance.explain(files).causes[who] == CAUSES[name, who]


def next_round(name, files, now, **news):
    """The states of the crews' orders, by their words up to the reason."""
    first, issued = valid_plan(name)
    instance = read(issued=first.annotate(issued, first.check(issued)).plan, now=now, **news)
    assert list(instance.check(files or issued).violations) == []
    orders = crew_orders(instance.briefing(files or dict(issued)))
    return {order.text.partition(";")[0]: order.state for order in orders}


def test_orders_stand_until_they_are_past():
    call, put = "Call reserve R at AAA for 15:05", "Put R on F4 and F5 in place of C"
    down = "Stand C down from F4 and F5"

    assert next_round("reserve", None, "14:30") == dict.fromkeys([down, call, put], "standing")
    assert next_round("reserve", None, "15:30") == dict.fromkeys([down, put], "standing")
    assert next_round("reserve", None, "18:00") == {}


def test_a_later_call_amends_the_first_and_leaves_the_flights_standing():
    files = plan("F4 AAA CCC 16:30 17:30 c", "F5 CCC AAA 18:00 19:00 c", C="", R="F4 F5")

    assert next_round("reserve", files, "14:00", delay="F4=150min") == {
        "Stand C down from F4 and F5": "standing",
        "Call reserve R at AAA for 15:30": "new",
        "Put R on F4 and F5 in place of C": "standing",
    }


def test_a_crew_stays_off_its_flights_when_it_is_given_another():
    files = plan(*LATE_F4, "N1 AAA BBB 14:30 15:30 a ferry", C="N1", R="F4 F5")

    states = next_round("reserve", files, "13:35")

    assert states["Stand C down from F4 and F5"] == "standing"
    assert "withdrawn" not in states.values()


def test_a_reserve_that_has_come_in_for_nothing_is_stood_down():
    files = plan("F4 cancelled", "F5 cancelled", C="")

    states = next_round("reserve", files, "15:30", cancel="F4")

    assert states["Stand R down at AAA"] == "new"
    assert states["Put R on F4 and F5 in place of C"] == "withdrawn"


@pytest.mark.parametrize(("crew", "name"), [("12", "crew 12"), ("F1", "crew F1")])
def test_a_crew_is_not_taken_for_a_count_or_a_flight(crew, name):
    tables = schedule(crews={crew: {"base": "AAA"}}, rosters={"C": "", crew: "F4 F5"})

    explanation = read(tables, delay="F4=125min").explain(plan(*LATE_F4, C="", **{crew: "F4 F5"}))

    assert crew_orders(explanation)[0].text.startswith(f"Tell {name} to report")
    assert explanation.causes[name][0] == f"Crew {crew} is on F4, which is late."


def test_the_opposite_of_a_change_of_crew_keeps_the_rostered_one_unless_it_is_sick():
    def opposites(name):
        instance, files = valid_plan(name)
        return {own.text: own for own in instance.reversals(files) if "crew" in own.text}

    (text, reversal), *others = opposites("reserve").items()

    assert (text, others) == ("F4 keeps crew C.", [])
    assert reversal.is_made(valid_plan("extension")[1])
    assert opposites("call_out") == {}
