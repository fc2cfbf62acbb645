"""Method `milp`: the integrated flight, aircraft and passenger model of Acuña-Agost's thesis."""

from recovery.plugins import Parameter

PARAMETERS = {
    "aircraft": Parameter(4, 1, 100, "How many aircraft the first reduced model re-plans."),
    "delay_minutes": Parameter(120, 0, 10_000, "How much later a reduced model may put a flight."),
    "ways": Parameter(3, 0, 100, "How many other ways a reduced model offers a party."),
    "parts": Parameter(3, 1, 100, "Into how many parties a reduced model splits a booking."),
    "round_trips": Parameter(2, 0, 100, "How many round trips a reduced model may create."),
    "round_seconds": Parameter(3.0, 0.01, 10**6, "How long HiGHS may work on a reduced model."),
}
