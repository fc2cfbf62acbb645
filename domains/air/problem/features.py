"""Which of the features that some method or format lacks a problem has."""

from domains.air import features
from domains.air.problem.capacity import Quota
from domains.air.problem.entities import CONNECTION_MINUTES, MOVEMENTS, DailyLimit
from domains.air.problem.facts import CapacityCut
from domains.air.problem.problem import Problem


def features_of(problem: Problem) -> list[str]:
    airports, fleet = problem.airports.values(), problem.aircraft.values()
    terms, cuts = problem.flight_terms.values(), problem.facts_of(CapacityCut)
    maintenance = [aircraft.maintenance for aircraft in fleet if aircraft.maintenance]
    quotas = (quota for own in problem.quotas.values() for quota in own)
    has = {
        features.PINS: problem.pins,
        features.ISSUED: problem.issued,
        features.CONNECTION_TIMES: any(
            airport.connection_minutes != CONNECTION_MINUTES for airport in airports
        ),
        features.TURN_ROUNDS: problem.turn_rounds or problem.short_turns,
        features.FINE_LIMITS: not all(map(_is_hourly, quotas)),
        features.CURFEWS: any(airport.curfews for airport in airports),
        features.STANDS: any(airport.stands is not None for airport in airports)
        or any((cut.stands, cut.whole_stays) != (None, None) for cut in cuts),
        features.WINDOWS: problem.slots or any(own.max_delay is not None for own in terms),
        features.EARLY: any(own.max_early for own in terms),
        features.MORE_MAINTENANCE: any(own[1:] for own in maintenance),
        features.MOVABLE_MAINTENANCE: any(not slot.is_fixed for own in maintenance for slot in own),
        features.BANS: any(aircraft.bans for aircraft in fleet),
        features.TYPE_SWAPS: problem.prices.type_swaps,
        features.MODEL_TIMES: problem.model_minutes,
        features.THROUGH: problem.through,
        features.DIVERSIONS: problem.diversions,
        features.PARTNERS: any(own.ticket is not None for own in terms),
        features.GAPS: any(own.is_assumed for own in terms),
        features.FLIGHT_PRICES: problem.prices.by_model
        or any(own.ticket is None and (own.priority, own.swap) != (1, None) for own in terms),
        features.CREWS: problem.crewing,
    }
    return [name for name, value in has.items() if value]


def _is_hourly(quota: Quota) -> bool:
    """A curfew is a feature of its own."""
    if not isinstance(quota.source, DailyLimit | CapacityCut):
        return True
    is_on_the_hour = quota.start % 60 == quota.end % 60 == 0
    is_counted_alone = quota.side != MOVEMENTS and quota.end - quota.start == 60
    return is_on_the_hour and (is_counted_alone or quota.limit == 0)
