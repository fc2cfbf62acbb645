"""What the realised schedule leaves for a plan: how each course stopped, and who has just left."""

from collections.abc import Mapping
from itertools import pairwise

from checkers.elizabeth import Incident
from checkers.elizabeth.incident import Realized
from checkers.elizabeth.line import Link

UNKNOWN = Realized()


class Past:
    """The realised schedule, by course, track and link."""

    def __init__(self, incident: Incident) -> None:
        self._incident = incident
        self.left_tracks: dict[tuple[str, str], int] = {}
        """When a train last left each node's track."""
        self.left_links: dict[Link, int] = {}
        self.entries: dict[Link, tuple[int, tuple[bool, bool]]] = {}
        """The last entry into each link, and whether that train stops at its ends."""
        lasts = {names[-1] for names in incident.line.duties.values()}
        for name, realized in incident.realized.items():
            calls, stops = incident.line.courses[name].calls, self.stops(name)
            for place, real in realized.items():
                is_gone = place == len(calls) - 1 and name in lasts
                if (left := real.arrival if is_gone else real.departure) is not None:
                    key = calls[place].node, real.track or calls[place].track
                    self.left_tracks[key] = max(left, self.left_tracks.get(key, 0))
            for one, other in pairwise(range(min(realized), min(max(realized) + 2, len(calls)))):
                link = calls[one].node, calls[other].node
                if (entered := realized[one].departure) is not None:
                    entry = entered, (stops[one], stops[other])
                    self.entries[link] = max(entry, self.entries.get(link, entry))
                if (arrived := realized.get(other, UNKNOWN).arrival) is not None:
                    self.left_links[link] = max(arrived, self.left_links.get(link, 0))

    def of(self, name: str) -> Mapping[int, Realized]:
        return self._incident.realized.get(name, {})

    def has_started(self, name: str) -> bool:
        return any(place or real.departure is not None for place, real in self.of(name).items())

    def stops(self, name: str) -> list[bool]:
        """Whether a course stops at each call, if it skips no more. One that stands has stopped."""
        calls, incident = self._incident.line.courses[name].calls, self._incident
        stops = [
            call.stops or incident.train_dwells.get((name, call.node), 0) > 0 for call in calls
        ]
        for place, real in self.of(name).items():
            if 0 < place < len(calls) - 1:
                is_instant = calls[place].stops and calls[place].arrival == calls[place].departure
                stops[place] = is_instant or real.departure != real.arrival
        stops[min(self.of(name), default=0)] = True
        return stops
