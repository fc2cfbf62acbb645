"""Opening a shift on an instance or on published data, and correcting what an import assumed."""

import csv
import inspect
import io
import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from recovery.finding import importer_of
from recovery.jobs.bundle import FileBundle
from recovery.plan.form_wording import ISSUED_PLAN
from recovery.plugins import Importer
from recovery.plugins.hooks import loaded
from recovery.report.wording import printable
from recovery.server.cached_store import CachedStore
from recovery.server.desk.amending import Amended, News, with_news
from recovery.server.desk.answers import Assumptions, ImportForm, Opened
from recovery.server.desk.correcting import by_cells, contradiction, misfit, ruled_out
from recovery.server.desk.listing import contents_of, set_aside_in
from recovery.server.desk.requests import Opening
from recovery.server.limits import FieldError
from recovery.server.uploads import require_room
from recovery.server.wording import Wording
from recovery.storage.cases import Case, unpacked, without_folders
from recovery.storage.shifts import ImportSource, Shifts
from recovery.storage.store import NotKept
from recovery.text.errors import InputError

ASSUMPTIONS = "assumptions.csv"
"""The name under which a shift keeps the table. An error gives it with a cell's line and field."""

NAMED_FILES = 3

_OPTION = re.compile(r"(?<![\w-])--([a-z-]+)")


def open_shift(store: CachedStore, asked: Opening) -> Opened:
    data, source = _uploaded(store, asked), None
    if data and (importer := _importer_of(data)):
        if asked.values is None:
            return Opened(form=_form_of(importer))
        require_room((file.content for file in asked.tables.values()), store.limits)
        tables = {key: _file(own.name, own.content) for key, own in asked.tables.items()}
        network, source = _imported(store, importer, ImportSource(data, asked.values, tables))
    else:
        network = asked.instance or store.upload(asked.bundle(store.limits))
    contents, instance = contents_of(*_made(store, Case(network))), store.read_network(network)
    title = instance.title or instance.name
    if asked.files and len(asked.files) > 1 and title == asked.name:
        title = _title_of([file.name for file in asked.files])
    return Opened(shift=Shifts(store).open(printable(title), contents, source))


def assumptions_of(store: CachedStore, shift: int) -> Assumptions:
    table = io.StringIO(assumptions_table(store, shift).decode("utf-8-sig"))
    columns, *rows = [*csv.reader(table)] or [[]]
    return Assumptions(remarks=list(_source_of(store, shift).remarks), columns=columns, rows=rows)


def assumptions_table(store: CachedStore, shift: int) -> bytes:
    """The CSV file, which is empty if the importer takes no corrections."""
    source = _source_of(store, shift)
    return source.tables[source.assumptions].files[ASSUMPTIONS] if source.assumptions else b""


def correct_assumptions(store: CachedStore, key: int, rows: Sequence[Sequence[str]]) -> None:
    """Imports the shift's data again. What is in force and the issued plan must still fit."""
    (shift, case), source = Shifts(store).with_case(key), _source_of(store, key)
    if not ((importer := _importer_of(source.data)) and importer.assumptions):
        raise NotKept(f"shift {key}", "its import has no assumptions to correct.")
    assumed = assumptions_of(store, key)
    old, new = [assumed.columns, *assumed.rows], [assumed.columns, *rows]
    csv.writer(table := io.StringIO()).writerows(new)
    corrected = {
        importer.assumptions: _file(ASSUMPTIONS, table.getvalue().encode(errors="replace"))
    }
    source = source._replace(tables={**source.tables, **corrected})
    network, source = _imported(store, importer, source)
    try:
        made, wording = _made(store, replace(case, network=network))
    except InputError as error:
        if error.where != ISSUED_PLAN:
            raise
        raise by_cells(misfit(error), None, ASSUMPTIONS, old, new) from None
    with store.applied(case) as before:
        if past := ruled_out(before, made.instance):
            raise by_cells(contradiction(past), past.where, ASSUMPTIONS, old, new)
    contents = contents_of(made, wording, set_aside_in(Shifts(store), key))
    Shifts(store).import_again(shift, contents, source)


