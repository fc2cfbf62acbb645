"""Seeded news for a tiny airline in the course of its day, at any minute."""

from datetime import datetime, timedelta
from functools import partial

from tests.brute_force.airline_generator import AIRPORTS, STEP, STEPS, moment


def news(airline, rng):
    """For each of three rounds: its present, and what gives its incident for the issued flights."""
    earliest = 3 * STEP if "divert" in airline.incidents else 1
    for minutes in sorted(rng.sample(range(earliest, (STEPS - 2) * STEP), 3)):
        now = moment(minutes / STEP)
        yield now, partial(_incident, airline, rng, now)


def _incident(airline, rng, now, rows):
    start = datetime.fromisoformat(now) + timedelta(minutes=rng.randint(0, 60))
    period = f"{start:%H:%M}-{start + timedelta(minutes=rng.randint(10, 120)):%H:%M}"
    limit = rng.choice(["closed", "movements=1,per=70min", "arrivals=50%", "stands=1"])
    choices = [
        {"ground": f"{rng.choice(list(airline.aircraft))},{period}"},
        {"capacity": f"{rng.choice(list(AIRPORTS))},{period},{limit}"},
    ]
    flown = [row for row in rows if row["aircraft"] and row["status"] != "diverted"]
    own = [row for row in flown if row["aircraft"] != "partner"]
    if ahead := [row["flight"] for row in flown if row["departure"][:16] >= now]:
        name = rng.choice(ahead)
        choices += [{"delay": f"{name}={rng.randint(5, 150)}min"}, {"cancel": name}]
    if ahead := [row["flight"] for row in own if row["departure"][:16] >= now]:
        choices.append({"slot": f"{rng.choice(ahead)}={period}"})
    for row in own:
        if row["departure"][:16] < now < row["arrival"][:16]:
            airport = rng.choice([code for code in AIRPORTS if code != row["destination"]])
            choices.append({"divert": f"{row['flight']}={airport}"})
    [(kind, text)] = rng.choice(choices).items()
    return {kind: text + rng.choice(["", "", ",extraordinary"])}
