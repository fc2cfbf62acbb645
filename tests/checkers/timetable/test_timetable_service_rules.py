"""For each clause of the page on blockages, a plan that breaks only it, and one that keeps it."""

from typing import NamedTuple

import pytest

from tests.checkers.services import (
    BACK,
    BACK_FROM_1,
    DOWN,
    TURNED,
    UP,
    cancelled,
    closure,
    entry,
    incident,
    railway,
    round_trip,
    verdict,
)


class Case(NamedTuple):
    rule: str
    words: str
    """What a message must say."""
    timetable: dict
    entries: tuple | list = ()
    issued: tuple | list | None = None


def up(way, **keys):
    return entry("Up", way, **keys)


def pinned(kind, **keys):
    return {"pins": [{"type": kind, "train": "Up", **keys}]}


def spare(station, **keys):
    return {"spares": [{"name": "Spare", "station": station, **keys}]}


def observed(name, station, time):
    return {"observations": [{"train": name, "station": station, "time": time}]}


def split(**keys):
    """Up splits at E into Back and Rear."""
    rear = entry("Rear", "E -09:30/1, D 09:40-")
    coupling = {"from": ["Up"], "to": ["Back", "Rear"], "min_time": "5min"}
    return railway(up(UP), entry("Back", BACK_FROM_1), rear, couplings=[coupling], **keys)


YARDS = {name: {"sidings": 1} for name in "BCD"}
TO_B, TO_C = up("A -08:00, B 08:10-"), up("A -08:00, B 08:10-08:12, C 08:22-")
TO_D = up("A -08:00, B 08:10-08:12, C 08:22-08:24, D 08:34-")
FROM_C = up("C -08:24, D 08:34-08:36, E 08:46-", vehicle="Spare")
FROM_D = entry("Up 2", "D -08:36, E 08:46-", part_of="Up", vehicle="Spare")
SKIPPING = up(UP.replace("C 08:22-08:24", "C 08:24-08:24 skipped"))
EMPTY = entry("Empty", "A -06:00, B 06:10, C 06:20, D 06:30, E 06:40-", like="Up", vehicle="Spare")
BY_EMPTY = entry("Down", DOWN, formed_by="Empty", shunted=True)
BACK_SHUNTED = entry("Back", BACK, formed_by="Up", shunted=True)
BACK_OWN = entry("Back", BACK_FROM_1, own_vehicle=True)
SHUNTED_AT_B = (*TURNED[:3], TURNED[3] | {"shunted": True})
MEETING = {"from": "Up", "to": "Down", "station": "C"}
NO_UP = incident("cancelled", train="Up")
BACK_LATE = incident("late", train="Back", station="E", delay=0)
TRAPPED = {"now": "08:15", "incidents": [closure("CD", tracks=["1"], **{"from": "08:15"})]}
TRAPPED_A_WHILE = {"now": "08:15", "incidents": [closure("CD", tracks=["1"], until="08:01")]}
TRAPPED_A_WHILE["incidents"].append(closure("CD", tracks=["1"], until="10:00", **{"from": "08:15"}))
PASSING_C = up(UP.replace("08:22-08:24", "08:22"))
NEXT = "A -08:30, B 08:40-08:42, C 08:52-"
TRAPPED_AT_B = {"now": "08:05", "incidents": [closure("DE")]}
FAILED_UP = incident("breakdown", train="Up", station="A", duration="30min")
FAILED_AT_C = FAILED_UP | {"station": "C"}
FIXED = railway() | {"costs": "balanced"}

