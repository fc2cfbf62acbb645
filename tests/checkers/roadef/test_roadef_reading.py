"""What the readers make of good files, and what they say of bad ones."""

import random
from contextlib import suppress
from datetime import date

import pytest

from checkers.roadef import INSTANCE_FILES, SOLUTION_FILES, check, read_problem, read_solution
from checkers.roadef.instance import airports, fleet
from checkers.roadef.problem import DAY, Flight, Itinerary, Key, Leg, Maintenance
from recovery.text.errors import InputError
from tests.airlines import TODAY, TOMORROW, aircraft, airline, plan, table, write

FILES = airline(
    "1 AAA BBB 12:00 13:00 a#1",
    "2 BBB CCC 23:30 00:45+1 a#1 1",
    "3 AAA CCC 08:00 09:00 b",
    fleet=[aircraft("b", "AAA", maintenance=f"CCC-{TODAY}-16:00-{TODAY}-18:00-120")],
    itineraries=["A 87.5 3 1:E 2:B", "R 50 4 3:E"],
    airports=["AAA 0 1 00:00 05:00 4 5 05:00 00:00"],
    routes=["AAA BBB 65 C"],
    positions=["CCC M1 2/5/20 2"],
    alt_flights=[f"1 {TODAY} 15", f"3 {TODAY} -1"],
    alt_aircraft=[f"b {TODAY} 19:00 {TOMORROW} 02:00"],
    alt_airports=[f"BBB {TODAY} 23:00 {TOMORROW} 01:00 2 3"],
)
SOLUTION = plan(FILES, "3 cancelled", lines=["2 R 50 4 cancelled", "1 A 87.5 3 1:E 2:B"])
DATE = date(2006, 1, 7).toordinal()


def at(hour, minute=0):
    return DATE * DAY + hour * 60 + minute


def edited(name, old, new):
    files = FILES | SOLUTION
    assert old in files[name]
    return files | {name: files[name].replace(old, new, 1)}


def refusal(source, read=read_problem):
    with pytest.raises(InputError) as caught:
        read(source)
    return caught.value


def test_instance():
    problem = read_problem(FILES)

    first, second, third = (Key(number, DATE) for number in (1, 2, 3))
    assert set(INSTANCE_FILES) == set(FILES)
    assert (problem.start, problem.end) == (at(10), at(28))
    assert problem.prices.delay["B", "C"] == 0.85
    assert problem.prices.downgrade["F", "E", "I"] == 1500
    assert problem.airports["AAA"] == [(0, 1)] * 5 + [(4, 5)] * 19
    assert (problem.routes["AAA", "BBB"], problem.routes["BBB", "AAA"]) == ((65, "C"), (60, "D"))
    assert problem.numbers == {1, 2, 3}
    assert problem.flights[second] == Flight(second, "BBB", "CCC", at(23, 30), at(24, 45), 1, "a#1")
    assert problem.aircraft["a#1"][1:] == ("M1", "F1", (2, 5, 20), 600, 1000, 30, 20, "AAA", None)
    assert problem.aircraft["b"].maintenance == Maintenance("CCC", at(16), at(18), 120)
    assert problem.itineraries[1] == Itinerary(1, "A", 87.5, 3, (Leg(first, "E"), Leg(second, "B")))
    assert problem.positions == {"CCC": [("M1", (2, 5, 20), 2)]}
    assert (problem.delays, problem.cancellations) == ({first: 15}, {third})
    assert problem.outages == {"b": [(at(19), at(26))]}
    assert problem.reduced_limits == {("BBB", at(23) // 60): (2, 3), ("BBB", at(24) // 60): (2, 3)}
    assert not problem.notes


def test_solution():
    solution = read_solution(SOLUTION)

    assert set(SOLUTION_FILES) == set(SOLUTION)
    assert [flight.aircraft for flight in solution.flights] == ["a#1", "a#1", None]
    assert solution.flights[1] == read_problem(FILES).flights[Key(2, DATE)]
    cancelled, delivered = solution.lines
    assert (cancelled.id, cancelled.legs, cancelled.marked_cancelled) == (2, (), True)
    assert delivered[:5] == read_problem(FILES).itineraries[1]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: "\ufeff" + text,
        lambda text: text.replace("\n", " \r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(" ", "\t"),
        lambda text: text.replace(" ", "   ").replace("\n", "\n\n  "),
        lambda text: "% A comment, with a comma\n" + text.rstrip(),
    ],
    ids=["bom", "crlf", "cr", "tabs", "blanks", "comment"],
)
def test_ways_of_saving_make_no_difference(saved, tmp_path):
    files = {name: saved(text) for name, text in FILES.items()}
    assert read_problem(files) == read_problem(write(files, tmp_path)) == read_problem(FILES)


def test_utf16_is_read_from_a_folder_and_refused_as_undecoded_text(tmp_path):
    content = FILES["dist.csv"].encode("utf-16")
    (write(FILES, tmp_path) / "dist.csv").write_bytes(content)

    assert read_problem(tmp_path) == read_problem(FILES)
    error = refusal(FILES | {"dist.csv": content.decode("latin-1")})
    assert str(error) == "dist.csv: this is not plain text. Save it as UTF-8."


def test_lines_after_the_end_mark_are_ignored_with_a_note():
    problem = read_problem(edited("alt_flights.csv", "\n", "\n#\n"))

    assert not problem.cancellations
    assert problem.notes == (
        "alt_flights.csv: the # on line 2 ends the data, so the rest (1 line) is ignored. "
        "A comment starts with %.",
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "line"),
    [
        ("alt_flights.csv", "1 07", "# Exported on Monday\n1 07", 1),
        ("alt_flights.csv", "3 07", "#N/A 07", 2),
        ("sol_itineraries.csv", "1 A", "#1 A", 2),
    ],
)
def test_a_comment_or_an_error_cell_does_not_pass_for_the_end_mark(name, old, new, line):
    read = read_solution if name in SOLUTION_FILES else read_problem

    error = refusal(edited(name, old, new), read)

    assert error.where == f"{name}, line {line}"
    assert "a comment starts with %" in error.problem


