"""A junction as an operation graph."""
