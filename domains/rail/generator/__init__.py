"""Seeded lines and tree networks with their trains and incidents, in the timetable format."""

from domains.rail.generator.railway import generate

__all__ = ["generate"]
