"""Reading and writing the crew tables."""

import json
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from itertools import cycle, product

import jsonschema
import pytest

import recovery
from domains.air.formats.airline.schema import json_schema
from domains.air.problem.crews.entities import Crew, Work
from domains.air.problem.crews.regulations import EASA, FAA
from domains.air.problem.crews.rules import Band, CrewRules, Total
from domains.air.problem.zones import minutes_of
from recovery.text.errors import InputError
from tests.domains.air.schedules import JUNK, converted, faults, settings, tables
from tests.inputs import run

CREWS = "crew,base\nC1,CDG\n"
ROSTERS = "crew,flight\nC1,AF1234\nC1,AF1235\nC1,AF7700\nC1,AF7701\n"
FLEET = "aircraft,model,family,seats,airport\nF-GKXA,A320,Airbus,174,\nF-GKXB,A321,Airbus,200,CDG\n"
PARTNER = "flight,origin,destination,departure,arrival,price,seats\n"
PARTNER += "BA1,CDG,LHR,2025-03-10T17:00Z,2025-03-10T18:15Z,90,5\n"
HOUR, DAY = 60, 1440


def crewed(**texts):
    """C1 flies the whole day, from 07:00Z to 14:45Z. In Paris it reports at 07:00."""
    return tables(**{"aircraft": FLEET, "crews": CREWS, "rosters": ROSTERS} | texts)


def crewing(**texts):
    return recovery.read(crewed(**texts)).problem.crewing


def limits(*rows):
    return "\n".join(["rule,value,start,end,period", *rows])


def utc(day, hour, minute=0):
    return minutes_of(datetime(2025, 3, day, hour, minute, tzinfo=UTC))


FULL = crewed(
    settings=settings(time_zone="UTC", crew_rules="Our FTL.csv"),
    crews="crew,base,rank,types,persons,standby_start,standby_end,next_report\n"
    "C1,CDG,captain,A320 + A321,,,,2025-03-11 09:00\n"
    "K1,CDG,cabin,Airbus,4,,,\n"
    "R1,CDG,captain,,,06:00,14:00,\n",
    rosters="crew,flight,role\nC1,AF1234 + AF1235 + AF7700 + AF7701,\nC1,BA1,DH\n"
    "K1,AF1234 + AF1235 + AF7700 + AF7701,operate\n",
    partners=PARTNER,
    crew_needs="model,rank,crews\nAirbus,captain,1\nAirbus,cabin,1\nA321,cabin,2\n",
    crew_history="crew,start,end,flying_time,duty_time\n"
    "C1,2025-03-09 06:00,2025-03-09 15:30,6:15,\n"
    "C1,2025-03-04 00:00,2025-03-09 00:00,20:00,30:00\n",
    our_ftl=limits("based_on,easa", "rest_away,11:00", "flying,9:00,06:00,13:29"),
    costs="cost,amount\ndeadhead,120\n",
)


def test_names_bases_and_rosters_are_enough():
    instance = recovery.read(crewed(rosters="crew,flight\n" + "\n".join(ROSTERS.split()[:0:-1])))

    problem = instance.problem
    assert problem.crewing.crews == {"C1": Crew("C1", "CDG")}
    labels = [problem.names.label(leg.key) for leg in problem.crewing.rosters["C1"]]
    assert labels == ["AF1234", "AF1235", "AF7700", "AF7701"]
    assert problem.crewing.rules == EASA
    assert any('held to the rules "easa"' in note for note in instance.notes)
    assert (list(instance.flaws), instance.ignored) == ([], [])


def test_every_column_is_read():
    problem = recovery.read(FULL).problem

    crews = problem.crewing.crews
    history = (
        Work(utc(4, 0), utc(9, 0), 1800, 1800, 1200, is_sum=True),
        Work(utc(9, 6), utc(9, 15, 30), 570, 570, 375),
    )
    types = frozenset({"A320", "A321"})
    assert crews["C1"] == Crew("C1", "CDG", "captain", types, 1, None, history, utc(11, 9))
    assert crews["K1"] == Crew("K1", "CDG", "cabin", frozenset({"Airbus"}), 4)
    assert crews["R1"].standby == (utc(10, 6), utc(10, 14))
    assert [leg.is_deadhead for leg in problem.crewing.rosters["C1"]] == [False] * 4 + [True]
    assert problem.crewing.complements == {
        "A320": {"captain": 1, "cabin": 1},
        "A321": {"captain": 1, "cabin": 2},
    }
    assert problem.prices.deadhead == 120


