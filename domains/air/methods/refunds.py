"""The parameter `refund`: whether a method may profit from the challenge's refunds."""

from domains.air.model.costs import block_hours
from domains.air.model.lookups import is_optional
from domains.air.model.network import NONE, Network
from recovery.solving.run import Run

REWARDS_CANCELLING = (
    'The objective "challenge" rewards cancelling: it refunds a flight\'s operating cost, and a '
    "change as such is free. For a plan to issue, use --objective operations."
)
NO_REFUNDS = (
    "The search counted no refund for a cancelled flight. The cost is that of the objective "
    '"challenge", which does.'
)


def forgoes_refunds(network: Network, run: Run) -> bool:
    return not (network.prices["is_operations"][0] or run.parameters.get("refund", True))


def priced_network(network: Network, run: Run) -> Network:
    """The network at the run's prices. Without refunds, choosing to cancel a flight saves nothing.

    A flight that an issued plan has promised to fly has no refund in any case.
    """
    if not forgoes_refunds(network, run):
        return network
    flights, prices = network.flights.copy(), network.prices.copy()
    is_refunded = is_optional(network) & (flights["issued_aircraft"] == NONE)
    hourly_costs = network.aircraft["hourly_cost"][flights["aircraft"]]
    refunds = is_refunded * block_hours(flights) * hourly_costs
    flights["saving"] += refunds
    prices["grounded_cost"] += refunds.sum()
    return network._replace(flights=flights, prices=prices)
