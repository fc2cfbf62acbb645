"""What a table would lose or change, if it were read without care."""

import datetime

import openpyxl
import pytest

from recovery import InputError
from recovery.text import cells
from recovery.text.books import Book, text_sheet
from recovery.text.sheets import Columns

COLUMNS = Columns(["kind"], ["start", "price"])


def workbook(path, sheets, merged=()):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for span in merged:
            sheet.merge_cells(span)
    book.save(path)
    return path


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    rows = [["kind", "start"], [], ["a", "noon"], ["b"], ["c"]]
    path = workbook(tmp_path / "b.xlsx", {"t": rows}, ["A1:A2", "B3:B4"])
    found = [(row["kind"], row["start"]) for row in Book(path, "t").sheet("t", COLUMNS)]
    assert found == [("a", "noon"), ("b", "noon"), ("c", "")]


def test_two_sheets_for_one_table_are_refused(tmp_path):
    with pytest.raises(InputError, match="are one table"):
        Book(workbook(tmp_path / "b.xlsx", {"T": [], "t ": []}), "t")


def test_a_spreadsheet_among_csv_files_counts_unless_it_is_saved_as_csv_too(tmp_path):
    for name in "t.csv", "t.xlsx", "u.xls":
        (tmp_path / name).write_text("kind\na\n")
    book = Book(tmp_path, "t")
    assert [row["kind"] for row in book.sheet("t", COLUMNS)] == ["a"]
    with pytest.raises(InputError, match=r"u\.xls: it is a spreadsheet"):
        book.sheet("u", COLUMNS)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("kind\tprice\na\t1.250", "thousands or a decimal"),
        ('kind,remark\na,"crew\nb,tech', "left open"),
        ("kind,Start (UTC),prices\na,1,1", 'Call it "start".*Call it "price"'),
    ],
)
def test_what_could_be_misread_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        [row.get("price", row.number, 0) for row in text_sheet("t", text, COLUMNS)]


def test_cells_under_no_heading_get_one_note():
    sheet = text_sheet("t", "kind,\na,\nb,1\nc,2\n", COLUMNS)
    assert len(list(sheet)) == 3
    assert sheet.notes == ["t: ignored the cells under no heading from line 3 on."]


def test_a_year_of_two_digits_is_read_only_where_its_place_is_plain():
    assert cells.date("10MAR25") == cells.date("10MAR2025") == datetime.date(2025, 3, 10)
    with pytest.raises(ValueError, match="year first or last"):
        cells.date("25-03-10")
