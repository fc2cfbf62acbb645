"""Crews' duties: as published, as the day so far leaves them, and as a plan continues them."""
