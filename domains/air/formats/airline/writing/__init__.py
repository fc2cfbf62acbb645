"""Writing a schedule in the airline format."""