BROKEN = {
    "an end where no train turns": Case(
        "part", "Up ends at C at 08:22, but no train can turn", railway(stations=YARDS), [TO_C]
    ),
    "a start where no train turns": Case(
        "part", "starts from C at 08:24", railway(**spare("C")), [FROM_C]
    ),
    "an end at a pass": Case(
        "part",
        "no planned stop",
        railway(up(UP.replace("08:10-08:12", "08:10")), stations=YARDS),
        [TO_B],
    ),
    "parts that touch": Case(
        "part",
        "need a run between",
        railway(**spare("D")),
        [TO_D, FROM_D | {"calls": entry("", "D -08:36/2, E 08:46-")["calls"]}],
    ),
    "a later part with the name": Case(
        "part",
        "only the first part",
        railway(**spare("D"), stations=YARDS),
        [TO_B | {"name": "Up 2", "part_of": "Up"}, up("D -08:36, E 08:46-", vehicle="Spare")],
    ),
    "a part of a cancelled train": Case(
        "part", "listed as cancelled", railway(**spare("D")), [cancelled("Up"), FROM_D]
    ),
    "a trapped train beyond where it can turn": Case(
        "part",
        "ends at C",
        railway(**TRAPPED | {"now": "08:05"}, stations=YARDS),
        [TO_C],
    ),
    "a train that has not started is not trapped": Case(
        "part",
        "ends at C",
        railway(**TRAPPED | {"now": "07:00"}, stations=YARDS | {"B": {"can_turn": False}}),
        [TO_C],
    ),
    "a closure that is over traps nothing": Case(
        "part",
        "ends at C",
        railway(
            now="08:15", incidents=[closure("DE", until="08:15", tracks=["1"])], stations=YARDS
        ),
        [TO_C],
    ),
    "a split that is cancelled": Case(
        "coupling", "train Back is cancelled", split(), [cancelled("Back")]
    ),
    "a part of an unknown train": Case(
        "trains", "Train X is not", railway(**spare("D")), [FROM_D | {"part_of": "X"}]
    ),
    "an empty run with a train's name": Case(
        "trains", "another name", railway(**spare("A")), [EMPTY | {"name": "Down"}]
    ),
    "calls that are no stretch": Case(
        "calls", "is at D, not C", railway(), [up("B -08:12, D 08:34-")]
    ),
    "a departure from a part's end": Case(
        "calls", 'not have the key "departure"', railway(), [up("A -08:00, B 08:10-08:12")]
    ),
    "a part of a train that an incident cancels": Case(
        "cancellation",
        "an incident has cancelled",
        railway(incidents=[NO_UP], **spare("D")),
        [cancelled("Up"), FROM_D],
    ),
    "a skipped end": Case(
        "skip", "starts or ends", railway(), [up(UP.replace("08:46-", "08:46- skipped"))]
    ),
    "a skipped pass": Case(
        "skip", "no planned stop", railway(up(UP.replace("08:22-08:24", "08:24"))), [SKIPPING]
    ),
    "standing at a skipped stop": Case(
        "skip", "must not stand", railway(), [up(UP.replace("08:24", "08:24 skipped"))]
    ),
    "skipping a connection": Case(
        "skip", "a connection", railway(connections=[MEETING]), [SKIPPING]
    ),
    "skipping a pinned stop": Case(
        "skip", "a pin", railway(**pinned("platform", station="C", platform="1")), [SKIPPING]
    ),
    "skipping a breakdown": Case(
        "skip",
        "a breakdown",
        railway(incidents=[incident("breakdown", train="Up", station="C", duration="1min")]),
        [SKIPPING],
    ),
    "gaining more than half a run": Case(
        "min_run",
        "at least 5min",
        railway(defaults={"skip_gain": "9min"}),
        [up("A -08:00, B 08:10-08:12, C 08:30-08:30 skipped, D 08:34:59-08:37, E 08:47-")],
    ),
    "an empty run like no train": Case(
        "empty_run", "not in the timetable", railway(**spare("A")), [EMPTY | {"like": "X"}]
    ),
    "an empty run against its train": Case(
        "empty_run", "does not follow", railway(**spare("A")), [EMPTY | {"like": "Down"}]
    ),
    "an empty run that is too fast": Case(
        "min_run",
        "at least 10min",
        railway(**spare("D")),
        [entry("Empty", "D -06:00, E 06:09-", like="Up", vehicle="Spare")],
    ),
    "no vehicle for a later part": Case(
        "vehicle", 'needs "formed_by"', railway(), [up("D -08:36, E 08:46-")]
    ),
    "no vehicle as published": Case(
        "vehicle", "train Up, which should form it", round_trip(), [cancelled("Up")]
    ),
    "formed by an unknown train": Case(
        "vehicle", "does not run train X", railway(), [up(UP, formed_by="X")]
    ),
    "formed by a train elsewhere": Case(
        "vehicle", "ends at E", railway(), [*TURNED[:3], TURNED[3] | {"formed_by": "Up 2"}]
    ),
    "one arrival for two trains": Case(
        "vehicle",
        "forms train Empty too",
        round_trip(),
        [entry("Empty", "E -10:00, D 10:10-", like="Back", formed_by="Up", shunted=True)],
    ),
    "trains that form each other": Case(
        "vehicle",
        "has no vehicle but the one",
        railway(up("A -08:00, B 08:10-"), entry("Back", "B -09:00, A 09:10-")),
        [
            TO_B | {"formed_by": "Back", "shunted": True},
            entry("Back", "B -09:00, A 09:10-", formed_by="Up", shunted=True),
        ],
    ),
    "an unknown vehicle": Case(
        "vehicle", "no vehicle or spare X", railway(), [up(UP, vehicle="X")]
    ),
    "a spare elsewhere": Case(
        "vehicle", "Spare stands at B", railway(**spare("B")), [up(UP, vehicle="Spare")]
    ),
    "one spare for two trains": Case(
        "vehicle", "begins its day with", railway(**spare("A")), [EMPTY, up(UP, vehicle="Spare")]
    ),
    "a spare too soon": Case(
        "vehicle",
        "not ready until 08:00:01",
        railway(**spare("A", **{"from": "08:00:01"})),
        [up(UP, vehicle="Spare")],
    ),
    "a vehicle before its first train": Case(
        "vehicle", "not ready until 08:00", railway(), [cancelled("Up"), EMPTY | {"vehicle": "Up"}]
    ),
    "a spare of another type": Case(
        "vehicle",
        "is of type diesel",
        railway(**spare("A", vehicle_type="diesel")),
        [up(UP, vehicle="Spare")],
    ),
    "a spare with no type": Case(
        "vehicle",
        "has no type",
        round_trip(back={"vehicle_type": "tram"}, **spare("A")),
        [up(UP, vehicle="Spare")],
    ),
    "a vehicle from nowhere": Case(
        "vehicle", "no vehicle of its own", round_trip(), [cancelled("Up"), BACK_OWN]
    ),
    "a vehicle of its own with no delay": Case(
        "vehicle", "of its own", round_trip(incidents=[NO_UP]), [cancelled("Up"), BACK_OWN]
    ),
    "another vehicle for a train that comes onto the line": Case(
        "vehicle",
        "published vehicle",
        railway(up("A 07:58" + UP[2:]), **spare("A")),
        [up("A 07:58" + UP[2:], vehicle="Spare")],
    ),
    "formed by a train that leaves the line": Case(
        "vehicle",
        "leaves the line",
        railway(up(UP + "08:48"), entry("Back", BACK)),
        [BACK_SHUNTED],
    ),
    "a spare for a train that splits off": Case(
        "vehicle",
        "formed as published",
        split(**spare("E")),
        [entry("Back", BACK_FROM_1, vehicle="Spare")],
    ),
    "a turn faster than the station's": Case(
        "turn_round", "at least 27min", railway(stations={"B": {"turn_time": "27min"}}), TURNED
    ),
    "a turn faster than the default": Case(
        "turn_round", "at least 27min", railway(defaults={"turn_time": "27min"}), TURNED
    ),
    "a turn with a breakdown at the arrival": Case(
        "turn_round",
        "at least 27min",
        railway(incidents=[incident("breakdown", train="Up", station="B", duration="22min")]),
        TURNED,
    ),
    "a turn to another platform": Case(
        "turn_round", "without shunting", round_trip(), [entry("Back", BACK, formed_by="Up")]
    ),
    "a platform that a turning train holds": Case(
        "separation",
        "platform 1 at B",
        railway(up(UP), entry("Down", DOWN), entry("Next", "A -08:15, B 08:25-")),
        TURNED,
    ),
    "shunting with no yard": Case("stabling", "cannot be shunted", railway(), SHUNTED_AT_B),
    "shunting at a terminus with no sidings": Case(
        "stabling", "cannot be shunted", round_trip(stations={"E": {"sidings": 0}}), [BACK_SHUNTED]
    ),
    "a vehicle left on the way": Case("stabling", "cannot stay there", railway(), [TO_B]),
    "a vehicle left before a closure that ends": Case(
        "stabling", "cannot stay there", railway(**TRAPPED_A_WHILE), [TO_C]
    ),
    "a platform at which a vehicle is left": Case(
        "separation",
        "the vehicle of train Up is left there for good",
        railway(up(UP), entry("Next", NEXT), **TRAPPED_AT_B),
        [TO_B],
    ),
    "shunting a vehicle that still stands": Case(
        "stabling",
        "cannot be shunted",
        railway(now="08:11"),
        [TO_B, entry("Empty", "B -09:00/1, A 09:10-", like="Down", formed_by="Up", shunted=True)],
        [TO_B],
    ),
    "a vehicle that is broken down": Case(
        "breakdown",
        "stands broken down there until 08:30",
        railway(incidents=[FAILED_UP], **spare("A")),
        [
            cancelled("Up"),
            entry(
                "Empty", "A -08:29/2, B 08:39, C 08:49, D 08:59, E 09:09-", like="Up", vehicle="Up"
            ),
        ],
    ),
    "a turn-round of a vehicle that is broken down": Case(
        "turn_round",
        "at least 35min",
        round_trip(incidents=[FAILED_UP | {"train": "Back", "station": "E"}]),
        [
            up(UP.replace("08:46", "08:56")),
            cancelled("Back"),
            entry(
                "Empty",
                "E -09:30/1, D 09:40, C 09:50, B 10:00, A 10:10-",
                like="Back",
                formed_by="Up",
            ),
        ],
    ),
    "a breakdown that is cancelled": Case(
        "breakdown", "Up breaks down at C", railway(incidents=[FAILED_AT_C]), [cancelled("Up")]
    ),
    "a breakdown that is cut off": Case(
        "breakdown",
        "breaks down at B - C",
        railway(incidents=[FAILED_UP | {"station": None, "between": ["B", "C"]}]),
        TURNED,
    ),
    "a siding that is taken for good": Case(
        "capacity",
        "its sidings are full",
        railway(stations=YARDS),
        [TO_B, entry("Down", "E -08:00, D 08:10-08:12, C 08:22-08:24, B 08:34-")],
    ),
    "a connection that is cut off": Case(
        "connection", "makes no arrival at C", railway(connections=[MEETING]), TURNED
    ),
    "a connection to a train that ends": Case(
        "connection",
        "makes no departure at D",
        railway(connections=[{"from": "Down", "to": "Up", "station": "D"}], stations=YARDS),
        [TO_D],
    ),
    "pinned to end": Case("pin", "to end at B", railway(**pinned("ends", station="B"))),
    "pinned to start": Case("pin", "to start at B", railway(**pinned("starts", station="B"))),
    "pinned to start where it ends": Case(
        "pin", "to start at B", railway(**pinned("starts", station="B")), TURNED
    ),
    "pinned to skip": Case("pin", "to skip C", railway(**pinned("skips", station="C"))),
    "pinned to stop": Case(
        "pin", "to stop at C", railway(**pinned("stops", station="C")), [SKIPPING]
    ),
    "pinned to stop where it is cut": Case(
        "pin", "needs Up at C", railway(**pinned("stops", station="C")), TURNED
    ),
    "pinned to leave where it ends": Case(
        "pin", "needs Up at B", railway(**pinned("time", station="B", time="08:10")), TURNED
    ),
    "pinned to a track that it does not run on": Case(
        "pin", "needs Up at B", railway(**pinned("track", between=["B", "C"], track="1")), TURNED
    ),
    "pinned to run whole": Case("pin", "only from A to B", railway(**pinned("runs")), TURNED),
    "pinned to run with all stops": Case("pin", "skips C", railway(**pinned("runs")), [SKIPPING]),
    "pinned to a spare": Case(
        "pin", "formed by Spare", railway(**spare("A"), **pinned("formed", by="Spare"))
    ),
    "a start that is taken back": Case(
        "past",
        "already started from A at 08:00",
        railway(now="08:01", **spare("D")),
        [up("D -08:36, E 08:46-", vehicle="Spare")],
    ),
    "an end behind the train": Case(
        "past", "gone on from there at 08:12", railway(now="08:13", stations=YARDS), [TO_B]
    ),
    "another vehicle under way": Case(
        "past", "with vehicle Up", railway(now="08:01", **spare("A")), [up(UP, vehicle="Spare")]
    ),
    "going on after the end": Case(
        "past", "already ended at B", railway(now="08:11", stations=YARDS), [], [TO_B]
    ),
    "an empty run that is renamed under way": Case(
        "past",
        "Empty already started",
        railway(now="06:01", **spare("A")),
        [],
        [EMPTY],
    ),
    "an empty run that goes further": Case(
        "past",
        "no further than issued",
        railway(now="06:01", stations=YARDS, **spare("A")),
        [EMPTY],
        [entry("Empty", "A -06:00, B 06:10-", like="Up", vehicle="Spare")],
    ),
    "a vehicle that was put away": Case(
        "past", "must be shunted", round_trip(now="08:50"), [], [cancelled("Back")]
    ),
    "skipping a stop that was made": Case(
        "past",
        "has stopped there",
        railway(now="08:23"),
        [up(UP.replace("08:24", "08:24 skipped"))],
    ),
    "stopping where it has skipped": Case(
        "past",
        "was ordered to skip",
        railway(now="08:30"),
        [up(UP.replace("08:22-08:24", "08:24-08:24"))],
        [SKIPPING],
    ),
    "a stretch that comes back with no notice": Case(
        "notice", "until 08:00:30", railway(now="07:59:30"), [], [cancelled("Up")]
    ),
    "a part with no price for a stop": Case(
        "part", '"lost_stop"', FIXED, [FROM_D | {"vehicle": None}]
    ),
    "a skip with no price for a stop": Case("skip", '"lost_stop"', FIXED, [SKIPPING]),
    "an empty run with no price for a stop": Case(
        "empty_run", '"lost_stop"', FIXED, [EMPTY | {"vehicle": None}]
    ),
    "a vehicle with no price for a stop": Case(
        "vehicle", '"lost_stop"', FIXED, [up(UP, vehicle="Up")]
    ),
}

