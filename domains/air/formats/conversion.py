"""Writing a schedule in another form. What a form cannot hold is refused, or named in a note."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from checkers.roadef import Problem, read_problem
from checkers.roadef.airline import Schedule, read_schedule
from checkers.roadef.problem import CHALLENGE_RULES
from domains.air.formats.roadef_files import files_of
from domains.air.formats.schedule_tables import tables_of
from recovery.text.books import book_files
from recovery.text.errors import InputError
from recovery.text.writing import csv_table

Converted = tuple[dict[Path, bytes], list[str]]
"""The files, and notes on what they do not hold."""

KEEPS_RULES = (
    'The settings say that the rules are "challenge", which keeps the costs equal. Change that to '
    '"airline" for least delays, exact outages and the objective "operations".'
)
DROPS_RULES = (
    'The settings say that the rules are "airline", so that each incident means what it says. '
    "For the challenge's cost, add --objective challenge when you solve."
)
IN_UTC = "The times are marked as UTC."
TAKES_RULES = (
    "A ROADEF folder has the challenge's rules: a delayed flight keeps exactly that delay and its "
    "aircraft, and an outage or a maintenance also bars flights by their date. Its objective is "
    '"challenge", and with --objective operations changes have their default prices.'
)
NUMBERS = "ROADEF has numbers and one zone. Its times are UTC, and {} has the names."
NAMES_FILE = "names.csv"


def as_tables(schedule: Schedule, target: Path, *, is_roadef: bool) -> Converted:
    tables = tables_of(schedule)
    notes = []
    if is_roadef:
        texts = {path.name: content.decode() for path, content in book_files(Path(), tables)}
        _require_readable(read_schedule, texts, "the airline format")
        notes = [KEEPS_RULES if _has_challenge_rules(schedule) else DROPS_RULES, IN_UTC]
    return dict(book_files(target, tables)), notes


def as_roadef(schedule: Schedule, target: Path, *, is_roadef: bool) -> Converted:
    words = _plain_words(schedule.problem)
    texts = files_of(_renamed(schedule.problem, words))
    _require_readable(read_problem, texts, "a ROADEF folder")
    files = {target / name: text.encode() for name, text in texts.items()}
    notes = [] if _has_challenge_rules(schedule) else [TAKES_RULES]
    if is_roadef:
        return files, notes
    rows = _names(schedule, words)
    files[target / NAMES_FILE] = csv_table(("kind", "roadef", "name"), rows)
    return files, [NUMBERS.format(NAMES_FILE), *notes]


def _has_challenge_rules(schedule: Schedule) -> bool:
    return schedule.problem.challenge_rules == CHALLENGE_RULES


def _require_readable(
    read: Callable[[Mapping[str, str]], object], texts: Mapping[str, str], form: str
) -> None:
    try:
        read(texts)
    except InputError as error:
        problem = f"{form} cannot hold this instance. Its reader would say: {error}"
        raise InputError("--to", problem) from None


def _plain_words(problem: Problem) -> dict[str, str]:
    """For each name, one that is a single field of a ROADEF line."""
    names = [
        *problem.airports,
        *(name for plane in problem.aircraft.values() for name in plane[:3]),
    ]
    words = {name: re.sub(r'[\s,;"]|^[#%]', "_", name) for name in names}
    owners: dict[str, str] = {}
    for name, word in words.items():
        if name != word and name in problem.airports:
            raise InputError("--to", f'ROADEF cannot write the airport "{name}". Use its code.')
        if (owner := owners.setdefault(word, name)) != name:
            raise InputError("--to", f'ROADEF would write "{owner}" like "{name}". Rename one.')
    return words


def _renamed(problem: Problem, words: Mapping[str, str]) -> Problem:
    planes = (
        plane._replace(id=words[plane.id], model=words[plane.model], family=words[plane.family])
        for plane in problem.aircraft.values()
    )
    flights = (f._replace(aircraft=words[f.aircraft or ""]) for f in problem.flights.values())
    return replace(
        problem,
        aircraft={plane.id: plane for plane in planes},
        flights={flight.key: flight for flight in flights},
        outages={words[name]: outages for name, outages in problem.outages.items()},
        positions={
            code: [wanted._replace(model=words[wanted.model]) for wanted in entries]
            for code, entries in problem.positions.items()
        },
    )


def _names(schedule: Schedule, words: Mapping[str, str]) -> Iterator[tuple[str, object, str]]:
    problem, names = schedule
    flights = {key.number: names.number(key) for key in problem.flights}
    yield from (("flight", number, name) for number, name in flights.items())
    yield from (("itinerary", number, name) for number, name in names.bookings.items())
    yield from (("aircraft", word, name) for name, word in words.items() if word != name)
