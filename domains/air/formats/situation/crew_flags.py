"""Reading --sick, --late-crew and --out-of-hours. A ValueError says how to write one."""

from functools import partial

from domains.air.formats import times, values
from domains.air.formats.situation.absences import LEAD, CrewNews
from domains.air.formats.situation.incidents import read_period
from domains.air.formats.situation.pin_flags import split_crew, stamp_near
from domains.air.problem.facts import LATE, OUT_OF_HOURS, SICK, Absence
from domains.air.problem.problem import Problem
from recovery.text.times import parse_period

FORMS = {
    SICK: 'write it as "C7", or with a period as "C7,10:00-16:00".',
    LATE: 'write it as "C7=45min", or with the time of its arrival as "C7=10:45".',
    OUT_OF_HOURS: 'write it as "C7", or with the time at which they run out as "C7,14:00".',
}


def read_absence(reason: str, problem: Problem, text: str) -> Absence:
    crew, rest = split_crew(problem, text)
    head, _, period = map(str.strip, rest.partition(","))
    lateness, news = head[1:].strip(), CrewNews(problem, crew, reason)
    if (head and reason != LATE) or (reason == LATE and not (lateness or period)):
        raise ValueError(FORMS[reason])
    if lateness and not (period or _is_duration(lateness)):
        written = times.stamp(lateness)
        return news.late_until(lambda due, airport: stamp_near(problem, due, airport, written))
    if period and _is_time(period):
        if reason == LATE:
            raise ValueError(FORMS[reason])
        period += ".."
    ends = [end for end in parse_period(period or "..") if end]
    return news.absence(
        partial(read_period, problem, period, lead=LEAD),
        values.duration(lateness) if lateness else None,
        has_zone=not ends or any(end.zone for end in ends),
    )


def _is_time(text: str) -> bool:
    try:
        return not times.stamp(text).is_like_period
    except ValueError:
        return False


def _is_duration(text: str) -> bool:
    """2h is a duration, as it is after --delay. A bare number could be either."""
    if text.isdecimal():
        raise ValueError(f'"{text}" has no unit. Write minutes as 45min, and a time as 10:45.')
    return ":" not in text and ("h" in text.lower() or not _is_time(text))
