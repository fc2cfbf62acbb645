"""GTFS-Realtime TripUpdates, read as flags and written from a plan."""
