"""A well-formed plan as the text of each of its files, in whichever form it was given."""

from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath

from domains.air.formats.airline.layout import PLAN_CREWS, PLAN_TABLES
from domains.air.formats.situation.record import RECORD_FILE, read_record
from recovery.text.books import Book, table_name
from recovery.text.files import read_text
from recovery.text.writing import csv_table

Files = Path | Mapping[str, str]
"""A folder, a workbook or a zip; or the text of each file, by its name."""


def folder_texts(plan: Files, names: tuple[str, ...]) -> dict[str, str]:
    if isinstance(plan, Path):
        return {name: read_text(plan / name) for name in names} | _record_in(plan)
    return {name: plan[name] for name in (*names, RECORD_FILE) if name in plan}


def book_texts(plan: Files, names: Sequence[str]) -> dict[str, str]:
    """The text of these tables, under their usual names. A workbook's or a zip's become CSV.

    One that a plan may leave out is there all the same, with no rows. Not so the crews':
    with no rows, it would take every crew off its flights.
    """
    record: dict[str, str] = {}
    if not isinstance(plan, Path):
        texts = {table_name(PurePosixPath(str(name))): text for name, text in plan.items()}
        record = folder_texts(plan, ())
    elif (book := Book(plan, "plan_flights")).path.is_dir():
        files = {table_name(file): file for file in book.files}
        texts = {name: read_text(files[name]) for name in names if name in files}
        record = _record_in(files["plan_flights"].parent)
    else:
        texts = {name: _as_csv(book, name) for name in names if name in book}
    empty = {name: csv_table(PLAN_TABLES[name].required, []).decode() for name in names}
    kept = (name for name in names if name in texts or name != PLAN_CREWS)
    return {f"{name}.csv": texts.get(name, empty[name]) for name in kept} | record


def _as_csv(book: Book, name: str) -> str:
    sheet = book.sheet(name, PLAN_TABLES[name])
    columns = list(sheet.places)
    return csv_table(columns, ([row[column] for column in columns] for row in sheet)).decode()


def _record_in(folder: Path) -> dict[str, str]:
    if not (path := folder / RECORD_FILE).exists():
        return {}
    read_record(text := read_text(path), str(path))
    return {RECORD_FILE: text}
