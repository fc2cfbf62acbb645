"""A timetable as tables: one for each list of its JSON file, one of calls, and one of settings."""
