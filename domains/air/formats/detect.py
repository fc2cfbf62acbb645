"""Reading an air instance in whichever format it is."""

import os
from pathlib import Path

from checkers import xiamen
from checkers.roadef import INSTANCE_FILES
from checkers.xiamen.sheets import TABLES
from domains.air.formats.adapter import texts_or_path
from domains.air.formats.airline.adapter import AirlineInstance
from domains.air.formats.airline.json_book import JsonBook
from domains.air.formats.airline.reader import Reading, read_schedule
from domains.air.formats.publication import Publication
from domains.air.formats.recognition import PLAN_TABLES, format_of, is_airline_json
from domains.air.formats.roadef.adapter import RoadefInstance
from domains.air.formats.xiamen.adapter import XiamenInstance
from domains.air.model.instance import AirInstance
from domains.air.review import DUTIES_FILE, TABLE_FILES
from recovery.plugins import Source
from recovery.text.books import Book, ignored_tables, table_names
from recovery.text.document import Document
from recovery.text.faults import Faults
from recovery.text.files import bare_name

OUTPUTS = (*PLAN_TABLES, *(Path(name).stem for name in (*TABLE_FILES, DUTIES_FILE)))
"""A plan may be written into the folder of its instance."""


def read(source: Source) -> AirInstance:
    instance: AirInstance
    inputs = [source] if isinstance(source, Path) else []
    if is_airline_json(source):
        book = JsonBook(Document.of(source, "instance").composed())
        instance = _airline(read_schedule(book, Faults()))
    elif isinstance(source, Path) and format_of(source) == "xiamen":
        instance = XiamenInstance(xiamen.read_contest(source))
        instance.ignored = ignored_tables(sorted(table_names(source)), but=list(TABLES))
    elif _is_file(files := texts_or_path(source, "instance")) or format_of(source) == "airline":
        tables = Book(files, "flights", faults := Faults())
        instance = _airline(read_schedule(tables, faults))
        inputs, instance.ignored = tables.files, tables.ignored(*OUTPUTS)
    else:
        instance = RoadefInstance.read(files)
        inputs = [folder / name for folder in inputs for name in INSTANCE_FILES]
        own = [Path(name).stem for name in INSTANCE_FILES]
        instance.ignored = ignored_tables(sorted(table_names(source)), but=[*own, *OUTPUTS])
    if isinstance(source, Path):
        instance.name, instance.inputs = bare_name(source), inputs
    return instance


def _airline(reading: Reading) -> AirlineInstance:
    publication = Publication(reading.problem, reading.notes, is_challenge=reading.is_challenge)
    instance = AirlineInstance(publication)
    instance.flaws = reading.flaws
    return instance


def _is_file(files: object) -> bool:
    return isinstance(files, Path) and os.path.isfile(files)  # noqa: PTH113 (it raises nothing)
