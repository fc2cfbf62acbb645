"""A generated airline as files."""

from collections.abc import Collection

from domains.air.formats.roadef.files import files_of
from domains.air.generator.airline import generate_problem
from domains.air.generator_options import GENERATOR


def generate(
    seed: int = 0, disruptions: Collection[str] = GENERATOR.disruptions, **parameters: float
) -> dict[str, str]:
    """The text of each ROADEF file. The parameters are those of `recover generate air`."""
    return files_of(generate_problem(seed, disruptions, GENERATOR.checked(disruptions, parameters)))
