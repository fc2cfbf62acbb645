"""Reading an air instance in whichever format it is."""

from pathlib import Path

from checkers.roadef import INSTANCE_FILES, read_problem
from checkers.roadef.airline import read_schedule
from domains.air.formats.airline import AirlineInstance
from domains.air.formats.base import ProblemInstance, texts_or_path
from domains.air.formats.instance import RoadefInstance
from domains.air.recognition import format_of
from recovery.plugins import Source
from recovery.text.files import bare_name


def read(source: Source) -> ProblemInstance:
    instance: ProblemInstance
    files = texts_or_path(source, "instance")
    if format_of(source) == "airline":
        schedule, inputs = read_schedule(files)
        instance = AirlineInstance(schedule)
    else:
        instance = RoadefInstance(read_problem(files))
        inputs = [source / name for name in INSTANCE_FILES] if isinstance(source, Path) else []
    if isinstance(source, Path):
        instance.name, instance.inputs = bare_name(source), inputs
    return instance
