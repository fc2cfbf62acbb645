"""Reading an air instance in whichever format it is."""

import os
from pathlib import Path

from checkers.roadef import INSTANCE_FILES, read_problem
from checkers.roadef.airline import read_schedule
from domains.air.formats.airline import AirlineInstance
from domains.air.formats.base import ProblemInstance, texts_or_path
from domains.air.formats.instance import RoadefInstance
from domains.air.formats.review import TABLE_FILES
from domains.air.recognition import PLAN_TABLES, format_of
from recovery.plugins import Source
from recovery.text.books import ignored_tables, table_names
from recovery.text.files import bare_name

OUTPUTS = (*PLAN_TABLES, *(Path(name).stem for name in TABLE_FILES))
"""A plan may be written into the folder of its instance."""


def read(source: Source) -> ProblemInstance:
    instance: ProblemInstance
    files = texts_or_path(source, "instance")
    is_file = isinstance(source, Path) and os.path.isfile(source)  # noqa: PTH113 (it raises nothing)
    if is_file or format_of(source) == "airline":
        schedule, book = read_schedule(files)
        instance, inputs = AirlineInstance(schedule), book.files
        instance.ignored = book.ignored(*OUTPUTS)
    else:
        instance = RoadefInstance(read_problem(files))
        inputs = [source / name for name in INSTANCE_FILES] if isinstance(source, Path) else []
        own = [Path(name).stem for name in INSTANCE_FILES]
        instance.ignored = ignored_tables(sorted(table_names(source)), but=[*own, *OUTPUTS])
    if isinstance(source, Path):
        instance.name, instance.inputs = bare_name(source), inputs
    return instance
