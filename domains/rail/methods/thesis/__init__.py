"""The models and methods of Acuña-Agost's thesis, chapters 4 and 6, on timetables."""
