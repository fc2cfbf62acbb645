"""Every rule for a crew, as one step from leg to leg, and what its legs cost."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domains.air.model.crews import DUTY, DUTY_PERIOD, FLYING, UNROSTERED, CrewTables
from domains.air.model.network import NEVER, NONE, Network
from domains.air.problem.entities import DAY
from recovery.kernels.jit import Records, inline, kernel


@inline
def post_of(tables: CrewTables, number: int) -> int:
    return min(number, len(tables.posts) - 1)


@inline
def rostered_row(tables: CrewTables, crew: Any, number: int) -> int:
    for row in range(crew.rostered[0], crew.rostered[1]):
        if tables.rostered[row].flight == number:
            return row
    return UNROSTERED


@inline
def leg_price(
    network: Network, tables: CrewTables, crew: Any, flight: Any, row: int, is_deadhead: bool
) -> float:
    """The price of one leg. Infinite if the crew may never take the flight in that role."""
    post, prices = tables.posts[post_of(tables, flight.number)], tables.prices[0]
    is_rostered = row != UNROSTERED and tables.rostered[row].is_deadhead == is_deadhead
    if flight.aircraft == NONE or post.is_assumed:
        return math.inf
    if is_deadhead:
        return 0.0 if is_rostered else float(prices.deadhead + crew.persons * post.ticket)
    model = network.aircraft[flight.aircraft].model
    is_able = tables.is_qualified[crew.number, model] or (is_rostered and model == flight.model)
    if not (post.is_operated and is_able):
        return math.inf
    return 0.0 if is_rostered else float(prices.crew_swap)


@kernel
def take_leg(
    tables: CrewTables,
    crew: Any,
    before: Any,
    after: Any,
    flight: Any,
    row: int,
    is_deadhead: bool,
    departure: int,
) -> int:
    """Fills in the progress `after` a leg from the crew's airport.

    Returns the `departure` if that is legal, or else the next that may be; or NEVER.
    """
    rules, forgiven = tables.rules[0], tables.rostered[row]
    report, arrival = departure - rules.report, departure + flight.duration
    is_new = report >= before.rested_at
    ready = _connects_at(rules, before, flight, forgiven)
    if is_new:
        ready = _next_report(tables, crew, before, report, row != UNROSTERED) + rules.report
    for place in range(crew.absences[0], crew.absences[1]):
        absence = tables.periods[place]
        if absence.start < arrival:
            ready = max(ready, absence.end + rules.report * is_new)
    after.extension = 0
    if ready > departure:
        return min(ready, NEVER)
    _carry_on(tables, crew, before, after, report, is_new)
    after.airport, after.flight = flight.destination, flight.number
    after.aircraft, after.landed = flight.aircraft, arrival
    after.duty[DUTY] = arrival + rules.debrief - after.report
    rest = rules.rest_at_base if flight.destination == crew.base else rules.rest_away
    rest = max(rest, after.duty[DUTY] * rules.rest_matches_duty)
    after.rested_at = arrival + rules.debrief + rest - forgiven.rest
    is_legal = after.duty[DUTY] <= rules.longest_duty + forgiven.duty[DUTY]
    if not is_deadhead:
        is_legal &= _operate(tables, after, flight.duration, forgiven)
    if is_legal and keeps_totals(tables, crew, after, forgiven, is_deadhead):
        return departure
    return NEVER if is_new else int(before.rested_at + rules.report)


@inline
def keeps_totals(
    tables: CrewTables, crew: Any, progress: Any, forgiven: Any, is_deadhead: bool
) -> bool:
    for total in tables.totals:
        measure = total.measure
        done = progress.earlier[measure] + progress.duty[measure]
        if done > crew.spare[measure] and (measure == DUTY or not is_deadhead):
            for place in range(crew.history[0], crew.history[1]):
                work = tables.history[place]
                within = max(0, work.end - progress.landed + total.period)
                done += min(work.minutes[measure], within)
            if done > total.limit + forgiven.totals[measure]:
                return False
    return True


@inline
def extension_cost(tables: CrewTables, progress: Any) -> float:
    prices, minutes = tables.prices[0], progress.extension
    return float(prices.duty_extension * (minutes > 0) + prices.extension_minute * minutes)


@inline
def rested_cost(tables: CrewTables, crew: Any, progress: Any) -> float:
    """All that a crew has cost, once its duty is over and it has a bed."""
    is_lodged = progress.report == NEVER or tables.is_lodging[crew.number, progress.airport]
    hotel = 0.0 if is_lodged else tables.prices[0].crew_hotel
    return float(progress.cost + extension_cost(tables, progress) + hotel)


@inline
def final_cost(tables: CrewTables, crew: Any, progress: Any) -> float:
    """A crew's cost if it takes no further leg, without what it costs to tell the crew."""
    if crew.is_off_for_good:
        return float(progress.cost + extension_cost(tables, progress))
    is_astray = progress.airport != crew.last_airport or progress.rested_at > crew.rested_by
    return float(rested_cost(tables, crew, progress) + tables.prices[0].crew_position * is_astray)


