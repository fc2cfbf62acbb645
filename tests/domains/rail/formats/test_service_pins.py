"""The pins that change the service, as flags and as entries of a file."""

import pytest

import recovery
from domains.rail.problem.facts import FormedPin, Late, RunningPin, StopPin
from recovery.situation.reading import amended
from recovery.text.errors import InputError
from tests.lines import line, train


def day(**top):
    return line(
        train("Up", "A 08:00, B 08:10 08:11, C 08:15, D 08:20 08:21, E 08:30"),
        train("Down", "E 08:40, D 08:49 08:50, C 08:55, B 08:59 09:00, A 09:10"),
        train("Shuttle", "A 10:00, B 10:10"),
        stations="ABCDE",
        turn_rounds=[{"from": "Up", "to": "Down", "min_time": "5min"}],
        **{"costs": {"lost_stop": 600}, "spares": [{"name": "Spare", "station": "D"}], **top},
    )


def facts(flag, text, data=None):
    instance = recovery.read(data or day())
    return instance.read_flag(flag, text, instance.situation).fact.facts


@pytest.mark.parametrize("decision", ["ends", "starts", "skips", "stops"])
def test_a_stop_is_pinned_alike_by_flag_and_by_file(decision):
    entry = {"type": decision, "train": "Up", "station": "B"}
    (filed,) = recovery.read(day(pins=[entry])).situation.pins
    assert filed.text == f"Up@B,{decision}"
    for (pin,) in filed.fact.facts, facts("pin", f"up @ b, {decision.upper()}, visit=1"):
        assert isinstance(pin, StopPin)
        assert (pin.train.name, pin.call.place.name, pin.decision) == ("Up", "B", decision)


@pytest.mark.parametrize(("typed", "by"), [("up", "Up"), ("spare", "Spare"), ("Up from B", "Up")])
def test_a_train_is_formed_by_a_train_or_a_spare(typed, by):
    (filed,) = recovery.read(
        day(pins=[{"type": "formed", "train": "Down", "by": by}])
    ).situation.pins
    assert filed.text == f"Down,formed-by={by}"
    for (pin,) in filed.fact.facts, facts("pin", f"Down from D,formed-by={typed}"):
        assert isinstance(pin, FormedPin)
        assert (pin.train.name, pin.by) == ("Down", by)


def test_a_new_pin_replaces_the_one_about_the_same_stop():
    instance = recovery.read(day(pins=[{"type": "skips", "train": "Up", "station": "B"}]))
    situation = amended(instance, instance.situation, {"pin": ["Up@B,stops", "Up@D,skips"]})
    assert [notice.text for notice in situation.pins] == ["Up@B,stops", "Up@D,skips"]


def test_a_cancelled_train_takes_no_other_along_if_vehicles_can_change():
    (pin,) = facts("pin", "Up,cancelled")
    assert isinstance(pin, RunningPin)
    assert len(facts("pin", "Up,cancelled", day(costs={}, spares=[]))) == 2


def test_a_later_part_stands_for_its_train():
    (late,) = facts("delay", "Up from B@D=5min")
    assert isinstance(late, Late)
    assert (late.train.name, late.event.planned) == ("Up", 8 * 3600 + 21 * 60)


@pytest.mark.parametrize(
    ("flag", "text", "message"),
    [
        ("pin", "Up@C,ends", "Up has no planned stop at C. Name one of its stops."),
        ("pin", "Up@A,ends", "Up starts at A. Name a later stop."),
        ("pin", "Up@E,starts", "Up ends at E. Name an earlier stop."),
        ("pin", "Up@A,skips", 'Name a later stop, and pin that it "starts" there.'),
        ("pin", "Up@E,skips", 'Name an earlier stop, and pin that it "ends" there.'),
        ("pin", "Up,ends", 'name one station, as in "Up@STATION,ends".'),
        ("pin", "Up@A..B,skips", "name one station"),
        ("pin", "Up@B,ends,platform=2", '"platform" does not fit here.'),
        ("pin", "Up,turns", 'cannot be read.*"310@Palo Alto,ends"'),
        ("pin", "Down,formed-by=Spar", 'there is no train or spare "Spar".*Spare'),
        ("pin", "Down,formed-by=Down", "Down is named twice."),
        ("pin", "Down@D,formed-by=Up", "this pin takes no station."),
        ("pin", "Shuttle,formed-by=Spare", "Spare is at no stop from which Shuttle leaves."),
        ("pin", "Down,formed-by=Empty 1", '"Empty 1" is an empty run'),
        ("pin", "Up from B,cancelled", '"Up from B" is only a part of train Up. Write "Up"'),
        ("cancel", "Up from B", "only a part of train Up"),
        ("delay", "Empty 2@B=5min", "an empty run.*the train that it forms"),
        ("delay", "Spare@D=5min", "a spare vehicle. Name the train that it forms."),
    ],
)
def test_a_flag_that_cannot_hold_says_what_to_write(flag, text, message):
    with pytest.raises(InputError, match=message):
        recovery.read(day(), incidents={flag: text})


@pytest.mark.parametrize("text", ["Up@B,ends", "Down,formed-by=Up"])
def test_these_pins_need_a_price_for_a_stop(text):
    with pytest.raises(InputError, match='Add "lost_stop"'):
        recovery.read(day(costs={}, spares=[]), incidents={"pin": text})


def test_the_desk_offers_these_pins_only_where_they_apply():
    forms, names, *_ = recovery.read(day()).desk_forms()
    assert names["vehicle"] == ["Spare", "Up", "Down", "Shuttle"]
    assert len(forms) == len(recovery.read(day(costs={}, spares=[])).desk_forms().forms) + 6
