"""The crews' tables from the canonical form."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from checkers.airline.crewing import Assignment, Crew, Crewing, Work
from checkers.airline.regulations import REGULATIONS, CrewRules, Total
from checkers.airline.schedule import Flight, Row, id_of
from checkers.airline.times import clock_minutes, minutes_of
from recovery.text.times import parse_zone


def read_crewing(data: Row, flights: Mapping[str, Flight]) -> Crewing:
    rosters = defaultdict[str, list[Assignment]](list)
    for row in sorted(data["rosters"], key=lambda row: flights[id_of(row)].departure):
        rosters[row["crew"]].append((id_of(row), row["role"] == "deadhead"))
    needs = defaultdict[str, dict[str, int]](dict)
    for row in data["crew_needs"]:
        needs[row["model"]][row["rank"]] = row["crews"]
    history = defaultdict[str, list[Work]](list)
    for row in data["crew_history"]:
        history[row["crew"]].append(_work(row))
    return Crewing(
        crews={row["crew"]: _crew(row, history[row["crew"]]) for row in data["crews"]},
        rosters=dict(rosters),
        needs=dict(needs),
        rules=REGULATIONS.get(data["settings"]["crew_rules"]) or _own_rules(data["crew_limits"]),
        zones={
            row["airport"]: parse_zone(row.get("local_time_zone", "UTC"))
            for row in data["airports"]
        },
    )


def _crew(row: Row, history: Sequence[Work]) -> Crew:
    is_reserve = "standby_start" in row
    return Crew(
        row["crew"],
        row["base"],
        row["rank"],
        frozenset(row.get("types", ())),
        row["persons"],
        (minutes_of(row["standby_start"]), minutes_of(row["standby_end"])) if is_reserve else None,
        history,
        minutes_of(row["next_report"]) if "next_report" in row else None,
    )


def _work(row: Row) -> Work:
    """The work in a row of the history. All of its duty counts as flight duty."""
    end = minutes_of(row["end"])
    duty = row.get("duty_minutes", end - minutes_of(row["start"]))
    minutes = {"duty": duty, "duty_period": duty, "flying": row["flying_minutes"]}
    return Work(end, minutes, is_sum="duty_minutes" in row)


def _own_rules(rows: Sequence[Row]) -> CrewRules:
    duty_periods, flying, totals = {}, {}, []
    others: dict[str, Any] = {}
    for row in rows:
        rule, value = row["rule"], row["value"]
        if rule == "duty_period":
            duty_periods[clock_minutes(row["start"])] = tuple(map(clock_minutes, value))
        elif rule == "flying":
            flying[clock_minutes(row["start"])] = clock_minutes(value)
        elif rule.startswith("total_"):
            minutes = clock_minutes(row["period"]), clock_minutes(value)
            totals.append(Total(rule.removeprefix("total_"), *minutes))
        else:
            others[rule] = clock_minutes(value) if isinstance(value, str) else value
    by_band = {start: flying.get(start, inf) for start in duty_periods}
    return CrewRules(duty_periods, by_band, tuple(totals), **others)
