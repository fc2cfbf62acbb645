"""Following the feed: each new snapshot goes into the shift that follows it, and is planned."""

import logging
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass

from recovery.jobs.bundle import FileBundle
from recovery.server.desk import sources
from recovery.server.desk.answers import FeedAnswer, SourceAnswer, SourceState
from recovery.server.desk.sources import Down, Source
from recovery.server.job_queue import JobQueue
from recovery.server.limits import OWN_FAULT, FeedSettings, Refusal
from recovery.server.messages import Intake, Snapshot, Weighing
from recovery.storage.shifts import Shifts

KEPT_RUNS = 20
"""Of those that the feed began and nobody issued."""
STALE_SECONDS = 90.0
"""With no new snapshot. GTFS-Realtime's best practices ask for data that is no older."""
TOGETHER_SECONDS = 50.0
"""A source that is silent for longer may be taken for an older snapshot of another."""

_log = logging.getLogger(__name__)


@dataclass
class _Watched:
    """A source, and what it last gave. Only that one snapshot is held."""

    source: Source
    file_name: str
    content: bytes | None = None
    changed: float = 0
    down: str = ""
    refusal: tuple[SourceState, str] | None = None
    """Why its content was not taken in."""

    def update(self, deadline: float) -> None:
        try:
            content, self.down = self.source.fetched(deadline), ""
        except Down as error:
            self.down = str(error)
            return
        if content != self.content:
            self.content, self.changed, self.refusal = content, time.monotonic(), None

    @property
    def silence(self) -> float:
        return time.monotonic() - self.changed


class Follower:
    """It waits for each run before it fetches again, so runs never pile up behind a slow one."""

    def __init__(self, queue: JobQueue, settings: FeedSettings, given: Sequence[Source]) -> None:
        self.least_gain, self._interval = settings.least_gain, settings.interval
        self._queue, self._shifts = queue, Shifts(queue.store)
        self._watched = [_Watched(own, f"feed {number}") for number, own in enumerate(given, 1)]
        self._woken, self._is_stopped = threading.Event(), False
        self._shift: int | None = None
        self._taken: list[bytes | None] = []
        """The contents that the shift was last told."""
        self._intake = Intake()

    def start(self) -> None:
        threading.Thread(target=self._follow, name="follower", daemon=True).start()

    def wake(self) -> None:
        self._woken.set()

    def stop(self) -> None:
        self._is_stopped = True
        self.wake()

    def answer(self) -> FeedAnswer:
        intake, states = self._intake, ((own, *self._state(own)) for own in self._watched)
        return FeedAnswer(
            sources=[SourceAnswer(name=w.source.name, state=s, problem=p) for w, s, p in states],
            least_gain=self.least_gain,
            shift=self._shift,
            use=intake.use,
            notes=intake.notes,
            clash=intake.clash,
        )

    def _state(self, watched: _Watched) -> tuple[SourceState, str]:
        if watched.down:
            return "down", watched.down
        if watched.content is None:
            return "waiting", ""
        if watched.refusal:
            return watched.refusal
        if watched.silence > max(STALE_SECONDS, 3 * self._interval):
            return "stale", f"It has sent nothing new for {max(1, watched.silence // 60):.0f} min."
        return "live", ""

    def _follow(self) -> None:
        while not self._is_stopped:
            self._woken.clear()
            began = time.monotonic()
            try:
                self._poll()
            except Refusal as refusal:  # the server is busy, so the snapshot is offered again
                self._intake = Intake(clash=str(refusal))
            except Exception:
                if not self._is_stopped:
                    _log.exception("Following the feed failed.")
                self._intake = Intake(clash=OWN_FAULT)
            self._woken.wait(began + self._interval - time.monotonic())

    def _poll(self) -> None:
        shift = following.id if (following := self._shifts.following()) else None
        if shift != self._shift:
            self._watched = [_Watched(own.source, own.file_name) for own in self._watched]
            self._shift, self._taken, self._intake = shift, [], Intake()
        if shift is None:
            return
        deadline = time.monotonic() + sources.FETCH_SECONDS
        for watched in self._watched:
            watched.source.begin_fetch()
        for watched in self._watched:
            watched.update(deadline)
        while (live := self._live()) and not {own.content for own in live} <= {*self._taken}:
            if not self._tell(shift, live).refused:
                return

    def _goes_on(self) -> bool:
        return not self._is_stopped

    def _live(self) -> list[_Watched]:
        return [own for own in self._watched if self._state(own)[0] == "live"]

    def _tell(self, shift: int, live: Sequence[_Watched]) -> Intake:
        """Tells the shift these sources' snapshots, and plans it if they are news."""
        files = [FileBundle(own.file_name, {own.file_name: own.content or b""}) for own in live]
        are_together = len(live) == 1 or all(own.silence < TOGETHER_SECONDS for own in live)
        snapshot = Snapshot(shift, files, are_together and len(live) == len(self._watched))
        intake, worker = self._queue.workers.serve(snapshot, self._goes_on)
        for watched in (own for own in live if own.file_name in intake.refused):
            watched.refusal = intake.refusal
        if intake.refused:
            return intake
        self._intake = intake._replace(submission=None)
        if intake.submission:
            self._queue.wait_for(run := self._queue.submit(intake.submission, worker))
            self._queue.workers.serve(Weighing(run), self._goes_on)
            self._shifts.forget_feed_runs(shift, KEPT_RUNS)
        if not intake.clash:
            self._taken = [own.content for own in live]
        return intake
