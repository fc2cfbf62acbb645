"""Reading and writing the crew tables."""

import json
from dataclasses import replace
from datetime import UTC, datetime

import jsonschema
import pytest

import recovery
from domains.air.formats.tables.schema import json_schema
from domains.air.problem.crews.entities import Crew, Work
from domains.air.problem.crews.regulations import EASA
from domains.air.problem.zones import minutes_of
from tests.domains.air.schedules import converted, settings, tables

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