@inline
def contact_cost(tables: CrewTables, crew: Any, is_as_rostered: bool, is_as_told: bool) -> float:
    if is_as_rostered or crew.is_off_for_good:
        return 0.0
    return float(tables.prices[0].crew_contact + tables.prices[0].reissued_crew * (not is_as_told))


@kernel
def roster_cost(
    network: Network,
    flights: Records,
    tables: CrewTables,
    number: int,
    legs: NDArray[np.int32],
    steps: Records,
) -> tuple[float, int]:
    """What a crew costs with these legs, and how many are legal. It is infinite unless all are."""
    crew, before, unrostered, as_told = tables.crews[number], tables.starts[number], 0, 0
    for place in range(len(legs)):
        flight, is_deadhead = flights[legs[place] >> 1], bool(legs[place] & 1)
        row, after = rostered_row(tables, crew, flight.number), steps[place & 1]
        price = leg_price(network, tables, crew, flight, row, is_deadhead)
        if price == math.inf or flight.origin != before.airport:
            return math.inf, place
        time = take_leg(tables, crew, before, after, flight, row, is_deadhead, flight.departure)
        if time != flight.departure:
            return math.inf, place
        after.cost += price
        unrostered += row == UNROSTERED or tables.rostered[row].is_deadhead != is_deadhead
        for told in range(crew.told[0], crew.told[1] if tables.prices[0].reissued_crew else 0):
            as_told += tables.legs[told] == legs[place]
        before = after
    is_whole = len(legs) == crew.rostered[1] - crew.rostered[0]
    is_as_rostered = is_whole and unrostered == 0 and not crew.has_left_roster
    is_as_told = as_told == len(legs) == crew.told[1] - crew.told[0] and not crew.has_left_told
    cost = final_cost(tables, crew, before) + contact_cost(tables, crew, is_as_rostered, is_as_told)
    is_called = crew.is_reserve and (crew.is_called or unrostered > 0)
    return cost + tables.prices[0].reserve * is_called, len(legs)


@inline
def missed_pins(tables: CrewTables, number: int, legs: NDArray[np.int32]) -> int:
    pinned = tables.crews[number].pinned
    missed = int(pinned[1] - pinned[0])
    for place in range(pinned[0], pinned[1]):
        for leg in legs:
            missed -= leg == tables.legs[place]
    return missed


@inline
def _connects_at(rules: Any, before: Any, flight: Any, forgiven: Any) -> int:
    if before.flight == NONE:
        return int(before.landed)
    stays = before.aircraft == flight.aircraft
    minutes = rules.same_aircraft_connection if stays else rules.connection
    return int(before.landed + minutes - forgiven.connection * (forgiven.before == before.flight))


@inline
def _next_report(tables: CrewTables, crew: Any, before: Any, time: int, is_rostered: bool) -> int:
    """The first time from this one on at which a new duty may begin."""
    time, first = max(time, crew.earliest_report), NEVER
    if is_rostered or (before.airport != crew.base and before.report != NEVER):
        return int(time)
    for place in range(crew.calls[0], crew.calls[1]):
        if time <= tables.periods[place].end:
            first = min(first, max(time, tables.periods[place].start))
    return first


@inline
def _carry_on(
    tables: CrewTables, crew: Any, before: Any, after: Any, report: int, is_new: bool
) -> None:
    """Begins a duty, or goes on with the one before."""
    for measure in range(len(after.duty)):
        after.earlier[measure] = before.earlier[measure] + before.duty[measure] * is_new
        after.duty[measure] = 0 if is_new else before.duty[measure]
    if is_new:
        clock = tables.clocks[before.airport]
        local = report + (clock.offset if report < clock.change else clock.later_offset)
        after.report, after.band, after.sectors = report, tables.bands[local % DAY], 0
        after.cost = rested_cost(tables, crew, before)
    else:
        after.report, after.band, after.sectors = before.report, before.band, before.sectors
        after.cost, after.extension = before.cost, before.extension


@inline
def _operate(tables: CrewTables, progress: Any, minutes: int, forgiven: Any) -> bool:
    """Counts a sector, and says whether the duty keeps its limits."""
    rules, limits, band = tables.rules[0], tables.duty_periods, progress.band
    progress.sectors += 1
    progress.duty[FLYING] += minutes
    progress.duty[DUTY_PERIOD] = progress.landed - progress.report
    excess = progress.duty[DUTY_PERIOD] - limits[band, min(progress.sectors, limits.shape[1] - 1)]
    progress.extension = max(progress.extension, excess - forgiven.duty[DUTY_PERIOD])
    return bool(
        excess <= max(rules.extension, forgiven.duty[DUTY_PERIOD])
        and progress.sectors <= rules.sectors + forgiven.sectors
        and progress.duty[FLYING] <= limits[band, 0] + forgiven.duty[FLYING]
    )
