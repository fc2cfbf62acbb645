"""A well-formed plan as the text of each of its files, in whichever form it was given."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from domains.air.formats.record import RECORD_FILE, read_record
from domains.air.formats.tables.layout import PLAN_TABLES
from recovery.text.books import Book, table_name
from recovery.text.files import read_text
from recovery.text.writing import csv_table

Source = Path | Mapping[str, str]


def folder_texts(plan: Source, names: tuple[str, ...]) -> dict[str, str]:
    if isinstance(plan, Path):
        return {name: read_text(plan / name) for name in names} | _record_in(plan)
    return {name: plan[name] for name in (*names, RECORD_FILE) if name in plan}


def book_texts(plan: Source) -> dict[str, str]:
    """The tables get their usual names, and a workbook's or a zip's become CSV."""
    if not isinstance(plan, Path):
        texts = {table_name(PurePosixPath(str(name))): text for name, text in plan.items()}
        return {f"{name}.csv": texts[name] for name in PLAN_TABLES} | folder_texts(plan, ())
    book = Book(plan, "plan_flights")
    if not book.path.is_dir():
        return {f"{name}.csv": _as_csv(book, name) for name in PLAN_TABLES}
    files = {table_name(file): file for file in book.files}
    texts = {f"{name}.csv": read_text(files[name]) for name in PLAN_TABLES}
    return texts | _record_in(files["plan_flights"].parent)


def _as_csv(book: Book, name: str) -> str:
    sheet = book.sheet(name, PLAN_TABLES[name])
    columns = list(sheet.places)
    return csv_table(columns, ([row[column] for column in columns] for row in sheet)).decode()


def _record_in(folder: Path) -> dict[str, str]:
    if not (path := folder / RECORD_FILE).exists():
        return {}
    read_record(text := read_text(path), str(path))
    return {RECORD_FILE: text}
