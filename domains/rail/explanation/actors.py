"""Who carries out a railway's orders."""

FLEET_CONTROL, SIGNALLERS, DRIVERS, STATIONS = "fleet control", "signallers", "drivers", "stations"
ACTORS = FLEET_CONTROL, SIGNALLERS, DRIVERS, STATIONS
"""By rank: what runs is decided first, then how it runs, and then what passengers are told."""
