"""What sick, late and out of hours mean, by flag and by row, and the pins of crews."""

import pytest

import recovery
from domains.air.desk_forms import desk_forms
from domains.air.problem.facts import Absence
from tests.airlines import airline
from tests.domains.air.crewed_day import AS_ROSTERED, CREWS, TABLES, by_hand, crewed
from tests.domains.air.full_day import day
from tests.domains.air.schedules import converted, faults

DAY = "2025-01-10T"


def flags_of(words):
    """The incidents in a text such as `now 09:00 sick C1`."""
    flags = {}
    for flag, text in zip(words.split()[::2], words.split()[1::2], strict=True):
        flags.setdefault(flag, []).append(text)
    return flags


def read(words="", issued=None, **texts):
    return recovery.read(crewed(**texts), incidents=flags_of(words), issued=issued)


def periods(instance):
    def clock(time):
        return instance.problem.names.stamp(time)[11:16]

    absences = instance.problem.facts_of(Absence)
    return [f"{own.crew} {clock(own.start)}-{clock(own.end)}" for own in absences]


def issued(words, plan=None):
    """A plan with the record of these flags."""
    return read(words).annotate(plan or by_hand(AS_ROSTERED), None).plan


MEANINGS = [
    ("sick c1", "C1 07:00-23:00"),  # from its report, which is before the window opens
    ("now 09:30 sick C1", "C1 09:30-23:00"),
    ("sick C1,10:00-16:00", "C1 10:00-16:00"),
    ("sick C1,10:00", "C1 10:00-23:00"),
    ("now 09:30 sick C1,..16:00", "C1 09:30-16:00"),
    ("late-crew C1=45min", "C1 07:00-07:45"),
    ("now 12:00 late-crew C2=90min", "C2 12:00-14:30"),  # its report at 13:00 + 90
    ("now 13:10 late-crew C2=45min", "C2 13:00-13:45"),  # it has not shown up
    ("now 09:30 late-crew C1=45min", "C1 09:30-10:45"),  # on duty: ZZ2 at 10:00 + 45
    ("now 12:00 late-crew C2=13:20", "C2 12:00-13:20"),
    ("now 05:00 late-crew R1=2h", "R1 05:00-08:00"),  # its standby from 06:00
    ("now 14:10 late-crew C2=90min delay ZZ3=60min", "C2 13:00-14:30"),  # ZZ3 has not left
    ("now 09:30 out-of-hours C1", "C1 09:30-19:30"),  # 10 h of rest at OPO
    ("now 08:30 out-of-hours C1", "C1 08:30-19:15"),  # it lands at 09:00, + 15 min + 10 h
    ("now 08:30 out-of-hours C1 delay ZZ1=20min", "C1 08:30-19:35"),
    ("now 11:30 out-of-hours C1", "C1 11:30-23:30"),  # just released: 12 h at its base
    ("now 09:30 out-of-hours C2", "C2 13:00-01:00"),  # from its next report
    ("out-of-hours C2,16:30", "C2 16:30-02:30"),  # it cannot take ZZ4, and so rests at OPO
]


@pytest.mark.parametrize(("words", "period"), MEANINGS)
def test_a_flag_becomes_a_period_that_later_rounds_keep(words, period):
    first = read(words)
    assert periods(first) == [period]
    texts = list(map(str, first.situation.notices))
    again = flags_of(words) | {"now": "17:30"}
    for flags in {"now": "17:30"}, again:
        later = recovery.read(crewed(), incidents=flags, issued=issued(words))
        assert periods(later) == [period]
        assert list(map(str, later.situation.notices)) == texts
        assert not later.situation.news


