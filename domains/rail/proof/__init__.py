"""A compiled solver that learns clauses over bounds, and meets the trains' conflicts as it goes."""