def _title_of(files: Sequence[str]) -> str:
    """Tables have no name of their own: their folder has one, or else some of them are named."""
    if len(folders := {name.partition("/")[0] for name in files}) == 1:
        return folders.pop()
    rest = len(files[NAMED_FILES:])
    return ", ".join(files[:NAMED_FILES]) + f" and {rest} more" * bool(rest)


def _uploaded(store: CachedStore, asked: Opening) -> FileBundle | None:
    """The files as an importer takes them: a zip is left packed."""
    if asked.files and len(asked.files) == 1:
        require_room([asked.files[0].content], store.limits)
        return _file(asked.files[0].name, asked.files[0].content)
    return asked.bundle(store.limits) if asked.files else None


def _importer_of(data: FileBundle) -> Importer | None:
    with unpacked(data) as path:
        return importer_of(path)


def _form_of(importer: Importer) -> ImportForm:
    options = inspect.signature(loaded(importer.function)).parameters
    required = [key for key in importer.fields if options[key].default is inspect.Parameter.empty]
    return ImportForm(
        title=importer.title, fields=importer.fields, required=required, tables=importer.tables
    )


def _imported(
    store: CachedStore, importer: Importer, source: ImportSource
) -> tuple[str, ImportSource]:
    """The network's id, and its source with the assumptions as they now stand."""
    values = {key: own for key in importer.fields if (own := source.values.get(key, "").strip())}
    tables = {key: source.tables[key] for key in importer.tables if key in source.tables}
    for key in (key for key in _form_of(importer).required if key not in values):
        raise FieldError(importer.fields[key], "fill this in.")
    try:
        with ExitStack() as stack:
            paths = {key: stack.enter_context(unpacked(own)) for key, own in tables.items()}
            data = stack.enter_context(unpacked(source.data))
            imported = loaded(importer.function)(data, **values, **paths)
    except InputError as error:
        raise _blamed(error, importer, source) from None
    files = {path.as_posix(): own for path, own in imported.files(Path(imported.name)).items()}
    network = store.upload(FileBundle(imported.name, files))
    if importer.assumptions:
        tables[importer.assumptions] = _file(ASSUMPTIONS, imported.assumptions or b"")
    remarks = [_in_words(text, importer) for text in (*imported.guesses, *imported.notes)]
    return network, ImportSource(source.data, values, tables, remarks, importer.assumptions)


def _blamed(error: InputError, importer: Importer, source: ImportSource) -> InputError:
    """The error by its field. That of a table says where in the table."""
    problem = _in_words(error.problem, importer)
    for key, label in importer.fields.items():
        if error.where == f"--{key}" or f"--{key}" in error.problem:
            return FieldError(label, problem)
    for key, label in importer.tables.items():
        if key in source.tables and error.where.startswith(source.tables[key].name):
            return FieldError(label, f"{error.where}: {problem}")
    error.problem = problem
    return error


def _in_words(text: str, importer: Importer) -> str:
    """A message with the form's labels in place of the options that it has fields for."""

    def words(option: re.Match[str]) -> str:
        label = {**importer.fields, **importer.tables}.get(option[1])
        return f"\u201c{label}\u201d" if label else f"{option[0]} of `recover import`"

    return _OPTION.sub(words, without_folders(text))


def _made(store: CachedStore, case: Case) -> tuple[Amended, Wording]:
    wording = Wording(network := store.read_network(case.network))
    try:
        return with_news(network, case, News()), wording
    except InputError as error:
        raise wording.blamed(error) from None


def _source_of(store: CachedStore, shift: int) -> ImportSource:
    if (source := Shifts(store).source(shift)) is None:
        raise NotKept(f"shift {shift}", "it was not imported, so nothing was assumed.")
    return source


def _file(name: str, content: bytes) -> FileBundle:
    name = name.rpartition("/")[2]
    return FileBundle(name, {name: content})
