"""Reading and writing a plan's tables."""
