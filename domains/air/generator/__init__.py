"""Generated airlines, with their disruptions."""