SOUND = {
    "as published": (railway(), ()),
    "turning on both sides": (railway(incidents=[closure("BC"), closure("CD")]), TURNED),
    "a cancellation with no price of its own": (railway(), [cancelled("Up")]),
    "an end in a siding": (railway(stations=YARDS), [TO_B]),
    "shunting at a yard": (railway(stations=YARDS), SHUNTED_AT_B),
    "shunting at a terminus": (round_trip(), [BACK_SHUNTED]),
    "shunting as published": (round_trip(shunted=True, stations={"E": {"sidings": 0}}), ()),
    "a published turn-round keeps its time": (round_trip(defaults={"turn_time": "1h"}), ()),
    "a spare for a vehicle that is broken down": (
        railway(incidents=[FAILED_UP], **spare("A")),
        [up(UP.replace("08:00", "08:00/2"), vehicle="Spare")],
    ),
    "a breakdown of a train that is pinned as cancelled": (
        railway(incidents=[FAILED_AT_C], **pinned("cancelled")),
        [cancelled("Up")],
    ),
    "a train that passes a vehicle which is left": (
        railway(up(UP), entry("Next", NEXT), **TRAPPED_AT_B),
        [TO_B, entry("Next", NEXT.replace("08:42", "08:42/2"))],
    ),
    "a vehicle that has stood at its platform": (
        railway(now="08:11"),
        [TO_B, entry("Empty", "B -09:00/1, A 09:10-", like="Down", formed_by="Up")],
        [TO_B],
    ),
    "a vehicle whose platform another train has entered": (
        railway(up(UP), entry("Next", NEXT), now="08:41"),
        [TO_B],
        [TO_B],
    ),
    "a breakdown beyond a closure with no end": (
        railway(incidents=[FAILED_UP | {"station": "D"}, closure("BC")]),
        TURNED,
    ),
    "a skipped stop": (railway(**pinned("skips", station="C")), [SKIPPING]),
    "an empty run": (railway(**spare("A")), [EMPTY, BY_EMPTY]),
    "an empty run like a cancelled train": (
        railway(incidents=[NO_UP], **spare("A")),
        [cancelled("Up"), EMPTY],
    ),
    "an allowed type": (
        railway(up(UP, allowed_vehicle_types=["diesel"]), **spare("A", vehicle_type="diesel")),
        [up(UP, vehicle="Spare")],
    ),
    "a pinned end": (railway(stations=YARDS, **pinned("ends", station="C")), [TO_C]),
    "a pinned start": (railway(**spare("C"), **pinned("starts", station="C")), [FROM_C]),
    "a pinned vehicle": (railway(**pinned("formed", by="Down")), TURNED),
    "a pinned arrival at its end": (
        railway(**pinned("time", station="B", time="08:10", event="arrival")),
        TURNED,
    ),
    "a connection from a train that ends": (
        railway(connections=[{"from": "Up", "to": "Down", "station": "B"}]),
        TURNED,
    ),
    "a train trapped for good": (railway(**TRAPPED), [TO_C]),
    "a trapped train that ends at a pass": (railway(PASSING_C, **TRAPPED), [TO_C]),
    "an end at a pass that was issued": (railway(PASSING_C, now="08:30"), [TO_C], [TO_C]),
    "a trapped train that stands at its end": (
        railway(**TRAPPED | {"now": "08:23"}),
        [TO_C],
    ),
    "a train trapped for a while": (railway(**TRAPPED_A_WHILE, stations=YARDS), [TO_C]),
    "a vehicle where an incident ends its train": (
        railway(incidents=[incident("skipped_stop", train="Up", station=s) for s in "DE"]),
        [TO_C],
    ),
    "a late train whose vehicle does not come": (
        round_trip(incidents=[NO_UP, BACK_LATE]),
        [cancelled("Up"), BACK_OWN],
    ),
    "a train that has left though its vehicle did not come": (
        round_trip(incidents=[NO_UP | {"whole": True}], now="09:05"),
        [cancelled("Up"), BACK_OWN],
    ),
    "an observed train is free of its turn-round": (
        round_trip(
            now="09:05",
            incidents=[incident("late", train="Up", station="E", delay="30min")],
            **observed("Back", "E", "09:00"),
        ),
        [up(UP.replace("08:46", "09:16"))],
    ),
    "a split": (split(), ()),
    "a split that loses its last train": (
        split(incidents=[incident("cancelled", train="Rear")]),
        [cancelled("Rear")],
    ),
    "a split that loses its first train": (
        split(incidents=[NO_UP]),
        [cancelled("Up")],
    ),
    "an end that was issued": (railway(now="07:00"), [TO_C], [TO_C]),
    "a start that was issued": (railway(now="07:00", **spare("C")), [FROM_C], [FROM_C]),
    "shunting that was issued": (railway(now="07:00"), SHUNTED_AT_B, SHUNTED_AT_B),
    "a cut that is taken back under way": (railway(now="08:05"), (), TURNED),
    "a cancellation that is taken back late": (
        railway(now="08:30"),
        [up("A -09:00, B 09:10-09:12, C 09:22-09:24, D 09:34-09:36, E 09:46-")],
        [cancelled("Up")],
    ),
    "a vehicle that comes back from being put away": (
        round_trip(now="08:50"),
        [BACK_SHUNTED],
        [cancelled("Back")],
    ),
    "standing at a skipped stop that it has reached": (
        railway(
            now="08:25",
            incidents=[incident("late", train="Up", station="C", delay="5min")],
        ),
        [up("A -08:00, B 08:10-08:12, C 08:24-08:29 skipped, D 08:39-08:41, E 08:51-")],
        [SKIPPING],
    ),
    "an empty run that is cut short under way": (
        railway(now="06:01", stations=YARDS, **spare("A")),
        [entry("Empty", "A -06:00, B 06:10-", like="Up", vehicle="Spare")],
        [EMPTY],
    ),
    "a cancelled train that is seen to run": (
        railway(now="08:05", **observed("Up", "A", "08:00")),
        [up(UP, own_vehicle=True)],
        [cancelled("Up")],
    ),
    "a vehicle whose next part is seen to run whole": (
        railway(now="08:13", **observed("Up", "B", "08:12")),
        [TURNED[1]],
        TURNED,
    ),
    "a part whose last stop an incident skips": (
        railway(now="08:05", incidents=[incident("skipped_stop", train="Up", station="B")]),
        TURNED,
        TURNED,
    ),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_plan_that_breaks_one_rule_of_the_service(name):
    rule, words, *case = BROKEN[name]

    found = verdict(*case).violations

    assert {violation.rule for violation in found} == {rule}
    assert words in " ".join(violation.message for violation in found)


@pytest.mark.parametrize("name", SOUND)
def test_a_plan_that_keeps_the_rules_of_the_service(name):
    assert [violation.message for violation in verdict(*SOUND[name]).violations] == []


@pytest.mark.parametrize("now", ["07:00", "08:05", "08:11", "08:36", "08:40", "10:00"])
def test_an_issued_plan_stays_valid_at_its_cost_all_day(now):
    entries = [*TURNED, EMPTY]
    first = verdict(railway(**spare("A")), entries)

    assert first.valid
    assert verdict(railway(now=now, **spare("A")), entries, entries) == first
