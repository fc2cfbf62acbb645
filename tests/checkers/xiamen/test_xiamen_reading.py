"""A malformed workbook or plan gets its place and its fix."""

import pytest

from checkers import xiamen
from recovery.text.errors import InputError
from tests.typhoons import FLIGHTS, ban, closure, flight, line, plan_text, write_workbook


def with_cell(row, column, value):
    flights = [list(own) for own in FLIGHTS]
    flights[row - 2][column] = value
    return {"flights": flights}


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"times": None}, 'it has no sheet "飞行时间". Add that.'),
        (with_cell(3, 10, "many"), 'sheet "航班", row 3, field "旅客数": "many" is no whole'),
        (with_cell(3, 6, "noon"), 'row 3, field "起飞时间": "noon" is no date and time.'),
        (with_cell(3, 13, None), 'row 3, field "重要系数": it is empty.'),
        (with_cell(3, 13, -1), "is no weight"),
        (with_cell(3, 4, 77), 'there is no airport "77". Name one that the sheet "机场" has.'),
        (with_cell(3, 9, 5), 'row 3, field "机型"'),
        (with_cell(3, 0, 1), "row 3: flight 1 is listed twice."),
        (with_cell(3, 7, FLIGHTS[1][6]), "row 3: the flight does not land after it leaves."),
        (with_cell(3, 12, 99), "row 3: aircraft 1 has another type or other seats on flight 1."),
        (with_cell(3, 4, 49), "row 3: aircraft 1 is not there after flight 1."),
        (with_cell(3, 11, 5), "row 3: it has 5 through passengers, but no other leg."),
        (with_cell(8, 11, 5), "its other leg, flight 8, has 20."),
        (
            {"flights": [*FLIGHTS, flight(9, (2, 1), "7 12:00", "7 13:00", 3, 1, 20, number=700)]},
            "three flights in a row have this date and number.",
        ),
        ({"flights": FLIGHTS[:1]}, "no flight leaves in the contest's window"),
        ({"closures": [closure(1, "23:00", "06:00", 1, 9)]}, "over midnight two rows."),
        ({"typhoon": [ban("landing", 49, "7 10:00", "6 10:00")]}, "does not end after it starts"),
        ({"transfers": [[5, 77, 90, 1]]}, 'there is no flight "77".'),
        ({"transfers": [[6, 5, 90, 1]]}, "Name two flights that connect."),
        ({"transfers": [[5, 6, 90, 61]]}, "flight 6 than its 60 passengers."),
        ({"transfers": [[5, 6, 90, 1]] * 2}, "row 3: an earlier row has the same two flights."),
        ({"airports": [[1, 1], [1, 0]]}, "row 3: an earlier row says otherwise"),
        ({"times": [[1, 1, 2, 55], [1, 1, 2, 56]]}, "row 3: an earlier row says otherwise"),
        ({"times": [[1, 1, 2, 0]]}, "row 2: a flight takes no time."),
    ],
)
def test_a_bad_workbook_is_refused(tmp_path, sheets, message):
    with pytest.raises(InputError) as error:
        xiamen.read_contest(write_workbook(tmp_path / "day.xlsx", **sheets))

    assert message in str(error.value)


@pytest.fixture(scope="module")
def contest(tmp_path_factory):
    return xiamen.read_contest(write_workbook(tmp_path_factory.mktemp("xiamen") / "day.xlsx"))


SECOND = line(FLIGHTS[1])
FERRY = flight(901, (1, 2), "8 08:00", "8 08:55", 1, 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n", "plan: it is empty."),
        ("a;b\n", "line 1: a plan has 11 fields, not 1."),
        ("id" + SECOND[1:], 'line 1, field "id": "id" is no id.'),
        (SECOND * 2, "line 2: the id 2 is listed twice."),
        (SECOND.replace("08:00", "25:00"), 'field "departure"'),
        (SECOND.replace(",0,0,0,0,", ",yes,0,0,0,"), 'field "cancelled"'),
        (SECOND.replace(",0,0,0,0,", ",0,0,0,0,4:1"), 'field "rebooks": it contradicts'),
        (line(FLIGHTS[1], aircraft=7), 'there is no aircraft "7".'),
        (line(FLIGHTS[1], rebooks="4:1&4:2"), "Name each flight once"),
        (line(FLIGHTS[1], rebooks="4:-1"), '"-1" is no whole number.'),
        (line(FLIGHTS[1], ferry=1), "a ferry has the id of flight 2."),
        (line(FERRY), "the workbook has no flight 901."),
        (line(FERRY, ferry=1, cancelled=1), "a ferry cannot be cancelled"),
    ],
)
def test_a_bad_plan_is_refused(contest, text, message):
    with pytest.raises(InputError) as error:
        xiamen.read_plan(contest, text)

    assert message in str(error.value)


def test_a_plan_may_have_been_saved_by_excel(contest):
    saved = "\ufeff" + plan_text().replace("/05/0", "/5/").replace(" 0", " ").replace("\n", "\r\n")

    assert xiamen.read_plan(contest, saved) == xiamen.read_plan(contest, plan_text())