@pytest.mark.parametrize(
    ("row", "period"),
    [
        ("sick,C1,,,", "C1 07:00-23:00"),
        (f"sick,c1,{DAY}10:00Z,{DAY}16:00Z,", "C1 10:00-16:00"),
        ("late crew,C2,,,45", "C2 08:00-13:45"),
        (f"late_crew,C2,,{DAY}13:20Z,", "C2 08:00-13:20"),
        (f"out of hours,C2,{DAY}16:30Z,,", "C2 16:30-02:30"),
    ],
)
def test_a_row_means_the_same_and_survives_conversion(row, period, tmp_path):
    instance = read(disruptions=f"kind,crew,start,end,delay,flight\n{row}\ndelay,,,,5,ZZ6\n")
    assert periods(instance) == [period]
    assert [own.id for own in instance.situation.notices if own.flag == "delay"] == ["F2"]
    copy = converted(instance, "json", tmp_path / "day.json")
    assert list(map(str, copy.situation.notices)) == list(map(str, instance.situation.notices))


def test_a_time_is_on_the_clock_of_where_the_crew_is():
    texts = {"crews": "crew,base\nC1,LIS\n", "rosters": "crew,flight\nC1,ZZ1\nC1,ZZ2\nC1,ZZ3\n"}
    instance = recovery.read(day(**texts), incidents={"sick": "C1,11:30-16:00"})
    [notice] = instance.situation.notices
    assert notice.text == f"C1,{DAY}11:30+01:00..{DAY}16:00+01:00"  # on its way to MAD


def test_a_name_may_hold_a_comma():
    texts = {name: TABLES[name].replace("C2", '"Sá, Ana"') for name in ("crews", "rosters")}
    flags = {"late-crew": "sá,ana=20min", "pin": "ZZ4=16:10,crew=Sá, Ana,aircraft=CS-AAA"}
    instance = recovery.read(crewed(**texts), incidents=flags)
    assert [fact.crew for fact in instance.problem.facts] == ["Sá, Ana"] * 2


def test_more_lateness_counts_from_the_same_report():
    late = by_hand(AS_ROSTERED, TABLES["flights"].replace("14:00Z,15:00Z", "14:20Z,15:20Z"))
    first = issued("now 12:00 late-crew C2=20min", late)
    second = read("now 13:10 late-crew C2=30min", first)
    assert periods(second) == ["C2 12:00-13:30"]
    assert "replaces I1" in second.situation.news[0]
    assert periods(read("now 13:10 sick C2", first)) == ["C2 13:10-23:00"]
    assert periods(read("now 13:10 lift I1", first)) == []


def test_a_crew_that_an_issued_plan_has_on_duty_is_late_for_its_flight():
    assert periods(read("now 13:20 late-crew C2=45min", issued("now 13:10"))) == ["C2 13:20-14:45"]


@pytest.mark.parametrize(
    ("words", "note"),
    [
        ("now 10:30 sick C1,09:30-12:00", f"C1 is taken to have left on ZZ2 at {DAY}10:00Z"),
        ("now 08:05 late-crew C1=45min", "C1 is taken to have left on ZZ1"),
        ("now 15:00 sick C1,12:00-13:00", f"C1 is sick only until {DAY}13:00Z, which is past"),
    ],
)
def test_a_note_says_when_news_comes_too_late(words, note):
    assert [own for own in read(words).notes if own.startswith(note)]


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        ("sick C11", 'there is no crew "C11". Did you mean "C1"?'),
        ("pin ZZ1,crew=R11", 'Did you mean "R1"?'),
        ("sick C1=2h", 'write it as "C7"'),
        ("sick C1,soon", "is not a period"),
        ("sick C1,2025-01-11T10:00Z", "after the window ends"),
        ("sick C1,2025-01-08T10:00Z..12:00", "it is over before"),
        ("late-crew C1", 'write it as "C7=45min"'),
        ("late-crew C1,10:45", 'write it as "C7=45min"'),
        ("late-crew C1=45", "has no unit"),
        ("late-crew C1=9999h", "Report the crew sick instead"),
        ("now 12:00 late-crew C1=45min", "C1 has no further duty to be late for"),
        ("now 10:05 late-crew C1=45min", "If ZZ2 has not left, add its --delay"),
        ("now 12:00 late-crew C2=11:00", "Give a later time"),
        ("pin ZZ1,crew=", "cannot be read"),
        ("pin ZZ1,crew=C1,crew=R1", "a pin of its own"),
        ("pin ZZ1,crew=C1,cancelled", "has no crew"),
        ("now 08:30 pin ZZ1,crew=R1", "the past: ZZ1 has left, and R1 did not operate it"),
        ("cancel ZZ3 pin ZZ3,crew=R1", "the disruption that cancels ZZ3"),
        ("pin ZZ3,crew=C3", "C3, which is not qualified for the A320"),
        ("pin ZZ3,crew=OFF", "no duty and no standby"),
        ("pin ZZ3,crew=C1 pin ZZ3,crew=R1", '"ZZ3,crew=C1", since ZZ3 takes 1 crew of the rank'),
        ("sick C2 pin ZZ3,crew=C2", "the news that C2 is sick from"),
        ("sick C2,14:30-15:30 pin ZZ3=14:00,crew=C2", "the news that C2 is sick from"),
        ("now 13:00 pin ZZ3=14:30,crew=R1", f"the earliest report of R1, at {DAY}14:00Z"),
        ("now 14:10 pin ZZ5=14:30,crew=C2", "not qualified for the ATR72"),
        ("pin ZZ3=14:00,crew=R1 pin ZZ5=14:30,crew=R1", "R1 cannot fly both at once"),
    ],
)
def test_what_cannot_be_is_refused(words, fault):
    assert fault in faults(crewed(), **flags_of(words))[0]


