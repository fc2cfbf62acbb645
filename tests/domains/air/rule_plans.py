"""Valid plans made by hand for the day of `tests.checkers.airline.days`, one for each rule.

a: F1 AAA-BBB 10:00-11:00, F2 BBB-AAA 12:00-13:00    X: 3 passengers on F1 + F3
b: F3 BBB-CCC 12:00-13:00                            Y: 2 passengers on F0
c: F4 AAA-CCC 14:00-15:00
e: F0 AAA-BBB 06:00-07:00                            s is a spare at AAA
"""

import csv
import io

import recovery
from recovery.text.writing import csv_table
from tests.checkers.airline.days import PARTIES, at, plan, schedule

PLANS = {}
"""By name, what gives an instance and a plan for it."""
NINE_ON_F4 = *PARTIES, "Z 9 F4"


def valid_plan(name):
    instance, files = PLANS[name]()
    assert list(instance.check(files).violations) == []
    return instance, files


def _case(make):
    PLANS[make.__name__] = make


def _plan(*changes, parties=PARTIES, **statuses):
    files = plan(*changes, parties=parties)
    rows = list(csv.DictReader(io.StringIO(files["plan_flights.csv"])))
    for row in rows:
        row["status"] = statuses.get(row["flight"], row.get("status"))
    text = csv_table(list(rows[0]), (list(row.values()) for row in rows)).decode()
    return files | {"plan_flights.csv": text}


def _read(tables=None, **incidents):
    return recovery.read(tables or schedule(), incidents=incidents)


def _curfew(airport, start):
    return [{"airport": airport, "start": start, "end": "16:00", "time_zone": "UTC"}]


def _through_day():
    """Aircraft d flies T1 and T2 from AAA by BBB to CCC."""
    flights = "T1 AAA BBB 16:00 17:00 d", "T2 BBB CCC 17:30 18:30 d"
    tables = schedule(*flights, fleet={"d": {}}, parties=(*PARTIES, "T 4 T1+T2", "U 2 T1"))
    header, *rows, last = tables["flights.csv"].splitlines()
    lines = [f"{header},through", *(f"{row}," for row in rows), f"{last},may_skip"]
    return tables | {"flights.csv": "\n".join(lines)}


@_case
def curfew():
    return _read(schedule(curfews=_curfew("AAA", "13:50"))), _plan("F4 AAA CCC 16:00 17:00 c")


@_case
def early():
    tables = schedule(curfews=_curfew("AAA", "13:50"), settings={"early_minutes": 15})
    return _read(tables), _plan("F4 AAA CCC 13:49 14:49 c")


@_case
def late_into_curfew():
    tables = schedule(curfews=_curfew("BBB", "12:10"), settings={"max_delay_minutes": 120})
    changes = "F1 AAA BBB 10:50 11:50 a", "F2 cancelled"
    return _read(tables, delay="F1=50min"), _plan(*changes, parties=("X 3", "Y 2 F0"))


@_case
def quarter_hours():
    cut = "BBB,11:55-12:25,movements=1,per=15min"
    return _read(capacity=cut), _plan("F2 BBB AAA 12:10 13:10 a")


@_case
def stand():
    """Aircraft b and e are at BBB until b leaves."""
    changes = "F1 AAA BBB 11:00 12:00 a", "F2 BBB AAA 12:30 13:30 a"
    instance = _read(capacity="BBB,10:00-14:00,stands=2")
    return instance, _plan(*changes, parties=("X 3", "Y 2 F0"))


@_case
def slot():
    return _read(slot="F4=14:30-14:45"), _plan("F4 AAA CCC 14:30 15:30 c")


@_case
def local_times():
    tables = schedule(
        airports=[{"airport": "BBB", "connection_minutes": 50}],
        turn_rounds=[{"airport": "BBB", "minutes": 55}],
    )
    changes = "F1 AAA BBB 10:30 11:30 a", "F2 BBB AAA 12:25 13:25 a", "F3 BBB CCC 12:20 13:20 b"
    return _read(tables, delay="F1=30min"), _plan(*changes)


@_case
def ban():
    return _read(schedule(bans=[{"aircraft": "c", "airport": "CCC"}])), _plan("F4 s")


@_case
def ferry():
    """The spare stands in for b at BBB."""
    changes = "N1 AAA BBB 10:30 11:30 s", "F3 s"
    return _read(ground="b,09:00-20:00"), _plan(*changes, N1="ferry")


