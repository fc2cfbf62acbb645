"""Frames go in as the CSV files that they came from, and come out with real times."""

from datetime import UTC, datetime, time, timedelta
from pathlib import Path

import pandas
import polars
import pytest
from polars import col

import recovery
from domains import air, rail
from tests.lines import example, late, line, train

MIN = timedelta(minutes=1)
EXAMPLES = air.DOMAIN.example_folder


def canonical(source, path):
    return recovery.convert(source, path).paths[0].read_text()


def by_polars(file):
    frame = polars.read_csv(file, try_parse_dates=True)
    return frame.with_columns(
        polars.duration(minutes=col(name)).alias(name)
        for name in frame.columns
        if name.endswith("_minutes")
    ).with_columns(col(polars.Int64).cast(polars.Float32))


def by_pandas(file):
    """Whole numbers in a column with gaps become floats, and the gaps NaN or NaT."""
    frame = pandas.read_csv(file)
    for name in {"departure", "arrival", "next_report", "standby_start"}.intersection(frame):
        frame[name] = pandas.to_datetime(frame[name], utc=True).dt.tz_convert("America/New_York")
    for name in {"delay_minutes", "turn_round_minutes"}.intersection(frame):
        frame[name] = pandas.to_timedelta(frame[name], "min")
    return frame.set_index(frame.columns[0])


def by_nullable_pandas(file):
    return pandas.read_csv(file).convert_dtypes()


@pytest.mark.parametrize("reader", [by_polars, by_pandas, by_nullable_pandas, Path.read_text])
@pytest.mark.parametrize("name", ["small-airline", "own-schedule"])
def test_an_airlines_frames_are_its_files(tmp_path, name, reader):
    frames = {file.stem: reader(file) for file in (EXAMPLES / name).glob("*.csv")}

    found = canonical(frames, tmp_path / "frames.json")

    assert found == canonical(EXAMPLES / name, tmp_path / "files.json")


def railway(departure, arrival, **settings):
    calls = {
        **{"train": [7.0, 7.0], "station": ["A", "B"], "platform": [1.0, 2.0]},
        **{"departure": [departure, None], "arrival": [None, arrival], "min_run": [None, 9 * MIN]},
    }
    return {
        "stations": "name,platforms\nA,2\nB,2",
        "sections": pandas.DataFrame({"from": ["A"], "to": ["B"]}),
        "calls": pandas.DataFrame(calls),
        "settings": polars.DataFrame({"key": [*settings], "value": [*settings.values()]}),
    }


@pytest.mark.parametrize(
    "times",
    [
        (timedelta(hours=23, minutes=55), timedelta(hours=24, minutes=5)),
        (time(23, 55), "24:05"),
        (datetime(2023, 3, 7, 23, 55), datetime(2023, 3, 8, 0, 5)),
        (datetime(2023, 3, 7, 22, 55, tzinfo=UTC), datetime(2023, 3, 7, 23, 5, tzinfo=UTC)),
    ],
)
def test_a_railways_times_may_have_any_type(times):
    tables = railway(*times, date="2023-03-07", timezone="Europe/Warsaw")
    instance = recovery.read(tables, incidents=[rail.Delay("7", "A", 3 * MIN)])

    calls = recovery.solve(instance, workers=1).frames.timetable

    # It leaves three minutes late, and makes up one.
    assert calls["arrival"][1].isoformat() == "2023-03-08T00:07:00+01:00"
    assert calls.select("train", "platform", "arrival_delay").rows()[1] == ("7", "2", 2 * MIN)


@pytest.mark.parametrize(
    ("departure", "error"),
    [
        (datetime(2023, 3, 7, 8, tzinfo=UTC), 'give the timetable a "timezone"'),
        (datetime(1900, 1, 1, 8), "1900-01-01 is not the timetable's day"),
        (time(8, 0, 0, 500_000), "is not a time"),
        (-MIN, "is not a time"),
        (8.0, "could be 08:00 or 00:08"),
        (2.0**60, "too large to be exact"),
        (["08:00"], "cannot hold a list"),
    ],
)
def test_a_cell_that_could_be_misread_is_refused(departure, error):
    with pytest.raises(recovery.InputError, match=error) as raised:
        recovery.read(railway(departure, "09:00", date="2023-03-07"))

    assert raised.value.where == 'calls.csv, line 2, field "departure"'


def test_a_timetable_with_no_date_has_durations_since_midnight():
    data = line(train("1", "A 23:50, B 24:00"), incidents=[late("1", "A", "5min")])

    result = recovery.solve(data, workers=1)

    arrival = result.frames.changes.filter(col("where") == "B")
    assert arrival.select("planned_time", "time", "delay").rows() == [
        (timedelta(days=1), timedelta(days=1) + 5 * MIN, 5 * MIN)
    ]
    assert result.frames.causes.row(0)[:2] == ("1", 0)


def test_an_airlines_frames_agree_with_its_result():
    result = recovery.solve(EXAMPLES / "small-airline", iterations=300, workers=1)
    frames = result.frames

    for costs in frames.changes, frames.costs:
        assert costs["cost"].sum() == pytest.approx(result.cost)
    delayed = frames.flights.filter(col("departure_delay") > timedelta())
    changes = frames.changes.filter(kind="delayed_flight")
    assert len(delayed) == result.counts["flights"]["delayed"]
    assert sorted(delayed["departure"]) == sorted(changes["time"])
    written = polars.read_csv(result.plan["plan_crews.csv"].encode(), try_parse_dates=True)
    assert frames.crews["departure"].equals(written["departure"])
    on_time = frames.bookings.filter(col("delay") == timedelta())["passengers"].sum()
    assert on_time == result.counts["passengers"]["on_time"]
    assert frames.orders["time"].dt.date().min() == datetime(2025, 3, 10).date()
    assert frames.violations.is_empty()
    with pytest.raises(AttributeError, match='Did you mean "flights"'):
        frames.flight  # noqa: B018


def test_an_edited_plan_has_its_violations_and_no_cost():
    result = recovery.solve(EXAMPLES / "own-schedule", method="right-shift")
    flights = polars.read_csv(result.plan["plan_flights.csv"].encode(), try_parse_dates=True)
    early = flights.with_columns(col("departure", "arrival") - 60 * MIN)

    frames = recovery.frames(EXAMPLES / "own-schedule", {**result.plan, "plan_flights.csv": early})

    assert set(frames.violations["time"]) & set(early["departure"])
    with pytest.raises(recovery.InputError, match="it is not valid"):
        frames.costs  # noqa: B018


def test_a_comparison_has_both_times():
    data = line(train("1", "A 08:00, B 08:10"))
    a, b = (
        recovery.solve(recovery.read(data, incidents=[rail.Delay("1", "A", n * MIN)]), workers=1)
        for n in (2, 5)
    )

    costs, differences = recovery.compare(data, a, b).frames

    assert costs["difference"].sum() == b.cost - a.cost
    assert (differences["b_time"] - differences["a_time"]).to_list() == [3 * MIN] * 2


@pytest.mark.parametrize("name", ["displib-loop", "small-junction"])
def test_a_benchmark_has_the_common_frames(name):
    result = recovery.solve(example(name), iterations=100, workers=1)

    assert result.frames.all()["changes"]["time"].drop_nulls().len() > 0
    assert result.frames.costs["cost"].sum() == result.cost
