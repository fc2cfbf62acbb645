"""What the formats with no timetable give methods, explanations and charts."""
