import datetime
import zipfile

import pytest

from recovery.text import cells, files
from recovery.text.books import Book
from recovery.text.errors import InputError


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        *(
            (cells.number, text, 1234.5)
            for text in ("1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5")
        ),
        (cells.number, "1.234", 1.234),
        (cells.number, "1,234,567", 1234567),
        (cells.number, "0,125", 0.125),
        (cells.whole, "12.0", 12),
        *(
            (cells.clock, text, 20 * 3600 + 300)
            for text in ("20:05", "20.05", "20h05", "8:05 PM", "20:05:00.0")
        ),
        (cells.clock, "12:05 am", 300),
        (cells.duration, "1,5 min", 90),
        *(
            (cells.date, text, datetime.date(2023, 11, 27))
            for text in ("20231127", "27.11.2023", "11/27/23", "27-Nov-2023")
        ),
        (cells.key, " minRun ", "min_run"),
    ],
)
def test_other_spellings_have_the_same_value(parse, text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (cells.number, "1,234", "thousands or a decimal"),
        (lambda text: cells.number(text, decimal_comma=True), "1.234", "thousands or a decimal"),
        (cells.number, "1e999", "not a number"),
        (cells.date, "07/11/2023", "the day or the month first"),
        (cells.date, "2023-02-30", "not a date"),
        (cells.clock, "8.5", "not a clock time"),
        (cells.clock, "13:00 pm", "12-hour clock"),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_cause(parse, text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(text)


def test_a_zip_beyond_the_limit_is_refused_before_it_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 1000)
    with zipfile.ZipFile(tmp_path / "feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("stops.txt", "0" * 1001)

    with pytest.raises(InputError, match="unpacks to more than the limit"):
        Book(tmp_path / "feed.zip", "stops")
