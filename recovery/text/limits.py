"""How large an input may be, so that no file can take all the memory.

The largest real inputs that we know have 6.5 MB in a file, 9 MB in a zip, 185,000 lines and
530,000 cells in a table, and 390,000 values in JSON. docs/own-data.md lists the main limits.
"""

from recovery.text.errors import InputError

MAX_BYTES = 64 << 20
"""The largest file, also when it is unpacked."""
MAX_UNPACKED_BYTES = 256 << 20
"""The most bytes of all the files in a zip or a workbook."""
MOST_LINES = 1 << 20
"""The most lines of a file that is read line by line. It is also Excel's limit."""
MOST_COLUMNS = 1 << 14
"""The most columns of a table's heading, as in Excel."""
MOST_CELLS = 20_000_000
"""The most cells of a CSV file, which is read a row at a time."""
MOST_VALUES = 5_000_000
"""The most values of any other text, which is read as a whole."""
MOST_ENTRIES = 100_000
"""The most entries of one list in our own JSON formats."""
MOST_FAULTS = 1000


def too_many(source: str, what: str, most: int) -> InputError:
    return InputError(source, f"it has over {most:,} {what}, which is the limit. Leave some out.")


def require_few_lines(source: str, text: str, most: int = MOST_LINES) -> None:
    if max(text.count("\n"), text.count("\r")) > most:
        raise too_many(source, "lines", most)


def require_few_values(source: str, text: str, marks: str, most: int = MOST_VALUES) -> None:
    """Refuses a text with too many values, by counting the `marks` that open or separate them."""
    if len(text) > most and sum(map(text.count, marks)) > most:
        raise too_many(source, "values", most)
