"""Planning again: an issued plan as the original, and the plans that follow it."""
