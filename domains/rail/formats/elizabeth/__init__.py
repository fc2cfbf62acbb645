"""The RAS 2022 contest on the Elizabeth line, as a timetable."""
