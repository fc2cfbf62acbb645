"""The checker against `problem/crews`, on seeded rosters, news and plans, most of them illegal.

Each round's plan is issued for the next, however bad it is. CREW_ROUNDS=500 runs more seeds.
"""

import os
from collections import Counter
from dataclasses import replace
from datetime import timedelta, timezone
from functools import cache
from itertools import pairwise
from random import Random
from unittest.mock import patch

import pytest

import recovery
from checkers import airline as checker
from checkers.airline.costs.crews import charges
from checkers.airline.crews.staffing import Staffing
from checkers.airline.crews.tours import standings, tour_of
from checkers.airline.plan import Plan as CheckedPlan
from checkers.airline.regulations import REGULATIONS as CHECKED_REGULATIONS
from checkers.airline.rules import duties as duty_rules
from checkers.airline.situation import Situation
from domains.air.formats.checking import Judge
from domains.air.problem.crews.charges import crew_charges
from domains.air.problem.crews.day import crew_day
from domains.air.problem.crews.duties import CONNECTION, TOTALS
from domains.air.problem.crews.entities import Assignment, Crew, Crewing, Work
from domains.air.problem.crews.regulations import REGULATIONS
from domains.air.problem.crews.rules import DUTY_PERIOD, MEASURES, Band, CrewRules, Total
from domains.air.problem.entities import DAY
from domains.air.problem.facts import SICK, Absence, Cancellation, Delay, Diversion, Observation
from domains.air.problem.plan import Plan
from tests.checkers.airline.days import table

AIRPORTS, RANKS, MODELS = ("AAA", "BBB", "CCC"), ("captain", "purser"), ("M1", "M2")
SEEDS, ROUNDS = range(int(os.environ.get("CREW_ROUNDS", "20"))), 4
LIMITS = {"crew_duty_period", "crew_duty", "crew_flying", "crew_sectors", "crew_total"}


@cache
def uncrewed(seed):
    """Four aircraft with six flights each, over two days."""
    rng, flights = Random(seed), []
    for aircraft in "abcd":
        airport, time = rng.choice(AIRPORTS), rng.randrange(6 * 60, 9 * 60, 5)
        for _ in range(6):
            other, landing = (
                rng.choice([a for a in AIRPORTS if a != airport]),
                time + rng.choice([60, 150]),
            )
            times = (
                f"2025-03-{10 + t // DAY}T{t % DAY // 60:02}:{t % 60:02}Z" for t in (time, landing)
            )
            cells = f"F{len(flights)}", airport, other, *times, aircraft
            columns = "flight", "origin", "destination", "departure", "arrival", "aircraft"
            flights.append(dict(zip(columns, cells, strict=True), passengers=2))
            airport, time = other, landing + rng.choice([30, 30, 45, 120, 420, 720])
    fleet = [
        {"aircraft": name, "model": model, "economy_seats": 3, "turn_round_minutes": 30}
        for name, model in zip("abcd", MODELS * 2, strict=True)
    ]
    settings = [{"setting": "end", "value": "2025-03-15T00:00Z"}]
    tables = {"flights": flights, "aircraft": fleet, "settings": settings}
    return recovery.read({f"{name}.csv": table(rows) for name, rows in tables.items()}).problem


def random_rules(rng):
    if rng.random() < 0.5:
        return rng.choice(list(REGULATIONS.values()))
    return CrewRules(
        "own",
        tuple(
            Band(start, (rng.randint(400, 700), 400), rng.randint(200, 400)) for start in (300, 800)
        ),
        tuple(Total(rng.choice(MEASURES), days * DAY, rng.randint(3000, 4000)) for days in (7, 14)),
        sectors=rng.randint(2, 4),
        rest_at_base=rng.randint(400, 700),
        rest_away=rng.randint(300, 600),
        rest_matches_duty=rng.random() < 0.5,
        extension=rng.choice([0, 90]),
        longest_duty=rng.randint(700, 900),
        connection=rng.choice([20, 50]),
        same_aircraft_connection=rng.choice([0, 20]),
    )


def random_roster(rng, flights, airport, time=0):
    roster = []
    for flight in sorted(flights, key=lambda flight: flight.departure):
        if flight.origin == airport and flight.departure >= time and rng.random() < 0.5:
            roster.append(Assignment(flight.key, rng.random() < 0.2))
            airport, time = flight.destination, flight.arrival
    return roster


