"""What a plan costs, in the contest's ten terms."""

from collections.abc import Iterator

from checkers.xiamen.contest import HOUR, SHORT_NOTICE, Contest, Flight
from checkers.xiamen.loads import Load, loads_of
from checkers.xiamen.plan import Entry, Plan

TERMS = (
    *("ferry", "cancellation", "type_swap", "swap", "skipped_stop", "flight_delay"),
    *("early_departure", "passengers_not_carried", "passenger_delay", "rebooking"),
)
FERRY, CANCELLATION, TYPE_SWAP, STRAIGHTENED_LEG, NOT_CARRIED = 5_000, 1_200, 500, 750, 4
SWAP, SWAP_AT_SHORT_NOTICE = 5, 15
HOUR_LATE, HOUR_EARLY = 100, 150
TYPE_FACTORS: dict[str, dict[str, float]] = {
    "1": {"1": 0, "2": 0.5, "3": 1.5, "4": 1.5},
    "2": {"1": 0, "2": 0, "3": 1.5, "4": 1.5},
    "3": {"1": 2, "2": 2, "3": 0, "4": 2},
    "4": {"1": 4, "2": 4, "3": 2, "4": 0},
}
"""The factor of a swap, by the planned type and the one that flies."""
LATE_PASSENGER = (0, 0), (2, 1), (4, 1.5), (8, 2), (36, 3)
"""Up to so many hours, included, and the price."""
REBOOKED_PASSENGER = (6, 30), (24, 24), (36, 18), (48, 16)
"""A re-booking's price: under so many hours, the hours that cost 1. The last includes its end."""
PROHIBITIVE = 1e9

Charges = Iterator[tuple[str, float]]


def breakdown(contest: Contest, plan: Plan) -> dict[str, float]:
    """The cost of a plan that has every flight. For an invalid one, the cost before penalties."""
    costs, loads = dict.fromkeys(TERMS, 0.0), loads_of(contest, plan)
    costs["ferry"] += FERRY * sum(entry.is_ferry for entry in plan.values())
    for id_, flight in contest.flights.items():
        for term, amount in _flight(contest, flight, plan[id_]):
            costs[term] += flight.weight * amount
        for term, amount in _passengers(plan, flight, loads[id_]):
            costs[term] += amount
    return {term: round(amount, 6) for term, amount in costs.items()}


def _flight(contest: Contest, flight: Flight, entry: Entry) -> Charges:
    if entry.is_straightened:
        yield "skipped_stop", STRAIGHTENED_LEG
    elif entry.is_cancelled:
        yield "cancellation", CANCELLATION
    if entry.is_cancelled:
        return
    if entry.aircraft != flight.aircraft:
        yield "swap", SWAP_AT_SHORT_NOTICE if flight.departure <= SHORT_NOTICE else SWAP
        yield "type_swap", TYPE_SWAP * TYPE_FACTORS[flight.type][contest.type_of(entry.aircraft)]
    hours = (entry.departure - flight.departure) / HOUR
    yield (
        ("flight_delay", HOUR_LATE * hours)
        if hours > 0
        else ("early_departure", -HOUR_EARLY * hours)
    )


def _passengers(plan: Plan, flight: Flight, load: Load) -> Charges:
    entry = plan[flight.id]
    not_carried = max(0, load.left_behind - sum(entry.rebookings.values()))
    yield "passengers_not_carried", NOT_CARRIED * not_carried
    if flight.is_in_window:
        yield "passenger_delay", load.on_board * _late((entry.departure - flight.departure) / HOUR)
    for target, passengers in entry.rebookings.items():
        if target in plan:
            hours = max(0, plan[target].departure - flight.departure) / HOUR
            yield "rebooking", passengers * _rebooked(hours)


def _late(hours: float) -> float:
    return next((price for most, price in LATE_PASSENGER if hours <= most), PROHIBITIVE)


def _rebooked(hours: float) -> float:
    last, divisor = REBOOKED_PASSENGER[-1]
    if hours > last:
        return PROHIBITIVE
    return hours / next((own for limit, own in REBOOKED_PASSENGER if hours < limit), divisor)
