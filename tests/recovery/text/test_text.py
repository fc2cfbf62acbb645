import bz2
import gzip
import lzma

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recovery import InputError
from recovery.text.clock import format_clock, format_duration, parse_clock, parse_duration
from recovery.text.document import Document
from recovery.text.writing import write_files

TEXT = '{"name": "Zürich"}'


@settings(derandomize=True, database=None)
@given(st.integers(0, 9999 * 3600))
def test_times_and_durations_are_read_as_they_are_written(seconds):
    assert parse_clock(format_clock(seconds)) == seconds
    assert parse_duration(format_duration(seconds)) == seconds


def test_hand_written_times():
    assert parse_clock("24:10") == 87_000
    assert parse_duration("1h 1.5min") == 3690


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress, bz2.compress])
def test_encoding_and_compression_are_told_from_the_content(tmp_path, encoding, pack):
    (tmp_path / "file").write_bytes(pack(TEXT.encode(encoding)))

    assert Document.read(tmp_path / "file").data == {"name": "Zürich"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{"a": [1', "ends too early"),
        (b"[" * 100_000, "nested too deeply"),
        (lzma.compress(TEXT.encode())[:-9], "cannot be unpacked"),
    ],
    ids=["empty", "cut", "deep", "cut-xz"],
)
def test_a_damaged_file_is_an_input_error(tmp_path, content, message):
    (tmp_path / "file").write_bytes(content)

    with pytest.raises(InputError, match=message):
        Document.read(tmp_path / "file")


def test_a_repeated_key_is_found(tmp_path):
    (tmp_path / "file").write_text('{"calls": [\n{},\n{"pass": 1, "pass": 2}]}')

    with pytest.raises(InputError, match=r"line 3, calls\[1\].pass"):
        Document.read(tmp_path / "file").refuse_repeated_keys()


def test_if_one_file_cannot_be_written_none_is_replaced(tmp_path):
    (tmp_path / "plan").write_text("old")

    with pytest.raises(InputError):
        write_files({tmp_path / "plan": b"new", tmp_path / "plan" / "table": b""})

    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan", "old")]
