"""The run database: networks, incidents, runs and plans in one SQLite file."""
