"""Writing a schedule in another form. What a form cannot hold is refused, or named in a note."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from checkers.roadef import read_problem
from domains.air.formats.airline.layout import NO_CREWS
from domains.air.formats.airline.reader import beyond_roadef, read_schedule
from domains.air.formats.airline.writing.document import document_of, tables_of
from domains.air.formats.roadef.files import files_of
from domains.air.problem.facts import Observation, Outage
from domains.air.problem.problem import Problem
from recovery.text.books import Book, book_files, is_workbook, table_names
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.layout import readable_json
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
    '"challenge", and with --objective operations changes have their default prices. Flights may '
    "be created, but no ferries, and passengers have the challenge's rights."
)
NUMBERS = "ROADEF has numbers and one zone. Its times are UTC, and {} has the names."
NAMES_FILE = "names.csv"


def converted(
    problem: Problem, form: str, target: Path, *, is_challenge: bool, is_roadef: bool
) -> Converted:
    """The schedule in another form.

    `is_challenge` says whether the challenge's rules hold, and `is_roadef` the source's format.
    """
    for pin in problem.pins:
        fix = "Leave it out, and give it when you solve."
        raise InputError(pin.text, f"no air format has a place for it. {fix}")
    if problem.issued:
        fault = "no air format has a place for an issued plan. Leave the option out."
        raise InputError("--start-from", fault)
    if form == "roadef":
        files, notes = _as_roadef(problem, target, is_roadef=is_roadef)
        return files, notes + [TAKES_RULES] * (not is_challenge)
    document, notes = document_of(problem, is_challenge=is_challenge), []
    if is_roadef:
        texts = {
            path.name: content.decode() for path, content in book_files(Path(), tables_of(document))
        }
        _require_readable(_read_tables, texts, "the airline format")
        notes = [KEEPS_RULES if is_challenge else DROPS_RULES, IN_UTC]
    if form == "json":
        return {target: readable_json(document).encode()}, notes
    if not (problem.crewing or is_workbook(target)) and "rosters" in table_names(target):
        document["settings"]["crew_rules"] = NO_CREWS  # or the folder's would be taken for its own
    return dict(book_files(target, tables_of(document))), notes


def _as_roadef(problem: Problem, target: Path, *, is_roadef: bool) -> Converted:
    if problem.facts_of(Observation):
        raise InputError(
            "--to", "a ROADEF folder has no place for actual times. Give them as delays."
        )
    if problem.deferred:
        fix = "Leave it out, and give --defer when you solve."
        raise InputError("--to", f"a ROADEF folder has no place for a deferral. {fix}")
    if beyond := beyond_roadef(problem):
        raise InputError("--to", f"a ROADEF folder has no {beyond}. Convert to another form.")
    words = _plain_words(problem)
    texts = files_of(_renamed(problem, words))
    _require_readable(read_problem, texts, "a ROADEF folder")
    files = {target / name: text.encode() for name, text in texts.items()}
    if is_roadef:
        return files, []
    files[target / NAMES_FILE] = csv_table(("kind", "roadef", "name"), _names(problem, words))
    return files, [NUMBERS.format(NAMES_FILE)]


def _read_tables(texts: Mapping[str, str]) -> None:
    read_schedule(Book(texts, "flights", faults := Faults()), faults)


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
        facts=[
            replace(f, aircraft=words[f.aircraft]) if isinstance(f, Outage) else f
            for f in problem.facts
        ],
        positions={
            code: [wanted._replace(model=words[wanted.model]) for wanted in entries]
            for code, entries in problem.positions.items()
        },
    )


def _names(problem: Problem, words: Mapping[str, str]) -> Iterator[tuple[str, object, str]]:
    names = problem.names
    flights = {key.number: names.number(key) for key in problem.flights}
    yield from (("flight", number, name) for number, name in flights.items())
    yield from (("itinerary", number, name) for number, name in names.bookings.items())
    yield from (("aircraft", word, name) for name, word in words.items() if word != name)
