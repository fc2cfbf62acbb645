"""DISPLIB's problems and solutions, and other formats' graphs written as such problems."""
