"""Seeded days with crews whose times and rules lie on no grid, for the MILP to get wrong."""

from datetime import datetime, timedelta
from random import Random

import recovery
from tests.checkers.airline.days import table
from tests.domains.air.schedules import settings

OPENING, WINDOW = datetime(2025, 3, 10, 6, 0), 16 * 60
ZONES = {"AAA": "UTC", "BBB": "Europe/Paris", "CCC": "Asia/Kolkata"}


def moment(minutes):
    return f"{OPENING + timedelta(minutes=minutes):%Y-%m-%dT%H:%M}"


def crewed_day(seed):
    """Two aircraft, a crew for each, a reserve and a partner. Its rosters may break limits."""
    rng = Random(seed)
    flights = [*_rotation(rng, "a", 3), *_rotation(rng, "b", 2)]
    rosters = [{"crew": own["aircraft"].upper(), "flight": own["flight"]} for own in flights]
    crews = [{"crew": name, "base": rng.choice(["AAA", "AAA", "BBB"])} for name in "ABR"]
    call = rng.randint(-60, 400)
    crews[2] |= {"standby_start": moment(call), "standby_end": moment(call + rng.randint(1, 500))}
    crews[0]["next_report"] = moment(WINDOW + rng.randint(1, 200))
    crews[1]["types"] = rng.choice(["", "M1", "M2"])
    crews[2]["persons"] = rng.choice([1, 3])
    if rng.random() < 0.3:
        rosters.append({"crew": "R", "flight": "a1", "role": "deadhead"})
    leaves, seats = rng.randint(0, 700), rng.choice([2, 3])
    partner = {"flight": "XX1", "origin": "BBB", "destination": "AAA", "seats": 2, "price": 70}
    tables = {
        "flights": flights,
        "aircraft": [
            {"aircraft": name, "model": model, "family": "jet", "seats": seats}
            | {"turn_round_minutes": 20}
            for name, model in (("a", "M1"), ("b", "M2"))
        ],
        "airports": [
            {"airport": code, "latitude": 40 + n, "longitude": 0, "local_time_zone": zone}
            for n, (code, zone) in enumerate(ZONES.items())
        ],
        "partners": [partner | {"departure": moment(leaves), "arrival": moment(leaves + 50)}],
        "crews": crews,
        "rosters": rosters,
        "crew_history": [_history(rng, name) for name in "ABR"],
        "crew_limits": _limits(rng),
    }
    files = {f"{name}.csv": table(rows) for name, rows in tables.items()}
    files["settings.csv"] = settings(
        time_zone="UTC", start=moment(0), end=moment(WINDOW), extra_flights="no", ferries="no"
    )
    return recovery.read(files, incidents=_incidents(rng))


def _rotation(rng, aircraft, count):
    airport, time = rng.choice(["AAA", "AAA", "BBB"]), rng.randint(30, 150)
    for n in range(1, count + 1):
        destination = rng.choice(["BBB", "BBB", "CCC"]) if airport == "AAA" else "AAA"
        landing = time + {"AAABBB": 50, "AAACCC": 70}["".join(sorted([airport, destination]))]
        yield {
            **{"flight": f"{aircraft}{n}", "origin": airport, "destination": destination},
            **{"departure": moment(time), "arrival": moment(landing), "aircraft": aircraft},
            "passengers": rng.randint(0, 2),
        }
        airport, time = destination, landing + rng.choice([20, 25, 45, rng.randint(20, 280)])


def _history(rng, crew):
    """The rest after it ends near the window's start, or it drops out of a total of two days."""
    end = rng.choice([-rng.randint(100, 400), -2 * 24 * 60 + rng.randint(100, 900)])
    return {"crew": crew, "start": moment(end - 300), "end": moment(end), "flying_minutes": 200}


def _limits(rng):
    minutes = {
        **{"report": (0, 40), "debrief": (0, 20), "extension": (0, 120)},
        **{"connection": (10, 60), "same_aircraft_connection": (0, 30), "longest_duty": (400, 800)},
        **{"rest_at_base": (100, 300), "rest_away": (100, 200)},
        **{"callout": (0, 90), "early_call": (0, 120), "flying": (100, 250)},
    }
    rows = [{"rule": rule, "value": f"{rng.randint(*own)}min"} for rule, own in minutes.items()]
    rows.append({"rule": "rest_matches_duty", "value": rng.choice(["yes", "no"])})
    rows.append({"rule": "sectors", "value": rng.randint(2, 4)})
    for start in sorted(rng.sample(range(0, WINDOW, 7), 3)):
        longest = rng.randint(200, 500)
        value = " + ".join(f"{longest - 41 * n}min" for n in range(3))
        rows.append({"rule": "duty_period", "value": value, "start": moment(start)[-5:]})
    measure, least = rng.choice([("flying", 220), ("duty", 450), ("duty_period", 400)])
    value = f"{least + rng.randint(0, 200)}min"
    return [*rows, {"rule": f"total_{measure}", "value": value, "period": "2 days"}]


def _incidents(rng):
    sick = rng.randint(200, 700)
    period = f"{moment(sick)}..{moment(rng.choice([sick + 90, WINDOW]))}"
    incidents = {"delay": f"a{rng.randint(1, 2)}={rng.randint(10, 150)}min"}
    if rng.random() < 0.5:
        incidents["sick"] = f"{rng.choice('ABR')},{period}"
    if rng.random() < 0.6:
        incidents["now"] = moment(rng.randint(0, 200))
    return incidents
