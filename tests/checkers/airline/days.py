"""One small airline's day and plans for it, as file name -> text, for tests worked out by hand.

    a: F1 AAA-BBB 10:00-11:00, F2 BBB-AAA 12:00-13:00    X: 3 passengers on F1 + F3
    b: F3 BBB-CCC 12:00-13:00                            Y: 2 passengers on F0
    c: F4 AAA-CCC 14:00-15:00
    e: F0 AAA-BBB 06:00-07:00                            s is a spare at AAA

A flight reads "F1 AAA BBB 10:00 11:00 a [status]", and a party "X 3 F1+F3 [cabin [status]]".
"""

import recovery

DATE = "2025-03-10"
FLIGHTS = (
    "F0 AAA BBB 06:00 07:00 e",
    "F1 AAA BBB 10:00 11:00 a",
    "F2 BBB AAA 12:00 13:00 a",
    "F3 BBB CCC 12:00 13:00 b",
    "F4 AAA CCC 14:00 15:00 c",
)
PARTIES = "X 3 F1+F3", "Y 2 F0"
FLEET = {"a": {}, "b": {}, "c": {}, "e": {}, "s": {"airport": "AAA"}}
AIRCRAFT = {
    "model": "M1",
    "business_seats": 3,
    "economy_seats": 10,
    "hourly_cost": 1000,
    "turn_round_minutes": 30,
    "transit_minutes": 20,
}


def at(clock):
    return f"{DATE}T{clock}Z"


def schedule(*flights, parties=PARTIES, fleet=None, cells=None, settings=None, **tables):
    """The day, with further flights, other cells for some aircraft, and other tables' rows.

    `cells` has further ones for some flights.
    """
    window = {"time_zone": "UTC", "start": at("06:00"), "end": "2025-03-12T23:00Z"}
    window["passenger_rights"] = "challenge"
    rows = {
        "settings": [{"setting": k, "value": v} for k, v in (window | (settings or {})).items()],
        "flights": [
            row | (cells or {}).get(row["flight"], {}) for row in map(_flight, (*FLIGHTS, *flights))
        ],
        "aircraft": [
            {"aircraft": name} | AIRCRAFT | own for name, own in (FLEET | (fleet or {})).items()
        ],
        "bookings": [_party(party, "direction") | {"fare": 100} for party in parties],
    }
    return {f"{name}.csv": table(own) for name, own in (rows | tables).items()}


def plan(*changes, parties=PARTIES, also=(), visits=()):
    """The published day, but for the changes, and with the flights of `also` listed last.

    A change replaces or adds a flight. "F1 s" and "F1 cancelled" change only the aircraft, and
    "F1" leaves the row out. A visit reads "s 1 AAA 17:00".
    """
    flights = {name: cells for name, *cells in map(str.split, FLIGHTS)}
    for name, *cells in map(str.split, changes):
        flights[name] = [*flights[name][:-1], *cells] if len(cells) == 1 else cells
    listed = [" ".join([name, *cells]) for name, cells in flights.items() if cells]
    rows = [
        row | {"aircraft": "", "status": "cancelled"} if row["aircraft"] == "cancelled" else row
        for row in map(_flight, (*listed, *also))
    ]
    files = {
        "plan_flights.csv": table(rows),
        "plan_bookings.csv": table([_party(party, "status") for party in parties]),
    }
    return files | {"plan_maintenance.csv": table(list(map(_visit, visits)))} if visits else files


def broken_rules(instance, files):
    return {violation.rule for violation in instance.check(files).violations}


def terms(files, tables=None, *, issued=None, objective=None, **news):
    """The terms of a valid plan's cost that are not zero."""
    tables = tables or schedule()
    verdict = recovery.read(tables, incidents=news, issued=issued, objective=objective).check(files)
    assert list(verdict.violations) == []
    return {term: amount for term, amount in verdict.breakdown.items() if amount}


def _flight(text):
    columns = "flight", "origin", "destination", "departure", "arrival", "aircraft", "status"
    return dict(zip(columns, text.split(), strict=False)) | {"date": DATE}


def _visit(text):
    *cells, start = text.split()
    return dict(zip(("aircraft", "maintenance", "airport"), cells, strict=True), start=at(start))


def _party(text, last_column):
    """With no flights, or - for them, it is cancelled."""
    columns = "booking", "passengers", "flights", "cabin", last_column
    cells = ("" if cell == "-" else cell for cell in text.split())
    return {"flights": ""} | dict(zip(columns, cells, strict=False))


def table(rows):
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [columns, *([str(row.get(column, "")) for column in columns] for row in rows)]
    return "".join(",".join(line) + "\n" for line in lines)


def partner(departure="12:00", arrival="13:00", **cells):
    """The rows of a partners table: XX1 from AAA to CCC."""
    row = _flight(f"XX1 AAA CCC {departure} {arrival}")
    return [row | {"seats": 3, "price": 200} | cells]
