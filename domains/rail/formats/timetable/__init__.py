"""Our timetable format, as docs/timetable-format.md describes it."""
