"""The fleet flow, against hand-computed plans and the checker."""

import numpy as np
import pytest

import recovery
from domains.air.methods import flow
from domains.air.methods.first_plan import Start
from domains.air.methods.flow.method import flow_plans
from recovery.solving.clock import Clock
from recovery.solving.run import Run
from recovery.solving.settings import Settings
from tests.domains.air.schedules import settings
from tests.shared_data import shared

FREE_SWAPS = "cost,amount\nswap,0\n"


def shuttles(count, **tables):
    """Each aircraft makes three round trips from HUB, 20 minutes after the one before."""
    rows = ["flight,origin,destination,departure,arrival,aircraft,passengers"]
    for tail in range(count):
        for leg in range(6):
            ends, leaves = ["HUB", f"S{tail}"][:: -1 if leg % 2 else 1], 360 + 20 * tail + 120 * leg
            times = [f"2025-03-10T{t // 60:02}:{t % 60:02}Z" for t in (leaves, leaves + 60)]
            rows.append(",".join([f"F{tail}{leg}", *ends, *times, f"T{tail}", "100"]))
    fleet = "aircraft,model,seats\n" + "".join(f"T{tail},M,100\n" for tail in range(count))
    texts = {"flights": "\n".join(rows), "aircraft": fleet, "costs": FREE_SWAPS, **tables}
    return {f"{name}.csv": text for name, text in texts.items()}


def by_flow(instance):
    """The checker's verdict on the flow's own plan, and the first plan."""
    run = Run(instance, Settings(iterations=1), Clock())
    start = Start(instance, run)
    planned = next(flow_plans(instance.network, run.best, run.clock, seed=0))
    valid = start.made_valid(planned._replace(bookings=planned.bookings[:0])).plan()
    flown = planned.flights["aircraft"] >= 0
    assert np.array_equal(valid.flights[flown], planned.flights[flown])
    return instance.check(instance.encode(valid)), run.best


def test_aircraft_take_each_others_flights():
    # T0 is back at 12:00 and ready at 12:30, for departures at 10:00, 10:20 and 10:40.
    # The others are ready at 09:50 and 10:10, so only the 10:40 waits: 110 min, then 80, 50, 20.
    instance = recovery.read(shuttles(3), incidents={"delay": "F01=180min"})

    verdict, _ = by_flow(instance)

    assert verdict.breakdown["flight_delay"] == 20 * (180 + 110 + 80 + 50 + 20)
    assert verdict.cost < recovery.solve(instance, method="right-shift").cost


def test_a_barred_tail_is_not_chosen():
    bans = "aircraft,airport\nT1,S0\n"
    instance = recovery.read(shuttles(3, bans=bans), incidents={"delay": "F01=180min"})

    assert by_flow(instance)[0].valid


def test_it_keeps_limits_and_a_maintenance():
    due = "aircraft,airports,start,end\nT2,HUB,2025-03-10T22:00Z,2025-03-10T23:00Z\n"
    tables = shuttles(12, maintenance=due, settings=settings(time_zone="UTC"))
    instance = recovery.read(tables, incidents={"capacity": "HUB,08:00-13:00,movements=2"})

    verdict, first = by_flow(instance)

    assert flow.suits(instance.network, first)
    assert verdict.cost < instance.check(instance.encode(first)).cost


def test_it_is_left_out_where_swaps_have_their_price():
    tables = shuttles(12, costs="cost,amount\nswap,500\n", settings=settings(time_zone="UTC"))
    instance = recovery.read(tables, incidents={"capacity": "HUB,08:00-13:00,movements=2"})
    first = instance.decode(recovery.solve(instance, method="right-shift").plan)

    assert not flow.suits(instance.network, first)


@pytest.mark.slow
def test_auto_beats_the_sixth_team_in_the_typhoon():
    workbook = shared("tianchi2017/xiamen-20170814.xlsx")

    assert recovery.solve(workbook, iterations=100_000, workers=1).cost < 650_069