@pytest.mark.parametrize("source", [crewed(), FULL], ids=["least", "full"])
@pytest.mark.parametrize(("form", "name"), [("csv", "day"), ("xlsx", "d.xlsx"), ("json", "d.json")])
def test_a_conversion_means_the_same(source, form, name, tmp_path):
    instance = recovery.read(source)

    copy = converted(instance, form, tmp_path / name)

    before, after = instance.problem.crewing, copy.problem.crewing
    assert replace(after, rules=replace(after.rules, name=before.rules.name)) == before
    assert (after.zones, copy.problem.prices) == (before.zones, instance.problem.prices)
    assert not copy.ignored
    if form == "json":
        jsonschema.validate(json.loads((tmp_path / name).read_text()), json_schema())


def test_a_roadef_folder_refuses_crews(tmp_path):
    with pytest.raises(InputError, match="no crews"):
        recovery.read(crewed()).converted("roadef", tmp_path)


def test_a_folders_old_crews_are_not_taken_for_those_of_a_schedule_converted_into_it(tmp_path):
    converted(recovery.read(crewed()), "csv", tmp_path)

    assert converted(recovery.read(tables()), "csv", tmp_path).problem.crewing is None


def test_a_schedule_without_crews_is_written_without_a_word_of_them(tmp_path):
    converted(recovery.read(tables()), "json", tmp_path / "day.json")

    assert "crew" not in (tmp_path / "day.json").read_text()


def test_headings_and_values_are_read_as_people_type_them():
    typed = crewing(
        crews="Crew list\nCrew ID;Home Base;Position;Qualifications\n"
        " C1 ;cdg;Captain;a320/a321\nC2;CDG;CAPTAIN;Airbus B787\nC3;CDG;captain;all\n",
        rosters="Crew ID,Flight No,Flight Date,From,Role\nc 1,af 1234,10 Mar 2025,cdg,OP\n"
        "c2,AF1234,,,Positioning\nC3,AF1234,,,D/H\n",
    )

    assert [(own.id, own.base, own.rank, sorted(own.types)) for own in typed.crews.values()] == [
        ("C1", "CDG", "Captain", ["A320", "A321"]),
        ("C2", "CDG", "Captain", ["Airbus"]),
        ("C3", "CDG", "Captain", []),
    ]
    assert [roster[0].is_deadhead for roster in typed.rosters.values()] == [False, True, True]


@pytest.mark.parametrize(
    ("column", "text"),
    [
        *(("flying_time", text) for text in ("5:30", "05:30:00", "5h30", "5.5h", "330 min")),
        *(("Block Minutes", "330"), ("flying_hours", "5.5"), ("flying_hours", "5:30")),
    ],
)
def test_a_duration_has_many_spellings(column, text):
    history = f"crew,start,end,{column}\nC1,2025-03-09T06:00Z,2025-03-09T14:00Z,{text}\n"

    assert crewing(crew_history=history).crews["C1"].history[0].flying == 330


def test_a_standby_is_on_the_clock_of_the_base_and_may_last_the_night():
    reserves = "crew,base,standby_start,standby_end\nC1,CDG,,\nR1,CDG,22:00,06:00\n"

    assert crewing(crews=reserves).crews["R1"].standby == (utc(10, 21), utc(11, 5))


@pytest.mark.parametrize(
    ("texts", "zone"),
    [
        ({"settings": settings(time_zone="UTC")}, "Europe/Paris"),
        ({"airports": "airport,time_zone\nCDG,Europe/Rome\n"}, "Europe/Rome"),
        ({"airports": "airport,time_zone,local_time_zone\nCDG,UTC,+02:00\n"}, "UTC+02:00"),
    ],
)
def test_crews_live_by_local_time(texts, zone):
    assert str(crewing(**texts).zones["CDG"]) == zone


def test_the_rules_are_those_of_the_faa_if_most_airports_are_in_the_us():
    flights = "flight,origin,destination,departure,arrival,aircraft,passengers\n"
    flights += "WN1,MDW,STL,2025-03-10 08:00,2025-03-10 09:05,F-GKXA,100\n"
    american = {
        "flights": flights,
        "crews": "crew,base\nC1,MDW\n",
        "rosters": "crew,flight\nC1,WN1\n",
    }

    assert crewing(**american).rules == FAA
    assert crewing(**american, settings=settings(crew_rules="EASA")).rules == EASA


