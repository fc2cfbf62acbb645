"""A day of a static GTFS feed as a timetable, on a line that is inferred from it."""
