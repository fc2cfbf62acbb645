"""What people call the terms of the cost, and the states of passengers."""

WORDS = {
    "pax_delay": "passengers' delay",
    "cancel_outbound": "lost trips, outbound",
    "cancel_inbound": "lost trips, inbound or stranded",
    "downgrade": "downgrades",
    "legal_cancel": "refunds and compensation",
    "legal_delay": "meals and hotels",
    "operating_decrease": "saved on cancelled flights",
    "operating_increase": "created flights",
    "operating_swap": "swapped aircraft",
    "flight_delay": "flights' delay",
    "cancellation": "cancelled flights",
    "swap": "swapped aircraft",
    "extra_flight": "extra flights",
    "stand_in": "extra flights in place of cancelled ones",
    "rebooking": "re-bookings",
    "instability": "changes to the issued plan",
    "position": "aircraft out of position",
    "rebooked": "re-booked",
    "rebooked_passengers": "re-booked passengers",
}