def random_crewing(rng, problem):
    crews, rosters, start = {}, {}, problem.start
    for name in (f"C{n}" for n in range(10)):
        end, length = start - rng.randint(0, 900), rng.randint(300, 800)
        old = start - rng.randint(5 * DAY, 7 * DAY)
        history = (
            Work(old - 4 * DAY, old, 3000, 3000, 2800, True),
            Work(end - length, end, length, length, 200),
        )
        crews[name] = Crew(
            name,
            rng.choice(AIRPORTS),
            rng.choice(RANKS),
            persons=rng.randint(1, 4),
            standby=rng.choice([None, (start + 100, start + 700)]),
            history=history[: rng.randint(0, 2)],
            next_report=rng.choice([None, start + rng.randint(DAY, 3 * DAY)]),
        )
        if rng.random() < 0.8:
            rosters[name] = random_roster(rng, problem.flights.values(), rng.choice(AIRPORTS))
    zones = {code: timezone(timedelta(hours=rng.randint(-8, 8))) for code in AIRPORTS}
    needs = rng.choice([{}, {"M1": {"captain": 2}}])
    return Crewing(crews, rosters, random_rules(rng), zones, needs)


def random_news(rng, problem, now):
    """About flights of which there is none yet."""
    known = {fact.key for fact in problem.facts if not isinstance(fact, Absence)}
    flights = [problem.expected(key)[0] for key in problem.flights if key not in known]
    late, struck, seen = rng.sample(flights, 3)
    start = now + rng.randint(-200, 300)
    end = rng.choice([start + 200, problem.end])
    yield Absence(rng.choice(list(problem.crewing.crews)), SICK, start, end)
    yield Delay(late.key, rng.randint(10, 300))
    if rng.random() < 0.5:
        yield Cancellation(struck.key)
    if seen.departure + 20 < now and problem.expected(seen.key)[1]:
        elsewhere = next(code for code in AIRPORTS if code not in (seen.origin, seen.destination))
        diversion = Diversion(seen.key, elsewhere, None, 60)
        yield rng.choice([Observation(seen.key, seen.departure + 20, False), diversion])


def random_plan(rng, problem, day):
    flights = dict(problem.past)
    for key in (key for key in problem.flights if key not in flights):
        told, _ = problem.expected(key)
        own = told.leaving_at(max(told.departure, problem.start) + rng.choice([0, 0, 0, 15, 200]))
        is_off = key in problem.cancellations or rng.random() < 0.05
        flights[key] = own._replace(aircraft=None) if is_off else own
    ahead = {key: f for key, f in flights.items() if f.aircraft and key not in problem.past}
    rosters = {}
    for name, standing in day.standings.items():
        legs = [leg for leg in standing.told if leg.key in ahead]
        if rng.random() < 0.4:
            legs = random_roster(rng, ahead.values(), standing.airport)
        rosters[name] = [*standing.flown, *sorted(legs, key=lambda leg: ahead[leg.key].departure)]
    reportings = {name: own.reportings for name, own in day.standings.items()}
    return Plan(list(flights.values()), (), problem.names, rosters=rosters, reportings=reportings)


def broken_rules(problem, standing, duties):
    """By the solvers' measures."""
    logbook, rules = standing.logbook, standing.logbook.rules
    pairs, airport = list(pairwise(leg.key for leg in logbook.roster)), standing.airport
    for use in (use for use in logbook.uses(duties) if use.key not in problem.past):
        allowed = logbook.allowance(use.key, use.limit)
        if use.limit == CONNECTION:
            allowed *= (
                use.duty.legs[keys_of(use.duty).index(use.key) - 1][0].key,
                use.key,
            ) in pairs
        if use.excess > max(allowed, rules.extension * (use.limit == DUTY_PERIOD)):
            yield "crew_total" if use.limit in TOTALS.values() else f"crew_{use.limit}"
    for place, duty in enumerate(duties):
        if is_new := place >= len(standing.begun):
            yield from refused_report(standing, duty, is_first=place == 0)
        for count, (flight, _) in enumerate(duty.legs):
            if flight.key not in problem.past:
                needed = duty.report if is_new and not count else flight.departure
                if any(
                    own.start < flight.arrival and needed < own.end for own in standing.absences
                ):
                    yield "crew_absent"
                if not count and flight.departure < duty.report + rules.report:
                    yield "crew_connection"
                if flight.origin != airport:
                    yield "crew_continuity"
                airport = flight.destination


