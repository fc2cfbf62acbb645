"""A railway's problem, typed and frozen: the timetable, what befalls it, and a plan for it."""
