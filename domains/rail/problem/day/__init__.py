"""From the published timetable and the day so far to the timetable that is left to plan."""
