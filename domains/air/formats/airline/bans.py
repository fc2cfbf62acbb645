"""The bans table: the airports and routes that an aircraft or a model may not fly."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from domains.air.formats.airline.airports import Airports
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.values import Register
from domains.air.problem.entities import Aircraft, Ban


def read_bans(
    tables: Tables,
    airports: Airports,
    tails: Register,
    models: Register,
    fleet: Collection[Aircraft],
) -> Mapping[str, set[Ban]]:
    """Each aircraft's bans."""
    bans = defaultdict[str, set[Ban]](set)
    for entry in tables.entries("bans"):
        with entry:
            name = entry.get("aircraft", tails.find, None)
            model, barred = entry.get("model", models.find, None), _barred(entry, airports)
            if bool(name) == bool(model):
                raise entry.fault(None, 'a ban is of an "aircraft" or of a "model". Give one.')
            for each in [name] if name else [own.id for own in fleet if own.model == model]:
                bans[each] |= barred
    return bans


def _barred(entry: Entry, airports: Airports) -> set[Ban]:
    """The bans of one row. Ends the row if any cell has a fault."""
    airport, origin, destination = (
        entry.get(column, airports.find, None) for column in ("airport", "origin", "destination")
    )
    entry.check()
    if bool(airport) == bool(origin or destination):
        raise entry.fault(None, 'give either an "airport", or an "origin" and a "destination".')
    if airport:
        return {Ban(airport, None), Ban(None, airport)}
    if origin == destination:
        raise entry.fault(None, f'no route leads from {origin} to itself. Give it as "airport".')
    return {Ban(origin, destination)}
