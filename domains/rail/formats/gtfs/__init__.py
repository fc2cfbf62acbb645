"""GTFS feeds as timetables, and GTFS-Realtime in both directions."""
