"""The step that brings in the day's demand and buses."""

from dataclasses import replace

from domains.rail.problem.day.day import Day
from domains.rail.problem.facts import Demand, ReplacementBus
from domains.rail.problem.timetable import Timetable


def with_passengers(timetable: Timetable, day: Day) -> Timetable:
    """With demand, only a share is left of the prices that stand in for passengers."""
    given, buses = day.of(Demand), day.of(ReplacementBus)
    demand = given[-1].counts if given else timetable.travel.demand
    if not demand:
        fix = "Give --demand, so that passengers can take it."
        return timetable.noting(f"{bus.name} changes no plan or cost. {fix}" for bus in buses)
    travel = replace(timetable.travel, demand=demand, buses=tuple(fact.bus for fact in buses))
    prices, share = timetable.prices, travel.train_share
    service = prices.service and prices.service._replace(
        share=share, cut=prices.service.cut * share
    )
    links = (
        link._replace(break_cost=link.break_cost * share)
        if link.kind == "connection" and link.break_cost
        else link
        for link in timetable.connections
    )
    prices = prices._replace(share=share, service=service)
    return replace(timetable, travel=travel, prices=prices, connections=tuple(links))