@_case
def ferry_to_maintenance():
    due = {"aircraft": "s", "airports": "CCC", "start": at("18:00"), "end": at("19:00")}
    return _read(schedule(maintenance=[due])), _plan("N1 AAA CCC 16:00 17:00 s", N1="ferry")


@_case
def ferry_off_a_stand():
    """Aircraft c and s are at AAA when a is to land there."""
    instance = _read(capacity="AAA,12:30-13:30,stands=2")
    return instance, _plan("N1 AAA BBB 12:00 13:00 s", N1="ferry")


@_case
def empty_and_late():
    parties = *PARTIES, "Z 9 F5"
    tables = schedule("F5 CCC AAA 19:00 20:00 c", parties=parties)
    changes = "F4 AAA CCC 17:00 18:00 c", "F5 CCC AAA 19:00 20:00 c"
    return _read(tables, delay="F4=3h"), _plan(*changes, parties=parties)


@_case
def empty_for_the_night():
    cheap_delay = [{"cost": "flight_delay", "amount": 5}]
    return _read(schedule(costs=cheap_delay), delay="F4=3h"), _plan("F4 AAA CCC 17:00 18:00 c")


@_case
def smaller_type():
    spare = {"airport": "AAA", "model": "A319", "business_seats": 0, "economy_seats": 5}
    price = {"cost": "type_swap", "amount": 700, "model": "M1", "to_model": "A319"}
    tables = schedule(parties=NINE_ON_F4, fleet={"s": spare}, costs=[price])
    parties = *PARTIES, "Z 5 F4", "Z 4"
    return _read(tables, ground="c,13:00-20:00"), _plan("F4 s", parties=parties)


@_case
def partner():
    times = {"departure": at("18:00"), "arrival": at("19:00"), "seats": 20, "price": 180}
    tables = schedule(
        parties=NINE_ON_F4,
        partners=[{"flight": "AF9", "origin": "AAA", "destination": "CCC"} | times],
        settings={"passenger_rights": "own"},
        rights=[{"right": "compensation", "amount": 250, "delay_minutes": 180}],
    )
    changes = "F4 cancelled", "AF9 AAA CCC 18:00 19:00 partner"
    return _read(tables, cancel="F4"), _plan(*changes, parties=(*PARTIES, "Z 9 AF9"), AF9="partner")


@_case
def direct():
    legs = "T1 AAA BBB 16:00 17:00 cancelled", "T2 BBB CCC 17:30 18:30 cancelled"
    parties = *PARTIES, "T 4 T1-direct", "U 2"
    files = _plan(
        *legs, "T1-direct AAA CCC 16:00 17:00 d", parties=parties, T1="skipped", T2="skipped"
    )
    return _read(_through_day(), capacity="BBB,16:45-21:25,closed"), files


@_case
def diversion():
    instance = _read(schedule(parties=NINE_ON_F4), divert="F4=BBB,14:50,onward=60min")
    changes = "F4 AAA BBB 14:00 14:50 c", "N1 BBB CCC 15:20 16:20 c"
    return instance, _plan(*changes, parties=(*PARTIES, "Z 9 F4+N1"), F4="diverted")


@_case
def stranded_by_diversion():
    instance = _read(schedule(parties=NINE_ON_F4), divert="F4=BBB,14:50")
    parties = *PARTIES, "Z 9 F4 economy stranded"
    return instance, _plan("F4 AAA BBB 14:00 14:50 c", parties=parties, F4="diverted")


@_case
def diverted_home():
    """X lands at CCC, and has no need of F3."""
    changes = "F1 AAA CCC 10:00 11:00 a", "F2 cancelled"
    files = _plan(*changes, parties=("X 3 F1", "Y 2 F0"), F1="diverted")
    return _read(divert="F1=CCC"), files


@_case
def moved_maintenance():
    """As published, it is done at BBB from 11:00."""
    window = {"start": at("11:00"), "end": at("16:00"), "minutes": 60}
    tables = schedule(maintenance=[{"aircraft": "a", "airports": "AAA + BBB"} | window])
    visit = f"aircraft,maintenance,airport,start,end\na,1,AAA,{at('13:00')},{at('14:00')}\n"
    files = _plan("F1 AAA BBB 10:20 11:20 a") | {"plan_maintenance.csv": visit}
    return _read(tables, delay="F1=20min"), files