@pytest.mark.parametrize(
    ("texts", "reason", "ignored"),
    [
        ({}, "considered.", []),
        ({"crews": "name,phone\nAda,1\n"}, 'no table "rosters"', ['the table "crews"']),
        ({"roster": "x\n", "crew": "x\n"}, "considered.", ['the tables "roster" and "crew"']),
        (
            {"crews": "x\n", "rosters": "x\n", "settings": settings(crew_rules="none")},
            'is "none"',
            ['the tables "crews" and "rosters"'],
        ),
    ],
)
def test_a_note_says_why_crews_were_not_considered(texts, reason, ignored):
    instance = recovery.read(tables(**texts))

    (note,) = (note for note in instance.notes if note.startswith("Crews were not considered"))
    assert (reason in note, instance.ignored, instance.problem.crewing) == (True, ignored, None)


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        ({"crews": "crew,base,types\nC1,CDG,A320 + A312\n"}, 'type "A312"'),
        ({"settings": settings(time_zone="UTC")}, "such as Europe/Paris at CDG"),
        ({"rosters": "crew,flight\n"}, "No crew is rostered on the A320"),
        ({"crew_rules": limits("based_on,faa")}, 'rules in the table "crew_rules"'),
        ({"crew_limits": limits("duty_period,19:00")}, '"longest_duty" of 18:00'),
        (
            {
                "crews": "crew,base,standby_start,standby_end\nC1,CDG,,\n"
                "R1,CDG,2025-10-03 06:00,14:00\n"
            },
            "The standby of R1 is on none",
        ),
    ],
)
def test_what_may_be_a_slip_gets_a_note(texts, words):
    assert words in " ".join(recovery.read(crewed(**texts)).notes)


def test_an_own_table_can_say_every_rule():
    table = limits(
        "duty_period,12:00 + 12:00 + 11:30,06:00",
        "duty_period,10h,18:00",
        "flying,8:00",
        "flying,9:00,0800,0959",
        "total_duty,55:00,,,7 days",
        "total_flying,90h,,,672:00",
        *("sectors,6", "rest_at_base,13:00", "rest_away,11:00", "rest_matches_duty,yes"),
        *("extension,1:00", "longest_duty,16:00", "report,45", "debrief,0:20", "connection,35"),
        *("same_aircraft_connection,10min", "callout,1:30", "early_call,0"),
    )

    day = (720, 720, 690)
    bands = Band(360, day, 480), Band(480, day, 540), Band(600, day, 480), Band(1080, (600,), 480)
    totals = Total("duty", 7 * DAY, 55 * HOUR), Total("flying", 28 * DAY, 90 * HOUR)
    assert crewing(crew_limits=table).rules == CrewRules(
        "crew_limits", bands, totals, 6, 780, 660, True, 60, 960, 45, 20, 35, 10, 90, 0
    )


@pytest.mark.parametrize("rules", [EASA, FAA], ids=["easa", "faa"])
def test_a_table_that_changes_nothing_has_the_rules_that_it_is_based_on(rules):
    own = crewing(crew_limits=limits(f"based_on,{rules.name}")).rules

    assert own == replace(rules, name="crew_limits")


def test_an_own_table_changes_only_what_it_names():
    changes = "duty_period,10:30,22:00,03:59", "total_duty,unlimited,,,14 days"

    rules = crewing(crew_limits=limits("based_on,easa", *changes)).rules

    # EASA has 11:00 from 17:00 to 04:59.
    minutes = [22 * HOUR - 1, 22 * HOUR, 4 * HOUR - 1, 4 * HOUR]
    assert [rules.band(minute).duty_period(1) for minute in minutes] == [660, 630, 630, 660]
    assert rules.totals == (EASA.totals[0], *EASA.totals[2:])


def history(*rows):
    return {"crew_history": "\n".join(["crew,start,end,flying_time,duty_time", *rows])}


def own_rules(*rows):
    return {"crew_limits": limits("based_on,easa", *rows)}


