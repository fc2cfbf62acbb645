"""From an instance to a checked plan: settings, the clock, workers and the result."""
