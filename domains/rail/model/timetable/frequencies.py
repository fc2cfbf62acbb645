"""Frequencies as resources, whose sequences are the arrivals that count for them."""

from domains.rail.model.builder import Use
from domains.rail.problem.entity import NEVER
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train


class Frequencies:
    def __init__(self, timetable: Timetable) -> None:
        self._prices = timetable.prices
        self._at = {(own.place, own.direction): own for own in timetable.frequencies}

    def of(self, train: Train, call: Call) -> tuple[list[Use], int | None]:
        """A call's use of a frequency, and the latest arrival that adds nothing to its delay."""
        frequency = self._at.get((call.place, call.direction))
        if not frequency or not train.priority or call.is_pass or not call.has_arrival:
            return [], None
        if call.start.is_past:
            return [], None
        detours = [detour.number for detour in train.detours if call in detour.calls]
        stays = train.taking(detours).stays()
        to_go = sum(stay.least + stay.breakdown for stay in stays[stays.index(call) :])
        pieces = self._prices.final_delay_of(train).pieces
        free = min((piece.start - bool(piece.step) for piece in pieces), default=NEVER)
        return [Use(frequency, convoy=1)], train.calls[-1].start.planned + free - to_go
