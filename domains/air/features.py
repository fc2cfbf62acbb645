"""What an instance may have that some method or format cannot hold, in the words of its refusal."""

PINS = "pins"
ISSUED = "an issued plan"
CONNECTION_TIMES = "connection times by airport"
TURN_ROUNDS = "turn-rounds by airport, or short turns"
FINE_LIMITS = "airport limits other than for departures or arrivals in hours of UTC"
CURFEWS = "curfews"
STANDS = "parking stands"
WINDOWS = "departure slots or greatest delays"
EARLY = "early departures"
MORE_MAINTENANCE = "more than one maintenance for an aircraft"
MOVABLE_MAINTENANCE = "movable maintenance"
BANS = "bans on routes or airports"
TYPE_SWAPS = "swaps between types"
MODEL_TIMES = "flying times by model"
THROUGH = "through flights"
DIVERSIONS = "diversions"
PARTNERS = "partners' flights"
GAPS = "bridged gaps in a rotation"
FLIGHT_PRICES = "priorities or prices by model"
CREWS = "crews"

BEYOND_ROADEF = (
    *(CONNECTION_TIMES, TURN_ROUNDS, FINE_LIMITS, CURFEWS, STANDS, WINDOWS, EARLY),
    *(MORE_MAINTENANCE, MOVABLE_MAINTENANCE, BANS, TYPE_SWAPS, MODEL_TIMES, THROUGH, DIVERSIONS),
    *(PARTNERS, GAPS, FLIGHT_PRICES, CREWS),
)
BEYOND_THE_THESIS = (PINS, ISSUED, STANDS, EARLY, MOVABLE_MAINTENANCE, MODEL_TIMES, THROUGH)
