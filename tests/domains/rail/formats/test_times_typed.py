"""Times in a timetable's flags and cells, and the day that they must lie in."""

import pytest

import recovery
from recovery.text.books import book_files
from tests.lines import example, late, line, train

DAYTIME = line(train("1", "A 17:30, B 17:40"))
NIGHT = line(train("1", "A 23:50, B 24:20"))


def period(data, text):
    [closure] = recovery.read(data, incidents={"close": f"A..B,{text}"}).data["incidents"]
    return closure["from"], closure.get("until")


def refusal(data, **flags):
    with pytest.raises(recovery.InputError) as raised:
        recovery.read(data, incidents=flags)
    return str(raised.value)


def solved(data, issued=None, **flags):
    instance = recovery.read(data, incidents=flags, issued=issued)
    return recovery.solve(instance, method="right-shift")


def test_no_train_runs_over_a_track_closed_from_1700_to_1800():
    # It leaves at 18:00, 1800 s late. That counts at A, at B, and again for the last stop.
    assert solved(DAYTIME, close="A..B,1700-1800").cost == 3 * 1800


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("735-2400", ("07:35", "24:00")),
        (" 5pm \u2013 6pm", ("17:00", "18:00")),
        ("17h..18h30", ("17:00", "18:30")),
        ("2300-0100", ("23:00", "25:00")),
        ("00:10+1-01:00", ("24:10", "25:00")),
        ("1700-", ("17:00", None)),
        ("17:00-99:00", ("17:00", "99:00")),
    ],
)
def test_a_period_is_put_on_the_timetables_clock(text, meant):
    assert period(NIGHT, text) == meant


def test_a_comma_in_a_name_is_not_the_start_of_a_period():
    data = line(stations=["A", "Gate, 1-2"])
    data["trains"] = [train("1", "A 08:00, B 08:10")]
    data["trains"][0]["calls"][1]["station"] = "Gate, 1-2"
    flags = {"close": ["A..Gate, 1-2", "A..Gate, 1-2,17-18"]}
    closures = recovery.read(data, incidents=flags).data["incidents"]
    assert [closure.get("until") for closure in closures] == [None, "18:00"]


def test_now_and_a_pin_need_no_colon():
    data = recovery.read(DAYTIME, incidents={"now": "735", "pin": "1@A=1745"}).data
    assert (data["now"], data["pins"][0]["time"]) == ("07:35", "17:45")


@pytest.mark.parametrize(
    ("flag", "text", "cause"),
    [
        ("pin", "1@A=23:55-24:10", "is a period"),
        ("pin", "1@A=23:55-01:00", "is a period"),
        ("now", "2025-03-10T23:00", "no date and no zone"),
        ("now", "23", "23:00 or 00:23"),
        ("now", "50:00", "outside the timetable's day, whose last train is due at 24:20"),
        ("now", "00:10", "If it is after midnight, write 24:10."),
        ("close", "A..B,23:00", "is not a period"),
        ("close", "A..B,11:00-1:00", "After midnight, write 25:00"),
        ("close", "A..B,1700:00-1800:00", "outside the timetable's day"),
        ("close", "A,30:00-40:00", "outside the timetable's day"),
        ("close", "A..B,17:00+1-", "outside the timetable's day"),
        ("close", "A..B,0000-0030", "If it is after midnight, write 24:00-24:30."),
    ],
)
def test_a_doubtful_time_is_refused_with_its_flag(flag, text, cause):
    message = refusal(NIGHT, **{flag: text})
    assert message.startswith(f"--{flag}")
    assert cause in message


@pytest.mark.parametrize(
    ("start", "until", "cause"),
    [("1700:00", "1800:00", "outside the timetable's day"), ("00:00", "00:30", "24:00-24:30")],
)
def test_a_files_closure_outside_the_day_is_refused(start, until, cause):
    closure = {"type": "closed_track", "between": ["A", "B"], "from": start, "until": until}
    message = refusal(NIGHT | {"incidents": [closure]})
    assert "incidents[0]" in message
    assert cause in message


def test_the_day_lasts_while_incidents_keep_trains_running():
    delayed = NIGHT | {"incidents": [late("1", "A", "8h")]}
    # The train now leaves at 31:50, and the closure holds it for 10 min more.
    assert solved(delayed, close="A..B,31:00-32:00", now="30:00").cost == 3 * (8 * 3600 + 600)


def test_planning_again_keeps_a_closure_that_is_over():
    issued = solved(DAYTIME, close="A..B,1700-1800").plan
    assert solved(DAYTIME, issued, now="1805").plan["trains"] == issued["trains"]


def test_planning_again_follows_an_issued_plan_beyond_the_timetables_day():
    issued = solved(DAYTIME, pin="1@A=30:00").plan
    again = solved(
        DAYTIME, issued, now="29:00", close="A..B,29:30-30:01", lift="P1", delay="1=12h 30min"
    )
    assert again.cost == issued["cost"] + 3 * 60 + 30


def test_to_cancel_the_last_train_does_not_shorten_the_day():
    data = line(train("1", "A 17:30, B 17:40"), train("2", "A 29:00, B 29:10"))
    assert solved(data, close="A..B,29:00-30:00", cancel="2").cost == 0


@pytest.mark.parametrize("book", ["tables", "tables.xlsx"])
def test_a_cell_needs_no_colon(tmp_path, book):
    tables = {
        "stations": (["name"], [["A"], ["B"]]),
        "sections": (["from", "to"], [["A", "B"]]),
        "calls": (
            ["train", "station", "arrival", "departure"],
            [["1", "A", None, 735], ["1", "B", 2400, None]],
        ),
    }
    for path, content in book_files(tmp_path / book, tables):
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    first, last = recovery.read(tmp_path / book).data["trains"][0]["calls"]
    assert (first["departure"], last["arrival"]) == ("07:35", "24:00")


@pytest.mark.parametrize("now", [1700, "1700"])
def test_json_takes_no_bare_number_for_a_time(now):
    assert "is not a clock time" in refusal(example("single-track") | {"now": now})