RESERVE = "crew,base,standby_start,standby_end\nC1,CDG,"
RANKS = "crew,base,rank\n" + "".join(f"C{n},CDG,rank {n}\n" for n in range(1, 10))
FAULTS = [
    ({"crews": CREWS + "c1,NCE\n"}, 'crews.csv, line 3, field "crew"', "earlier row"),
    ({"crews": "crew,base\nC1,CGD\n"}, 'line 2, field "base"', 'Did you mean "CDG"'),
    ({"crews": "crew,base,types\nC1,CDG,A302\n"}, 'field "types"', 'Did you mean "A320"'),
    ({"crews": "crew,base,persons\nC1,CDG,0\n"}, 'field "persons"', "from 1 to 50"),
    ({"crews": RANKS}, 'line 10, field "rank"', "8 ranks"),
    ({"crews": RESERVE + "06:00,\n"}, 'field "standby_end"', "empty"),
    ({"crews": RESERVE + "09:00,2025-03-10 06:00\n"}, 'field "standby_end"', "before the start"),
    ({"crews": "crew,base,next_report\nC1,CDG,06:00\n"}, 'field "next_report"', "no date"),
    ({"crews": "crew,base\n"}, '"crews" has no rows', "Add one"),
    ({"rosters": ROSTERS + "C2,AF1234\n"}, 'rosters.csv, line 6, field "crew"', 'no crew "C2"'),
    ({"rosters": ROSTERS.replace("1235", "1253")}, 'line 3, field "flight"', 'mean "AF1235"'),
    ({"rosters": ROSTERS + "C1,AF1234\n"}, "line 6", "row 2 has C1 on this flight too"),
    ({"rosters": "crew,flight\nC1,AF1234\nC1,AF7700\n"}, "line 3", "(row 2) at LHR. Add"),
    ({"rosters": "crew,flight,role\nC1,AF1234,pilot\n"}, 'field "role"', "deadhead"),
    ({"rosters": ROSTERS + "C1,BA1\n", "partners": PARTNER}, "line 6", "partner's flight"),
    (
        {
            "rosters": "crew,flight,role\nC1,AF1235,\nC1,BA1,DH\n",
            "partners": PARTNER.replace("T17", "T10").replace("T18", "T11"),
        },
        "line 3",
        "BA1 leaves 15 min before C1 lands from AF1235",
    ),
    ({"crew_needs": "model,crews\nB737,1\n"}, 'line 2, field "model"', "no model or family"),
    ({"crew_needs": "model,rank,crews\nA320,cabin,1\n"}, 'field "rank"', 'no rank "cabin"'),
    ({"crew_needs": "model,crews\nA320,1\na320,2\n"}, "line 3", "Keep one"),
    (history("C1,2025-03-09T06:00Z,2025-03-09T14:00Z,5"), '"flying_time"', "has no unit"),
    (history("C1,2025-03-09T06:00Z,2025-03-09T14:00Z"), '"flying_time"', "empty"),
    (history("C1,2025-03-09T06:00Z,2025-03-09T14:00Z,9:00"), "line 2", "9:00 hours of flying in 8"),
    (history("C1,2025-03-02T06:00Z,2025-03-09T14:00Z,9:00"), '"end"', 'give their "duty_time"'),
    (history("C1,2025-03-02,2025-03-09T14:00Z,9:00,20:00"), '"start"', "no time of day"),
    (history("C1,2025-03-10T05:00Z,2025-03-10T09:00Z,0"), '"end"', "after C1 leaves on AF1234"),
    (
        history(*(f"C1,2025-03-0{day}T00:00Z,2025-03-09T00:00Z,9:00,20:00" for day in (1, 3))),
        "line 3",
        "overlaps row 2",
    ),
    ({"settings": settings(crew_rules="icao")}, "settings.csv, line 2", 'no table "icao"'),
    ({"settings": settings(crew_rules="flights")}, "settings.csv, line 2", "holds no rules"),
    ({"settings": settings(rules="challenge")}, "settings.csv, line 2", "no crews"),
    ({"settings": settings(end="2025-03-17T00:00Z")}, "lasts 161 hours", "may last 144"),
    ({"crew_limits": limits("rest_away,11:00")}, "for a report at 00:00", '"based_on"'),
    ({"crew_limits": limits("duty_period,9:00,06:00,05:00")}, "for a report at 05:01", "Add"),
    (own_rules("rest_away,11"), 'crew_limits.csv, line 3, field "value"', "has no unit"),
    (own_rules("report,45:00"), 'field "value"', "0:00 to 6:00 hours"),
    (own_rules("rest_awy,11:00"), 'field "rule"', 'Did you mean "rest_away"'),
    (own_rules("rest_away,11:00", "rest_away,12:00"), "line 4", "row 3 gives this limit too"),
    (own_rules("rest_away,11:00,06:00"), 'field "start"', "no use for it"),
    (own_rules("total_duty,60:00"), 'field "period"', "empty"),
    (own_rules("duty_period,9:00,06:00"), 'field "end"', "last report time"),
    (own_rules("duty_period,9:00 10:00"), 'field "value"', "rises with the sectors"),
    (own_rules("duty_period," + " + ".join(["9:00"] * 17)), 'field "value"', "over 16"),
    (own_rules("flying,8:00,06:00,12:00", "flying,7:00,11:00,13:00"), "line 3", "row 4 begins"),
    ({"crew_histroy": "x\n"}, '"crew_histroy" is unknown', 'Call it "crew_history"'),
    (
        {"aircraft": FLEET.replace("174", "x"), "crews": "crew,base,types\nC1,CDG,A320\n"},
        "seats",
        "",
    ),
]


