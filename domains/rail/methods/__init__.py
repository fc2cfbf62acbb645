"""The ways to make a rail plan."""
