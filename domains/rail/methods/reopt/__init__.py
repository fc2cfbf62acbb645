"""Fischer, Grimm, Klug and Schlechte: re-optimisation against a reference timetable."""
