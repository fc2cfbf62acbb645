"""The canonical rows of crews, their rosters and their rules."""

from domains.air.formats.airline.crews.durations import duration_text
from domains.air.formats.airline.crews.limits import DURATIONS
from domains.air.formats.airline.crews.rosters import ROLE_NAMES
from domains.air.formats.airline.layout import CREW_LIMITS
from domains.air.formats.airline.writing.cells import Rows, clock_cell, period_cells
from domains.air.problem.crews.duties import TOTALS
from domains.air.problem.crews.entities import Crewing
from domains.air.problem.crews.regulations import REGULATIONS
from domains.air.problem.crews.rules import DUTY_PERIOD, FLYING, CrewRules
from domains.air.problem.entities import DAY
from domains.air.problem.limits import MAX_COUNT
from domains.air.problem.names import Names


def rules_name(rules: CrewRules) -> str:
    """The value of the setting. An own table always has the one name."""
    return rules.name if REGULATIONS.get(rules.name) == rules else CREW_LIMITS


def crews(crewing: Crewing, names: Names) -> Rows:
    for crew in crewing.crews.values():
        start, end = crew.standby or (None, None)
        times = {"standby_start": start, "standby_end": end, "next_report": crew.next_report}
        yield {
            "crew": crew.id,
            "base": crew.base,
            "rank": crew.rank,
            "types": sorted(crew.types) or None,
            "persons": crew.persons,
            **{column: time and names.stamp(time, crew.base) for column, time in times.items()},
        }


def rosters(crewing: Crewing, names: Names) -> Rows:
    for crew in crewing.crews:
        for key, is_deadhead in crewing.rosters.get(crew, ()):
            name, day, origin = names.directory.flights[key]
            flight = {"flight": name, "date": str(day), "origin": origin}
            yield {"crew": crew, **flight, "role": ROLE_NAMES[is_deadhead]}


def needs(crewing: Crewing, _: Names) -> Rows:
    for model, ranks in crewing.complements.items():
        yield from ({"model": model, "rank": rank, "crews": n} for rank, n in ranks.items())


def history(crewing: Crewing, names: Names) -> Rows:
    for crew in crewing.crews.values():
        for work in crew.history:
            yield {
                "crew": crew.id,
                **period_cells(names, work.start, work.end, crew.base),
                "flying_minutes": work.flying,
                "duty_minutes": work.duty if work.is_sum else None,
            }


def limits(crewing: Crewing, _: Names) -> Rows:
    if rules_name(rules := crewing.rules) != CREW_LIMITS:
        return
    for band, following in zip(rules.bands, [*rules.bands[1:], rules.bands[0]], strict=True):
        span = {"start": clock_cell(band.start), "end": clock_cell((following.start - 1) % DAY)}
        yield {"rule": DUTY_PERIOD, **span, "value": list(map(duration_text, band.duty_periods))}
        if band.flying != MAX_COUNT:
            yield {"rule": FLYING, **span, "value": duration_text(band.flying)}
    for measure, period, limit in rules.totals:
        yield {
            "rule": TOTALS[measure],
            "period": duration_text(period),
            "value": duration_text(limit),
        }
    if rules.sectors != MAX_COUNT:
        yield {"rule": "sectors", "value": rules.sectors}
    yield {"rule": "rest_matches_duty", "value": rules.rest_matches_duty}
    for name in DURATIONS:
        yield {"rule": name, "value": duration_text(getattr(rules, name))}
