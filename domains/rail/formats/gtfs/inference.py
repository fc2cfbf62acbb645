"""The line and its vehicles: as the user assumes them, and otherwise as the timetable needs."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from domains.rail.formats.gtfs.assumptions import SEPARATION, Assumed, SectionRow, StationRow
from domains.rail.formats.gtfs.crossovers import Crossovers
from domains.rail.formats.gtfs.passing import retime_passes
from domains.rail.formats.gtfs.platforms import StationLayout, lay_out
from domains.rail.formats.gtfs.portions import FormedTrains
from domains.rail.formats.gtfs.sides import Passage
from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.topology import Topology
from domains.rail.formats.gtfs.tracks import lay_tracks
from domains.rail.formats.gtfs.trips import Trip
from domains.rail.formats.gtfs.turns import Turn, turns_of
from domains.rail.formats.gtfs.vehicles import infer_turns
from recovery.text.errors import the
from recovery.text.faults import Faults


class InferredLine:
    """A feed's line: its topology, its stations' layouts and its turn-rounds."""

    def __init__(
        self, formed: FormedTrains, known: Collection[Trip], given: Assumed, notes: list[str]
    ) -> None:
        """Completes `given`, and gives the trains their passes, tracks and platforms.

        `known` are the trips whose vehicle's day the feed gives.
        """
        trains, self.assumed = formed.trains, given
        self.topology = Topology(trains, [(own.start, own.end) for own in given.sections.values()])
        for train in trains:
            train.calls = self.topology.with_passes(train.calls)
        retime_passes(trains)
        self._around = defaultdict[Station, list[SectionRow]](list)
        order = {station: place for place, station in enumerate(self.topology.in_line_order())}
        for hop in sorted(
            self.topology.sections.values(), key=lambda hop: sorted(order[s] for s in hop)
        ):
            for station in hop:
                self._around[station].append(given.section(*hop))
        self.stations = [given.station(station) for station in order]
        if idle := [own.name for own in given.stations.values() if own.station not in order]:
            notes.append(
                f"The table's rows for {the('station', idle)} are not used: no train is there."
            )
        turns, self.waits = turns_of(
            formed.handovers, lambda station: given.station(station).separation or SEPARATION
        )
        self._check_stated(turns, notes)
        turns += infer_turns(trains, turns, self.waits, known, given)
        lay_tracks(trains, given)
        undecided = {row.station for row in self.stations if row.crossovers is None}
        self.layouts = dict(self._layouts(trains, turns, notes))
        self.crossovers = Crossovers(trains, self.topology, self._around, self.layouts)
        self.crossovers.assume(self.stations, undecided)
        kept = {turn for layout in self.layouts.values() for turn in layout.turns}
        self.turns = sorted((turn for turn in turns if turn in kept), key=lambda t: t.first.start)
        for name, count in Counter(t.station.name for t in turns if t not in kept).items():
            notes.append(
                f"{name} has no room for {count:,} of its inferred turn-rounds. They are left out."
            )
        self._state_turning(turns)
        self._infer_codes()

    def rows(self) -> list[StationRow | SectionRow]:
        """The rows of the stations and sections, in the order of the line."""
        rows = list[StationRow | SectionRow]()
        for row in self.stations:
            rows += [row, *self._around[row.station]]
        return list(dict.fromkeys(rows))

    def _state_turning(self, turns: Sequence[Turn]) -> None:
        """Fills in each station's turning time, unless an inferred turn-round is shorter."""
        rows = {turn: self.assumed.station(turn.station) for turn in turns}
        hurried = {row for t, row in rows.items() if t.is_inferred and t.seconds < row.turning}
        for row in set(rows.values()) - hurried:
            row.turn_round = row.turning

    def _check_stated(self, turns: Sequence[Turn], notes: list[str]) -> None:
        """Holds the feed's own turn-rounds against the user's table."""
        hurried, faults = defaultdict[str, list[Turn]](list), Faults()
        for turn in turns:
            own, names = self.assumed.station(turn.station), (turn.first.name, turn.second.name)
            if own.row and own.can_turn is False and turn.reverses:
                problem = f"the feed has {names[0]} turn back as {names[1]} at {own.name}."
                faults.add(own.row.error("can_turn", f"{problem} Write yes."))
            if own.usual_turning < (own.turn_round or 0) > turn.seconds:
                hurried[own.name].append(turn)
        faults.raise_any()
        for name, own_turns in hurried.items():
            notes.append(
                f"At {name}, the feed has {len(own_turns):,} turn-rounds shorter than turn_round, "
                f"which keep their planned time. The first is that of {own_turns[0].first.name}."
            )

    def _layouts(
        self, trains: Sequence[Trip], turns: Sequence[Turn], notes: list[str]
    ) -> Iterator[tuple[Station, StationLayout]]:
        passages, turning = defaultdict(list), defaultdict(list)
        for train in trains:
            runs = [
                (self.assumed.section(one.station, other.station), other.track)
                for one, other in pairwise(train.calls)
            ]
            for call, comes, goes in zip(train.calls, [None, *runs], [*runs, None], strict=True):
                passages[call.station].append(Passage(train, call, comes, goes))
        for turn in sorted(turns, key=lambda turn: turn.first.end):
            turning[turn.station].append(turn)
        faults = Faults()
        for row in self.stations:
            with faults.caught():
                own = row.station
                yield own, lay_out(row, self._around[own], passages[own], turning[own], notes)
        faults.raise_any()

    def _infer_codes(self) -> None:
        """Gives stations their codes. A code names one station, and is no other's name."""
        owners = {row.name.casefold(): row.name for row in self.stations}
        codes, faults = dict[str, str](), Faults()
        for row in self.stations:
            if row.row and row.code:
                if (owner := owners.setdefault(row.code.casefold(), row.name)) != row.name:
                    faults.add(row.row.error("code", f'it stands for "{owner}". Choose another.'))
                elif codes.setdefault(row.name, row.code) != row.code:
                    problem = f'another mode\'s row has "{codes[row.name]}". Keep one.'
                    faults.add(row.row.error("code", problem))
        faults.raise_any()
        offered = {row.name: row.station.code for row in self.stations if row.name not in codes}
        counts = Counter(code.casefold() for code in offered.values())
        for name, code in offered.items():
            if code and counts[code.casefold()] == 1 and code.casefold() not in owners:
                codes[name] = code
        for row in self.stations:
            row.code = codes.get(row.name)