@pytest.mark.parametrize(
    "words",
    [
        "now 08:30 pin ZZ1,crew=C1",
        "sick C2,14:30-15:30 pin ZZ3,crew=C2",  # ZZ3 can wait
        "sick C2,15:00-15:30 pin ZZ3=14:00,crew=C2",
        "pin ZZ3,crew=R1 pin ZZ5=14:30,crew=R1",
    ],
)
def test_a_pin_that_may_be_kept_is_taken(words):
    assert read(words).problem.pins


@pytest.mark.parametrize(
    ("pin", "kept"),
    [("ZZ3,crew=C1", []), ("ZZ3,cancelled", []), ("ZZ3=14:10", ["P1"]), ("ZZ3,crew=F1", ["P1"])],
)
def test_a_pin_replaces_the_one_for_the_same_place(pin, kept):
    crews = CREWS.replace("standby_end", "standby_end,rank") + "F1,LIS,,,,cabin\n"
    rosters = TABLES["rosters"] + "F1,ZZ1\nF1,ZZ2\nF1,ZZ3\nF1,ZZ4\n"
    first = read("pin ZZ3,crew=R1", crews=crews, rosters=rosters)
    plan = first.annotate(by_hand(), None).plan
    second = read(f"now 09:00 pin {pin}", plan, crews=crews, rosters=rosters)
    assert [own.id for own in second.situation.pins] == [*kept, "P2"]


@pytest.mark.parametrize("words", ["sick C1", "late-crew C1=5min", "pin 1,crew=C1"])
def test_a_schedule_without_crews_takes_no_news_of_them(words):
    source = airline("1 AAA BBB 12:00 13:00 a")
    assert "the schedule has no crews. Add the tables" in faults(source, **flags_of(words))[0]


def test_a_row_is_named_with_its_fault():
    [fault] = faults(day(disruptions="kind,crew\nsick,C1\n"))
    assert "line 2" in fault
    assert "the schedule has no crews" in fault
    misspelt, vague = faults(crewed(disruptions="kind,crew\nsick,C11\nlate_crew,C1\n"))
    assert 'Did you mean "C1"' in misspelt
    assert "does not say how late" in vague


def test_the_desk_has_forms_for_crews_only_where_there_are_some():
    forms, names, *_ = desk_forms(read())
    assert {"sick", "late-crew", "out-of-hours"} <= {form.flag for form in forms}
    assert names["crew"] == ["C1", "C2", "C3", "R1", "OFF"]
    assert not any("crew" in form.title for form in desk_forms(recovery.read(day())).forms)
