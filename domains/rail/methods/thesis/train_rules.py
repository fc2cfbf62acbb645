"""The rules for one train alone. Numbers in brackets are the thesis's equations.

The bounds of the times keep the timetable, the incidents and the past (4.8-4.10). A cancelled train
takes no track, and its earliest times meet every row.
"""

from typing import Any

from domains.rail.methods.thesis.space import SearchSpace
from domains.rail.methods.thesis.variables import Rows, cancelled, uses


def one_track(model: Any, space: SearchSpace) -> Rows:
    """A train that runs takes one track or platform, of those open to it (4.12, 4.20)."""
    for k, stay in enumerate(space.numbering.stays):
        taken = sum(model.uses[k, t] for t in range(len(space.tracks[k])))
        yield k, taken + cancelled(model, space, stay.train) == 1


def route(model: Any, space: SearchSpace) -> Rows:
    """A train goes on only by a track that its own leads to (4.19, 4.21)."""
    for k, track, reached in space.numbering.routes():
        if track in space.tracks[k]:
            t = space.tracks[k].index(track)
            yield (k, t), model.uses[k, t] <= sum(uses(model, space, k + 1, n) for n in reached)


def least_duration(model: Any, space: SearchSpace) -> Rows:
    """A run or stop takes its time, with braking and acceleration for unplanned stops (4.3-4.5)."""
    numbering = space.numbering
    for k, stay in enumerate(numbering.stays):
        if not stay.has_duration:
            continue
        periods = enumerate(space.periods.get(k, ()))
        more = [(model.in_period[k, p], stay.slowed_by(window)) for p, (_, window) in periods]
        more += [(model.stops[n], seconds) for n, seconds in numbering.time_lost_to_stops(k)]
        if k in numbering.stops:
            more.append((model.stops[k], numbering.stops[k].least - stay.least))
        extra = sum(seconds * chosen for chosen, seconds in more if seconds)
        yield k, model.time[stay.end] - model.time[stay.begin] >= stay.least + extra


def greatest_duration(model: Any, space: SearchSpace) -> Rows:
    """No stay is too long, and a train that does not stop passes at once (4.6, 4.7)."""
    numbering = space.numbering
    for k, stay in enumerate(numbering.stays):
        longest = space.latest[stay.end] - space.earliest[stay.begin]
        if not stay.has_duration or (stay.most >= longest and k not in numbering.stops):
            continue
        most, periods = stay.most, enumerate(space.periods.get(k, ()))
        more = [(model.in_period[k, p], stay.excused_by(window)) for p, (_, window) in periods]
        more += [(model.stops[n], seconds) for n, seconds in numbering.time_lost_to_stops(k)]
        if k in numbering.stops:
            most, more = 0, [(model.stops[k], min(stay.most, longest))]
        idle = max(0, space.earliest[stay.end] - space.earliest[stay.begin] - most)
        more.append((cancelled(model, space, stay.train), idle))
        extra = sum(seconds * chosen for chosen, seconds in more if seconds)
        yield k, model.time[stay.end] - model.time[stay.begin] <= most + extra


def forced_stop(model: Any, space: SearchSpace) -> Rows:
    """A train that breaks down where it should pass, or has stood there, makes a stop."""
    for k, stop in space.numbering.stops.items():
        if stop.is_forced:
            yield k, model.stops[k] + cancelled(model, space, space.numbering.stays[k].train) == 1


def one_period(model: Any, space: SearchSpace) -> Rows:
    """Closures and speed restrictions cut a track's time into periods. A train enters in one."""
    for k, periods in space.periods.items():
        for t, track in enumerate(space.tracks[k]):
            own = (
                model.in_period[k, p] for p, period in enumerate(periods) if period.track is track
            )
            yield (k, t), model.uses[k, t] == sum(own)


def within_period(model: Any, space: SearchSpace) -> Rows:
    """A train enters within its period, and has left when the track closes."""
    for k, periods in space.periods.items():
        stay = space.numbering.stays[k]
        begin, leaves = stay.begin, stay.leaves
        low, high, last = space.earliest[begin], space.latest[begin], space.latest[leaves]
        chosen = [(model.in_period[k, p], window) for p, (_, window) in enumerate(periods)]
        later = sum((w.earliest - low) * is_in for is_in, w in chosen if w.earliest > low)
        sooner = sum((high - w.latest) * is_in for is_in, w in chosen if w.latest < high)
        gone = sum((last - w.latest_end) * is_in for is_in, w in chosen if w.latest_end < last)
        yield (k, "opens"), model.time[begin] >= low + later
        yield (k, "ends"), model.time[begin] <= high - sooner
        yield (k, "closes"), model.time[leaves] <= last - gone


def delay(model: Any, space: SearchSpace) -> Rows:
    """Lateness is counted from the planned time, or from where a curve's piece starts (4.11)."""
    for (n, start), lateness in model.lateness.items():
        yield (n, start), lateness >= model.time[n] - start


def delay_step(model: Any, space: SearchSpace) -> Rows:
    """A step of a cost curve is due from its start on."""
    for (n, start), is_due in model.overdue.items():
        yield (n, start), model.time[n] <= start - 1 + (space.latest[n] - start + 1) * is_due
