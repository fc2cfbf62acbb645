"""The rights table, and the choice of what passengers are owed."""

from collections.abc import Iterable

from domains.air.formats import values
from domains.air.formats.airline.costs import exchanged
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.settings import SettingsTable
from domains.air.problem.entities import Airport
from domains.air.problem.rights import CARE, EU261, RIGHTS, Right

_ASSUMED = {
    "eu261": "Passengers have the rights of EU261 on trips with an airport in the EU.",
    "none": "Passengers get no compensation, care or hotel, since no airport is in the EU.",
}
_right = values.choice({name: name for name in RIGHTS}, meal=CARE, meals=CARE)


def read_rights(
    tables: Tables, settings: SettingsTable, airports: Iterable[Airport]
) -> tuple[Right, ...] | None:
    """Passengers' rights, or None for those of the challenge."""
    own, has_rows = [], False
    for entry in tables.entries("rights"):
        has_rows = True
        with entry:
            own.append(_read_right(entry))
    chosen = settings.passenger_rights
    if has_rows and chosen not in (None, "own"):
        problem = 'the table "rights" would be ignored. Write "own", or remove the table.'
        settings.fault("passenger_rights", problem)
    if chosen == "own" and "rights" not in tables:
        settings.fault("passenger_rights", 'there is no table "rights". Add it, or write "none".')
    if has_rows:
        return tuple(own)
    if chosen == "challenge" or (chosen is None and settings.is_challenge):
        return None
    has_eu_airport = any(airport.is_in_eu for airport in airports)
    if chosen is None:
        chosen = "eu261" if has_eu_airport else "none"
        tables.note(f'{_ASSUMED[chosen]} The setting "passenger_rights" changes that.')
    rights, rate = EU261 if chosen == "eu261" else (), settings.exchange_rate
    # An airline that asks for EU261 with no airport known to be in the EU means it for every trip.
    return tuple(
        right._replace(amount=exchanged(right.amount, rate), touches_eu=has_eu_airport or None)
        for right in rights
    )


def _read_right(entry: Entry) -> Right:
    right = Right(
        name=entry.take("right", _right),
        amount=entry.take("amount", entry.amount),
        delay_minutes=entry.take("delay_minutes", values.minutes),
        over_km=entry.get("over_km", entry.amount, 0),
        up_to_km=entry.get("up_to_km", entry.amount, None),
        is_rerouted=entry.get("rerouted", values.is_yes, None),
        is_within_eu=entry.get("within_eu", values.is_yes, None),
        touches_eu=entry.get("touches_eu", values.is_yes, None),
    )
    entry.check()
    if not right.delay_minutes:
        raise entry.fault("delay_minutes", "those on time would be paid too. Give 1 or more.")
    if right.up_to_km is not None and right.up_to_km <= right.over_km:
        raise entry.fault("up_to_km", 'it is not above "over_km". Correct one of the two.')
    return right