@pytest.mark.parametrize(("texts", "place", "words"), FAULTS, ids=[own[2] for own in FAULTS])
def test_a_fault_is_named_once_with_its_place_and_its_fix(texts, place, words):
    (fault,) = faults(crewed(**texts))

    assert place in fault and words in fault


@pytest.mark.parametrize(
    "texts", [{"rosters": ROSTERS}, {"crews": CREWS, "rosters": "name,week\nAda,11\n"}]
)
def test_tables_that_were_meant_for_something_else_can_be_left_out(texts):
    assert 'give the setting "crew_rules" the value "none"' in faults(tables(**texts))[-1]


@pytest.mark.parametrize("table", ["crews", "rosters", "crew_needs", "crew_history", "our_ftl"])
def test_junk_in_any_cell_is_read_or_refused(table):
    heading, *rows = FULL[f"{table}.csv"].splitlines()
    junk = cycle(JUNK)
    for place, _ in product(range(heading.count(",") + 1), range(6)):
        last = rows[-1].split(",") + [""] * place
        last[place] = next(junk)
        text = "\n".join([heading, *rows[:-1], ",".join(last)])
        with suppress(InputError):
            recovery.read(FULL | {f"{table}.csv": text})


# C1 reports at 06:00Z, lands for the last time at 14:45Z, and flies 75 + 75 + 90 + 90 = 330 min.
FLAWS = [
    # 8:45 against 6:00. The third sector is over too, but is not listed.
    (
        own_rules("duty_period,6:00"),
        "rosters.csv, line 5: As rostered, in its duty from 2025-03-10T07:00+01:00 C1 reaches 8:45 "
        "of flight duty period with AF7701: 165 min over the limit of 6:00.",
    ),
    (own_rules("flying,5:00"), "5:30 of flying time with AF7701: 30 min over the limit of 5:00"),
    (own_rules("longest_duty,8:30"), "9:00 of duty with AF7701: 30 min over"),  # 15 min to debrief
    (own_rules("sectors,3"), "4 sectors with AF7701: 1 over the limit of 3"),
    (
        own_rules("same_aircraft_connection,50") | {"rosters": ROSTERS[: ROSTERS.index("C1,AF77")]},
        "connection of 45 min to AF1235, and needs 50: 5 min too few",
    ),
    # From 20:00Z to 06:00Z, at base.
    (
        history("C1,2025-03-09T12:00Z,2025-03-09T20:00Z,5:00"),
        "rest of 10:00 before AF1234, and needs 12:00: 120 min too few",
    ),
    # 52 + 9 hours.
    (
        history("C1,2025-03-04T00:00Z,2025-03-09T00:00Z,20:00,52:00"),
        "61:00 of duty in 7 days with AF7701: 60 min over the limit of 60:00",
    ),
    (history("C1,2025-02-10T00:00Z,2025-03-09T00:00Z,50:00,80:00"), "so split a long one"),
    ({"rosters": ROSTERS[: ROSTERS.index("C1,AF7701")]}, "AF7701 needs 1 crew, and has 0"),
    (
        {"crews": "crew,base,types\nC1,CDG,A321\n"},
        "C1 operates AF1234, but is not qualified for the A320",
    ),
    # 100 passengers and 3 persons, in 101 seats.
    (
        {
            "aircraft": FLEET.replace("174", "101"),
            "crews": "crew,base,persons\nC1,CDG,\nK1,CDG,3\n",
            "rosters": ROSTERS.replace("flight", "flight,role") + "K1,AF1234,DH\n",
        },
        "K1 deadheads on AF1234, where the bookings leave no seat for 2 persons",
    ),
]


@pytest.mark.parametrize(("texts", "words"), FLAWS, ids=range(len(FLAWS)))
def test_a_breach_of_the_published_rosters_is_a_flaw_with_a_note(texts, words):
    instance = recovery.read(crewed(**texts))

    naming = [flaw for flaw in instance.flaws if words in str(flaw)]
    assert naming == [instance.flaws[0]]
    assert any(note.startswith(naming[0].problem) for note in instance.notes)


def test_validate_lists_every_breach(tmp_path):
    for name, text in crewed(**own_rules("duty_period,6:00", "sectors,2")).items():
        (tmp_path / name).write_text(text)

    answer = run("validate", tmp_path)

    assert answer.exit_code == 1
    assert "165 min over" in answer.stdout and "has 2 flaws" in answer.stdout
