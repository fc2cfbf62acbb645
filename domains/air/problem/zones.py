"""Times with their zones. Inside they are minutes of UTC, on the axis of `Problem`."""

from collections import defaultdict
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import lru_cache

from domains.air.problem.entities import DAY
from recovery.text.times import EXAMPLE, Stamp

NO_ZONE = (
    f"the time could be local or UTC. Add its offset, as in {EXAMPLE}, "
    'or give a "time_zone" in the settings table, or for times at an airport in the airports table.'
)
MINUTE = timedelta(minutes=1)
_DAY_ONE = datetime(1, 1, 1, tzinfo=UTC)
_SHORT_PERIOD = timedelta(hours=6)


def minutes_of(moment: datetime) -> int:
    return (moment - _DAY_ONE) // MINUTE + DAY


def moment_of(time: int, in_zone: tzinfo) -> datetime:
    return (_DAY_ONE + (time - DAY) * MINUTE).astimezone(in_zone)


@lru_cache(maxsize=1 << 16)
def iso(time: int, in_zone: tzinfo) -> str:
    return moment_of(time, in_zone).isoformat(timespec="minutes").replace("+00:00", "Z")


def _unknown(_airport: str) -> None:
    return None


class Zones:
    """Which zone a time is in when it does not say. None stands for no airport in particular."""

    def __init__(self, usual: tzinfo | None = None) -> None:
        self.declared: dict[str | None, tzinfo] = {None: usual} if usual else {}
        self.real: Callable[[str], tzinfo | None] = _unknown
        """An airport's zone in the world. A reader sets it if the flights' times need that."""
        self._seen: dict[str | None, dict[tzinfo, None]] = defaultdict(dict)

    def learn(self, airport: str, seen: tzinfo) -> None:
        """A time of the flights table is written in this zone."""
        self._seen[airport][seen] = self._seen[None][seen] = None

    def stated(self, airport: str | None) -> tzinfo | None:
        """The zone of the airport's row, or else of the settings, or else the real one."""
        declared = self.declared.get(airport) or self.declared.get(None)
        return declared or (self.real(airport) if airport else None)

    def implied(self, airport: str | None) -> tzinfo | None:
        """An airport's stated zone; failing that, the zone of its flights, if they agree."""
        seen = self._seen.get(airport) or self._seen[None]
        return self.stated(airport) or (next(iter(seen)) if len(seen) == 1 else None)

    def shown_in(self, airport: str | None) -> tzinfo:
        return self.stated(airport) or next(iter(self._seen.get(airport) or self._seen[None]), UTC)

    def time(self, written: Stamp, airport: str | None = None, on: date | None = None) -> int:
        """A written time in minutes. `on` stands in for a date that is not written."""
        if written.seconds < 0:
            raise ValueError("it could be a period. For the day before, write the date instead.")
        moment = resolved(written, self.implied(airport), on)
        if written.is_like_period and not self._is_offset(written, moment):
            fix = f"Give one time, and for an offset its date and a T, as in {EXAMPLE}."
            raise ValueError(f"it could be a period, but one time is needed here. {fix}")
        return minutes_of(moment)

    def _is_offset(self, written: Stamp, moment: datetime) -> bool:
        """Whether the end of 10:00-05:00 is an offset of the schedule, and unlikely as an end."""
        offset = moment.utcoffset() or timedelta()
        length = (-offset - timedelta(seconds=written.seconds)) % timedelta(days=1)
        if written.day is None and length < _SHORT_PERIOD:
            return False
        known = [*self.declared.values(), *self._seen[None]]
        return not known or offset in {moment.astimezone(zone).utcoffset() for zone in known}


def resolved(written: Stamp, usual: tzinfo | None, on: date | None = None) -> datetime:
    """The moment of a written time. `usual` and `on` stand in for a missing zone and date."""
    in_zone, on = written.zone or usual, written.day or on
    if on is None:
        raise ValueError(f"the time has no date. Write it in full, as in {EXAMPLE}.")
    if in_zone is None:
        raise ValueError(NO_ZONE)
    moment = datetime(on.year, on.month, on.day, tzinfo=in_zone) + written.seconds // 60 * MINUTE
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        problem = f"the clocks of {in_zone} change at {moment:%H:%M} on that day"
        raise ValueError(f"{problem}, so it comes twice or never. Add the offset from UTC.")
    return moment