def test_the_end_mark_may_have_a_remark_if_no_data_follows():
    assert read_problem(edited("dist.csv", "#", "# end\n% of the routes")) == read_problem(FILES)


@pytest.mark.parametrize("name", [*INSTANCE_FILES, *SOLUTION_FILES])
def test_an_empty_file_does_not_pass_for_an_empty_table(name):
    read = read_solution if name in SOLUTION_FILES else read_problem
    error = refusal(FILES | SOLUTION | {name: "\n"}, read)
    assert str(error).startswith(f"{name}: the file is empty.")


def test_a_name_in_capitals_is_pointed_out():
    files = {name.replace("dist.csv", "DIST.CSV"): text for name, text in FILES.items()}
    assert str(refusal(files)) == "dist.csv: there is no such file. Rename DIST.CSV."


def test_missing_end_mark_gets_a_note():
    note = "{} has no last line #. Check that it is complete."
    problem = read_problem(edited("dist.csv", "#\n", ""))
    assert problem.notes == (note.format("dist.csv"),)
    verdict = check(problem, edited("sol_itineraries.csv", "#\n", ""))
    assert verdict.notes == (note.format("sol_itineraries.csv"),)


def test_closure_until_further_notice_is_cut_short():
    limits = read_problem(edited("alt_airports.csv", TOMORROW, "31/12/99")).reduced_limits
    assert ("BBB", at(28) // 60) in limits
    assert len(limits) < 40 * 24


FAULTS = [
    ("config", f"{TOMORROW} 04:00", f"{TODAY} 09:00", 1, "end time", "not after the start"),
    ("config", TOMORROW, "08/03/06", 1, "end date", "longer than 31 days"),
    ("config", TODAY, "2006-01-07", 1, "start date", "Write dd/mm/yy"),
    ("config", TODAY, "30/02/06", 1, "start date", "not a date"),
    ("config", "10:00", "10h00", 1, "start time", "Write 08:05"),
    ("config", "1.25", "-1.25", 2, "cost", "from 0 to"),
    ("config", "1.25", "nan", 2, "cost", "not a number"),
    ("config", "1.25", "1e999", 2, "cost", "out of range"),
    ("config", "F C 1.25", "F D 1.25", 2, "kind", "F D comes twice"),
    ("config", " E I 1000", "", 3, "cabin", "the line ends"),
    ("config", "F B D", "B F D", 5, "lower cabin", "no downgrade"),
    ("config", "F B C", "F B D", 5, "kind", "F B D comes twice"),
    ("config", "20000 5000", "2000 5000", 6, "model", "from the largest down"),
    ("config", "1 1 1", "1 1 1 1", 7, "gamma", "which is the last"),
    ("airports", "AAA", "Airports\nAAA", 1, "code", "If this line is a heading"),
    ("airports", "BBB", "AAA", 2, "code", "earlier line"),
    ("airports", "0 1", "-1 1", 1, "departures", "from 0 to"),
    ("airports", "00:00 05:00", "00:00 05:30", 1, "to", "not on the hour"),
    ("airports", "00:00 05:00", "00:00 04:00", 1, "to", "no period covers 04:00"),
    ("airports", "00:00 05:00", "00:00 06:00", 1, "from", "two periods cover 05:00"),
    ("airports", "05:00 00:00", "05:00 02:00", 1, "to", "Split it at midnight"),
    ("dist", "AAA BBB", "AAA BBX", 1, "destination", 'Did you mean "BBB"?'),
    ("dist", "AAA BBB", "AAA AAA", 1, "destination", "to itself"),
    ("dist", "AAA CCC", "AAA BBB", 2, "destination", "earlier line"),
    ("dist", "65 C", "0 C", 1, "minutes", "from 1 to"),
    ("dist", "65 C", "C", 1, "minutes", "The line has 3 fields"),
    ("dist", "65 C", "65 X", 1, "kind", 'Use one of "D", "C", "I".'),
    ("flights", "1 AAA", "Number From\n1 AAA", 1, "number", "If this line is a heading"),
    ("flights", "3 AAA", "1 AAA", 3, "number", "earlier line"),
    ("flights", "3 AAA", "9999999999 AAA", 3, "number", "from 1 to 1000000000"),
    ("flights", "AAA BBB", "AAA AAA", 1, "destination", "to itself"),
    ("flights", "12:00", "12:60", 1, "departure", "not a time"),
    ("flights", "23:30", "00:10+1", 2, "departure", "its own date"),
    ("flights", "00:45+1", "00:45", 2, "arrival", "add +1"),
    ("flights", "13:00", "12:00", 1, "arrival", "does not arrive after"),
    ("flights", "13:00 0", "13:00", 1, "previous", "Write: number origin destination"),
    ("flights", "13:00 0", "13:00 7", 1, "previous", "not another flight"),
    ("flights", "13:00 0", "13:00 1", 1, "previous", "not another flight"),
    ("aircraft", "a#1", "Our fleet\na#1", 1, "family", "If this line is a heading"),
    ("aircraft", "b M1", "a#1 M1", 2, "id", "earlier line"),
    ("aircraft", "b M1", "cancelled M1", 2, "id", "Rename it"),
    ("aircraft", "b M1 F1", "b M1 F2", 2, "family", "one family"),
    ("aircraft", "2/5/20", "5/20", 1, "F/B/E", "not a configuration"),
    ("aircraft", "2/5/20", "2/5/-2", 1, "F/B/E", "-1 for no limit"),
    ("aircraft", "600", "600.5", 1, "range", "whole number"),
    ("aircraft", "1000", "1000,5", 1, "hourly cost", "Write it as 1250.5"),
    ("aircraft", "30 20", "-30 20", 1, "turn-round", "from 0 to"),
    ("aircraft", "AAA NULL", "ZZZ NULL", 1, "origin", "not an airport"),
    ("aircraft", "NULL", "none", 1, "maintenance", "Write NULL or"),
    ("aircraft", "CCC-", "ZZZ-", 2, "maintenance airport", "not an airport"),
    ("aircraft", "18:00", "15:00", 2, "end time", "not after the start"),
    ("rotations", "3 07", "4 07", 3, "number", "not in flights.csv"),
    ("rotations", "3 07", "1 07", 3, "number", "earlier line"),
    ("rotations", TODAY, "01/07/06", 1, "date", "over 31 days from the window"),
    ("rotations", "a#1", "a#2", 1, "aircraft", 'Did you mean "a#1"?'),
    ("itineraries", "2 R", "1 R", 2, "id", "earlier line"),
    ("itineraries", "2 R", "2 X", 2, "type", '"A", "R"'),
    ("itineraries", "87.5", "-87.5", 1, "price", "from 0 to"),
    ("itineraries", "50 4", "50 0", 2, "count", "from 1 to"),
    ("itineraries", "50 4", "50 4000000000", 2, "count", "from 1 to"),
    ("itineraries", f"4 3 {TODAY} E", "4", 2, "number", "the line ends"),
    ("itineraries", f"3 {TODAY}", f"3 {TOMORROW}", 2, "number", "not in rotations.csv"),
    ("itineraries", " B\n", " Y\n", 1, "cabin", "not a cabin"),
    ("itineraries", " B\n", "\n", 1, "cabin", "the line ends"),
    ("itineraries", "3 1 07", "3 3 07", 1, "number", "leaves BBB at 07/01/06 23:30, but"),
    ("position", "M1", "M9", 1, "model", "not a model of aircraft.csv"),
    ("position", "2 #", "-2 #", 1, "count", "from 0 to"),
    ("position", "2 #", "9000 M1 0/0/9 9000 #", 1, "count", "Lower the counts"),
    ("position", "2 #", "2 #\nCCC #", 2, "airport", "Join the two"),
    ("alt_flights", "3 07", "4 07", 2, "number", "not in rotations.csv"),
    ("alt_flights", "3 07", "1 07", 2, "number", "earlier line"),
    ("alt_flights", "-1", "-2", 2, "delay", "from -1 to"),
    ("alt_flights", "-1", "\N{MINUS SIGN}1", 2, "delay", "special character: minus sign"),
    ("alt_aircraft", "b ", "z ", 1, "aircraft", "not an aircraft"),
    ("alt_aircraft", TOMORROW, TODAY, 1, "end time", "not after the start"),
    ("alt_airports", "23:00", "23:15", 1, "start time", "not on the hour"),
    ("alt_airports", "#", f"BBB {TODAY} 22:00 {TOMORROW} 00:00 0 0", 2, "start time", "Shorten"),
    ("sol_rotations", "13:00", "25:00", 1, "arrival", "00:10+1"),
    ("sol_rotations", " cancelled", "", 3, "aircraft", "the line ends"),
    ("sol_rotations", " cancelled", " b cancelled", 3, "aircraft", "which is the last"),
    ("sol_itineraries", "50 4", "50 1.5", 1, "count", "whole number"),
    ("sol_itineraries", "cancelled", "canceled", 1, "number", '"cancelled"'),
    ("sol_itineraries", " B\n", " Y\n", 2, "cabin", "not a cabin"),
]


@pytest.mark.parametrize(("name", "old", "new", "line", "field", "words"), FAULTS)
def test_fault_is_located_and_explained(name, old, new, line, field, words):
    read = read_solution if name.startswith("sol_") else read_problem

    error = refusal(edited(f"{name}.csv", old, new), read)

    assert error.where == f'{name}.csv, line {line}, field "{field}"'
    assert words in error.problem


def test_flight_needs_a_route():
    error = refusal(edited("dist.csv", "AAA BBB 65 C\n", ""))
    assert str(error) == (
        'flights.csv, line 1, field "destination": '
        "dist.csv has no route from AAA to BBB. Add it there."
    )


def test_legs_go_forward_in_time():
    files = airline("1 AAA BBB 12:00 13:00 a", "2 BBB CCC 12:59 14:00 b")
    files["itineraries.csv"] = table([f"1 A 9 1 1 {TODAY} E 2 {TODAY} E"])
    assert "in the order of travel" in refusal(files).problem


def test_config_has_seven_lines():
    assert "needs 7 lines of data, and has 6" in refusal(edited("config.csv", "1 1 1", "")).problem


@pytest.mark.parametrize("name", ["airports", "dist", "aircraft", "flights", "rotations"])
def test_table_that_may_not_be_empty(name):
    error = refusal(FILES | {f"{name}.csv": "#\n" + FILES[f"{name}.csv"]})
    assert error.where == f"{name}.csv"
    assert "A comment starts with %" in error.problem


@pytest.mark.parametrize("name", INSTANCE_FILES)
@pytest.mark.parametrize(("mark", "marks"), [(",", "commas"), (";", "semicolons")])
def test_spreadsheet_separators(name, mark, marks):
    error = refusal(FILES | {name: FILES[name].replace(" ", mark)})
    assert error.where == f"{name}, line 1"
    assert f"replace the {marks} with blanks" in error.problem


def test_absurd_sizes(monkeypatch):
    crowd = table(f"{number} A 9 1000000 1 {TODAY} E" for number in range(11))
    assert refusal(FILES | {"itineraries.csv": crowd}).where.endswith('line 11, field "count"')
    monkeypatch.setattr(fleet, "MAX_AIRCRAFT", 1)
    assert "over 1 aircraft" in refusal(FILES).problem
    monkeypatch.setattr(airports, "MAX_AIRPORTS", 2)
    assert "over 2 airports" in refusal(FILES).problem


def test_missing_folder_and_files(tmp_path):
    assert "no such folder" in refusal(tmp_path / "absent").problem
    write(FILES, tmp_path)
    assert "not a folder" in refusal(tmp_path / "dist.csv").problem
    assert refusal(tmp_path, read_solution).where == str(tmp_path / "sol_rotations.csv")

    (tmp_path / "dist.csv").unlink()
    (tmp_path / "position.csv").unlink()

    error = refusal(tmp_path)
    assert error.where == str(tmp_path / "dist.csv")
    assert "Also missing: position.csv." in error.problem


@pytest.mark.slow
def test_random_damage_ends_in_a_verdict_or_an_input_error():
    chance, files = random.Random(0), FILES | SOLUTION
    words = sorted({word for text in files.values() for word in text.split()})
    words += ["", "\n", "0", "-1", "9" * 5000, "23:59+999", "31/12/99", "²", "%", "ZZZ"]
    verdicts = 0
    for _ in range(3000):
        name = chance.choice([*files, *SOLUTION_FILES * 3])
        fields = files[name].split(" ")
        fields[chance.randrange(len(fields))] = chance.choice(words)
        damaged = files | {name: " ".join(fields)}
        with suppress(InputError):
            check(read_problem(damaged), damaged)
            verdicts += 1
    assert verdicts > 100
