"""What the chart of duties holds."""

from recovery.report.charts import Look
from recovery.report.shown_plan import ShownPlan
from tests.domains.air.crew_plans import plan, read, valid_plan


def duties(instance, files):
    return ShownPlan.checked(instance, "plan", files).atlas().charts[1]


def row(chart, name):
    def clock(time):
        return "{:02}:{:02}".format(*divmod(time % (24 * 60), 60))

    return {(b.look, b.label, clock(b.start), clock(b.end)) for b in chart.bars if b.row == name}


def test_a_duty_has_its_legs_its_margin_and_the_hotel_after_it():
    chart = duties(*valid_plan("deadhead"))

    assert row(chart, "R") == {
        (Look.STANDBY, "", "08:00", "18:00"),
        (Look.DUTY, "", "09:00", "13:15"),
        (Look.DEADHEAD, "DH F1", "10:00", "11:00"),
        (Look.CHANGED, "F3", "12:00", "13:00"),
        (Look.MARGIN, "1h left", "13:00", "14:00"),
        (Look.HOTEL, "hotel at CCC", "13:15", "23:15"),
    }
    assert {look for look, *_ in row(chart, "B")} == {Look.ABSENT, Look.ORIGINAL}


def test_an_extended_duty_comes_first_and_shows_its_excess():
    chart = duties(*valid_plan("extension"))

    assert next(iter(chart.rows)) == "C"
    assert (Look.EXCESS, "", "18:00", "18:35") in row(chart, "C")


def test_violations_are_marked_at_the_crew_or_among_the_flights_that_lack_one():
    chart = duties(read(sick="C"), plan(B=""))

    marks = [mark.places[0] for mark in chart.marks if mark.look == Look.VIOLATION]

    assert sorted(marks) == ["(short of crew)", "C", "C"]
