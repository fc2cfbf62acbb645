"""The turn_rounds table: the least times on the ground, by airport and model."""

from collections.abc import Iterable

from domains.air.formats import values
from domains.air.formats.airline.airports import Airports
from domains.air.formats.airline.entries import Tables
from domains.air.formats.values import Register
from domains.air.problem.entities import Aircraft, GroundTimes


class TurnRounds:
    """Reads the turn_rounds table."""

    def __init__(self, tables: Tables, airports: Airports, models: Register) -> None:
        self._rows: dict[tuple[str | None, str | None], GroundTimes] = {}
        for entry in tables.entries("turn_rounds"):
            with entry:
                airport = entry.get("airport", airports.find, None)
                model = entry.get("model", models.find, None)
                minutes = entry.take("minutes", values.minutes)
                transit = entry.get("transit_minutes", values.minutes, minutes)
                entry.check()
                if (airport, model) in self._rows:
                    problem = "an earlier row has the same airport and model. Keep one."
                    raise entry.fault(None, problem)
                self._rows[airport, model] = GroundTimes(minutes, transit)

    def of_model(self, model: str) -> GroundTimes | None:
        """The times of an aircraft that has none of its own, at an airport that has none."""
        return self._rows.get((None, model)) or self._rows.get((None, None))

    def by_airport(self, fleet: Iterable[Aircraft]) -> dict[tuple[str, str], GroundTimes]:
        """The ground times by airport and model. A row with no model holds for all that fly."""
        models = dict.fromkeys(aircraft.model for aircraft in fleet if not aircraft.is_surface)
        rows = [(at, model, times) for (at, model), times in self._rows.items() if at]
        for_all = {(at, each): times for at, model, times in rows if not model for each in models}
        return for_all | {(at, model): times for at, model, times in rows if model}
