"""A workbook's cell is read as what it shows."""

import datetime
import re
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from recovery import InputError
from recovery.text.books import read_sheet
from recovery.text.sheets import Columns


def workbook(folder, value, number_format="General", epoch=WINDOWS_EPOCH):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["name", "value"])
    book.active.append(["a", value])
    book.active["B2"].number_format = number_format
    book.save(path := folder / "book.xlsx")
    return path


def with_formula(folder, saved, calculation, number_format="General"):
    """As another program saves one: with a value, and its settings for calculation."""
    with zipfile.ZipFile(workbook(folder, "=1+1", number_format)) as source:
        parts = {name: source.read(name).decode() for name in source.namelist()}
    with zipfile.ZipFile(path := folder / "formula.xlsx", "w") as target:
        for name, text in parts.items():
            valued = re.sub("</f>.*?</c>", f"</f><v>{saved}</v></c>", text)
            target.writestr(name, re.sub("<calcPr[^>]*>", f"<calcPr {calculation}/>", valued))
    return path


def read(path):
    [row] = read_sheet(path, Columns(["name", "value"]))
    return row["value"]


@pytest.mark.parametrize("number_format", ["General", "h:mm", "[h]:mm"])
@pytest.mark.parametrize("calculation", ['fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'])
def test_a_formula_that_was_never_calculated_is_not_read_as_0(tmp_path, calculation, number_format):
    with pytest.raises(InputError, match='row 2, field "value": it has no value'):
        read(with_formula(tmp_path, 0, calculation, number_format))


def test_a_true_0_and_a_saved_value_are_read(tmp_path):
    assert read(with_formula(tmp_path, 0, 'calcId="191029"')) == "0"
    assert read(with_formula(tmp_path, 2, 'fullCalcOnLoad="1"')) == "2"
    assert read(workbook(tmp_path, 0)) == "0"


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (0.1, "0%", "10%"),
        (0.075, "0.00%", "7.5%"),
        (1, "0%", "100%"),
        (10, '0"%"', "10"),
        (10, r"0\%", "10"),
        (735, "General", "735"),
    ],
)
def test_a_percentage_is_read_as_it_is_shown(tmp_path, value, number_format, text):
    assert read(workbook(tmp_path, value, number_format)) == text


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (1430 / 1440, "h:mm", "23:50:00"),
        (1, "h:mm", "24:00:00"),
        (1442 / 1440, "h:mm", "24:02:00"),
        (1442 / 1440, "[h]:mm", "24:02:00"),
        (datetime.datetime(2025, 3, 10, 8, 5), "yyyy-mm-dd h:mm", "2025-03-10 08:05:00"),
    ],
)
def test_times_are_the_same_in_both_epochs(tmp_path, epoch, value, number_format, text):
    assert read(workbook(tmp_path, value, number_format, epoch)) == text
