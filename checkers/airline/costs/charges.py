"""The terms of a cost."""

from collections.abc import Iterator

Charges = Iterator[tuple[str, float]]
"""Amounts before weighting, each with its term."""

COMFORT_TERMS = ("pax_delay", "cancel_outbound", "cancel_inbound", "downgrade")
LEGAL_TERMS = ("legal_cancel", "legal_delay")
CREW_TERMS = (
    *("crew_contact", "crew_swap", "deadhead", "reserve"),
    *("crew_hotel", "duty_extension", "crew_position"),
)
OWN_TERMS = {
    "challenge": ("operating_decrease", "operating_increase", "operating_swap"),
    "operations": (
        *("compensation", "flight_delay", "early_departure", "cancellation", "skipped_stop"),
        *("empty_flight", "swap", "type_swap", "extra_flight", "ferry", "stand_in"),
        *("rebooking", "partner_tickets"),
    ),
}
"""By objective."""
