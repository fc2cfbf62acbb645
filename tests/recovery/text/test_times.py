"""The one reader of typed times and periods."""

from datetime import UTC, date, timedelta, timezone

import pytest

from recovery.text import cells
from recovery.text.times import Stamp, parse_period, parse_time

MONDAY, NEW_YORK = date(2025, 3, 10), timezone(timedelta(hours=-5))


def at(hours, minutes=0, day=None, zone=None):
    return Stamp(day, hours * 3600 + minutes * 60, zone)


@pytest.mark.parametrize(
    ("texts", "time"),
    [
        (["735", "0735", "7:35", "07.35", "7h35", "735am", "\uff17\uff1a\uff13\uff15"], at(7, 35)),
        (["1700", "17h", "5pm", "5 p.m.", "5:00\u202fPM", "17:00:00"], at(17)),
        (["735.0", "735.00", "735,00"], at(7, 35)),
        (["8.00", "08.00"], at(8)),
        (["0", "000", "0000", "12am"], at(0)),
        (["2400", "24:00", "0000+1"], at(24)),
        (["2510", "01:10+1"], at(25, 10)),
        (["20250310T081500Z", "10MAR25 815 UTC", "10 Mar 2025, 8:15Z"], at(8, 15, MONDAY, UTC)),
        (
            ["2025-03-10T08:15-05:00", "2025-03-10 08:15:00\u221205", "2025-03-10 8:15 UTC-5"],
            at(8, 15, MONDAY, NEW_YORK),
        ),
    ],
)
def test_spellings_of_a_time(texts, time):
    assert {text: parse_time(text) for text in texts} == dict.fromkeys(texts, time)


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["17", "5"], r"could be \d\d:00 or 00:\d\d"),
        (["760", "28800", "073500", "2h", "8.5", "0.354", "2025-03-10", "so-so"], "is not a time"),
        (["08:15-08:30", "0815-0830", "08:15 - 09:00", "08:15\u201309:00"], "is a period"),
        (["17-18", "5pm-6pm", "8:15..9:00", "2025-03-10T08:15-08:30"], "is a period"),
    ],
)
def test_what_is_no_single_time_is_refused_with_the_cause(texts, cause):
    for text in texts:
        with pytest.raises(ValueError, match=cause):
            parse_time(text)


def test_a_possible_offset_with_no_t_is_marked_for_the_domain_to_judge():
    assert parse_time("08:15-05:00") == at(8, 15, zone=NEW_YORK)._replace(is_like_period=True)


def test_a_time_on_the_day_before_is_no_offset_and_is_marked_as_like_a_period():
    day_before = at(12 - 24, 30)._replace(is_like_period=True)
    assert [parse_time(text) for text in ("12:30-1", "1230 -1", "12:30\u22121")] == [day_before] * 3
    assert parse_time("12:30-1 UTC") == day_before._replace(zone=UTC)
    assert parse_time("12:30-10").zone == timezone(timedelta(hours=-10))
    assert parse_period("22:30-1") == (at(22, 30), at(1))


@pytest.mark.parametrize(
    ("texts", "period"),
    [
        (["1700-1800", "17-18", "17h-18h", "5pm-6pm", "17:00-6pm", "17.00-18"], (at(17), at(18))),
        (
            [f"17:00{mark}18:00" for mark in (" - ", "\u2013", " \u2014 ", "..", "\u2026", " to ")],
            (at(17), at(18)),
        ),
        (["735-2400"], (at(7, 35), at(24))),
        (["22:00-05:00", "22-5", "10pm-5am"], (at(22), at(5))),
        (["1700-", "17.."], (at(17), None)),
        (["-1800", "..6pm"], (None, at(18))),
        (["2025-03-10 10:00-16:00", "2025-03-10T10:00..16"], (at(10, day=MONDAY), at(16))),
        (["2025-03-10T10:00-2025-03-10T12:00"], (at(10, day=MONDAY), at(12, day=MONDAY))),
        (["2025-03-10T22:00-05:00..06:00"], (at(22, 0, MONDAY, NEW_YORK), at(6))),
    ],
)
def test_spellings_of_a_period(texts, period):
    assert {text: parse_period(text) for text in texts} == dict.fromkeys(texts, period)


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["5-6pm", "5pm-6", "5pm-6:00", "9-5"], "before or after noon"),
        (["17:00", "2025-03-10", "2025-03-10T10:00-12:00", "10:00-12:00-05:00"], "two dots"),
        (["1700-1860", "noon-1800"], "is not a time"),
        (["22:00-1..06:00"], "Give its date"),
    ],
)
def test_what_is_no_plain_period_is_refused_with_the_cause(texts, cause):
    for text in texts:
        with pytest.raises(ValueError, match=cause):
            parse_period(text)


def test_a_bare_number_in_a_feed_may_count_seconds_and_is_refused():
    with pytest.raises(ValueError, match="not a clock time"):
        cells.clock("1800")
