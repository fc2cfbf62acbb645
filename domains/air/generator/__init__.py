"""Seeded hub-and-spoke airlines, as the files of a ROADEF 2009 instance."""

from domains.air.generator.airline import generate

__all__ = ["generate"]
