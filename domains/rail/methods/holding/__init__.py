"""Holding trains so that they come at even intervals, for a graph that prices long gaps."""
