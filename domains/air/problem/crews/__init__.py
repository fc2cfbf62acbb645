"""Crews: who they are, the limits on their work, and where the day so far leaves them."""