def refused_report(standing, duty, *, is_first):
    is_rostered = keys_of(duty)[0] in [leg.key for leg in standing.logbook.roster]
    is_on_call = any(start <= duty.report <= end for start, end in standing.calls)
    if duty.report < standing.earliest_report:
        yield "crew_rest" if duty.report < standing.logbook.first_rested else "crew_callout"
    elif (is_first or duty.airport == standing.crew.base) and not (is_rostered or is_on_call):
        yield "crew_off"


def keys_of(duty):
    return [flight.key for flight, _ in duty.legs]


def as_the_checker_has_them(judge, problem, plan):
    with patch.object(checker, "check") as check:
        judge.verdict(problem, plan)
    schedule, situation, data, _ = check.call_args.args
    return Situation(schedule, situation), CheckedPlan(schedule, data)


def outline(duties):
    return [
        (airport, report, held, [(f.departure, f.arrival, f.destination, dh) for f, dh in legs])
        for airport, report, legs, held in duties
    ]


def compare_crew(problem, standing, plan, checked, tour):
    """Returns the broken rules and the terms. A short rest is named in place of the limits."""
    duties = standing.duties(plan.rosters[standing.crew.id], {f.key: f for f in plan.flights})
    assert outline(tour.duties) == outline(duties)
    found = list(duty_rules.violations(checked, tour))
    theirs, ours = {own.rule for own in found}, set(broken_rules(problem, standing, duties))
    if any("short of the least" in own.message for own in found):
        assert ours & LIMITS
        theirs, ours = theirs - LIMITS, ours - LIMITS | {"crew_rest"}
    assert theirs == ours
    amounts = Counter()
    for term, amount in charges(checked, tour):
        amounts[term] += amount
    assert amounts == pytest.approx(crew_charges(problem, standing, duties))
    return theirs | amounts.keys()


def compare_staffing(day, plan, checked, given):
    staffing = Staffing(checked.schedule, checked.schedule.crewing)
    for flight, own in zip(plan.flights, given.listed, strict=True):
        assert staffing.jump_seats(own.id) == day.staffing.jump_seats.get(flight.key, 0)
        for aircraft, model in zip("ab", MODELS, strict=True):
            for rank in RANKS:
                places = staffing.places(own._replace(aircraft=aircraft), rank)
                assert places == day.staffing.places(flight.key, model, rank)


@cache
def compared(seed):
    """The rules and terms that came up."""
    rng, seen = Random(seed), set()
    problem = replace(base := uncrewed(seed % 8), crewing=random_crewing(rng, base))
    judge, now = Judge(problem), problem.start
    for _ in range(ROUNDS):
        day = crew_day(problem)
        plan = random_plan(rng, problem, day)
        checked, given = as_the_checker_has_them(judge, problem, plan)
        assert sorted(f[1:] for f in checked.past.values()) == sorted(
            (f.origin, f.destination, f.departure, f.arrival, f.aircraft)
            for f in problem.past.values()
        )
        compare_staffing(day, plan, checked, given)
        for own in standings(checked, checked.schedule.crewing):
            tour = tour_of(checked, own, given.rosters[own.crew.id], given.flown)
            seen |= compare_crew(problem, day.standings[own.crew.id], plan, checked, tour)
        now += rng.randint(20, 600)
        problem = replace(problem, issued=plan if problem.issued or rng.random() < 0.6 else None)
        problem = replace(problem, now=now, facts=[*problem.facts, *random_news(rng, problem, now)])
    return seen


@pytest.mark.parametrize("seed", SEEDS)
def test_both_find_the_same_past_duties_faults_and_costs(seed):
    assert compared(seed)


def test_every_rule_of_duties_and_every_price_comes_up():
    rules = "connection", "continuity", "callout", "off", "absent", "rest"
    terms = {"crew_contact", "crew_swap", "deadhead", "reserve", "crew_hotel", "duty_extension"}
    wanted = LIMITS | {f"crew_{rule}" for rule in rules} | terms | {"crew_position", "instability"}

    seen = set()
    assert any((seen := seen | compared(seed)) == wanted for seed in SEEDS)


@pytest.mark.parametrize("name", REGULATIONS)
def test_both_have_the_same_values_besides_the_tables(name):
    checked = CHECKED_REGULATIONS[name]._asdict()

    for rule in checked.keys() - {"duty_periods", "flying", "sectors"}:
        assert checked[rule] == getattr(REGULATIONS[name], rule), rule
