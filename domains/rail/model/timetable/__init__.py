"""A timetable as an operation graph, and the graph's plans as trains' visits."""
