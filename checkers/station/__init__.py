"""The checker for in-station dispatching, after Schutt et al.; see `docs/contest-formats.md`."""

from checkers.station.judge import OBJECTIVES, check, read_plan
from checkers.station.problem import Station, read_station

__all__ = ["OBJECTIVES", "Station", "check", "read_plan", "read_station"]
