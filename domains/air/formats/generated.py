"""A generated airline as files."""

from collections.abc import Collection
from dataclasses import replace

from domains.air.formats.airline.writing.document import document_of, tables_of
from domains.air.formats.airline.writing.schedule_rows import costs
from domains.air.formats.roadef.files import files_of
from domains.air.generator.airline import generate_problem
from domains.air.generator_options import GENERATOR
from domains.air.problem.prices import Prices
from domains.air.problem.problem import Problem
from recovery.text.writing import csv_table


def generate(
    seed: int = 0, disruptions: Collection[str] = GENERATOR.disruptions, **parameters: float
) -> dict[str, str]:
    """The text of each file. The parameters are those of `recover generate air`."""
    problem = generate_problem(seed, disruptions, GENERATOR.checked(disruptions, parameters))
    return table_files(problem) if problem.crewing else files_of(problem)


def table_files(problem: Problem) -> dict[str, str]:
    """The text of each table that has rows. Prices that are the defaults are left out."""
    document = document_of(problem, is_challenge=False)
    usual = list(costs(replace(problem, prices=Prices()), problem.names))
    document["costs"] = [row for row in document["costs"] if row not in usual]
    if problem.prices.rights == ():
        document["settings"]["passenger_rights"] = "none"
    return {
        f"{name}.csv": csv_table(columns, rows).decode()
        for name, (columns, rows) in tables_of(document).items()
        if rows
    }
