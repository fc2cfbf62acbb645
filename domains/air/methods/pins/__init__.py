"""Changing a valid plan until it keeps the pins."""
