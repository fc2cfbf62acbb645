"""A run in the worker that has read it, from the request to its result."""

from contextlib import ExitStack
from contextvars import copy_context
from dataclasses import replace
from typing import Any

from recovery.plugins import Instance
from recovery.server.cached_store import CachedStore
from recovery.server.messages import Submission
from recovery.server.wording import Wording
from recovery.solving.clock import Clock
from recovery.solving.driver import require_fit, result_of
from recovery.solving.planning import make_plans
from recovery.solving.result import Result
from recovery.solving.run import CheckedPlan, Run
from recovery.solving.settings import Settings
from recovery.storage.cases import Case, without_folders
from recovery.storage.records import RunOrigin
from recovery.text.errors import InputError
from recovery.text.flaws import LISTED_BY


class Task:
    def __init__(
        self, store: CachedStore, case: Case, settings: Settings, origin: RunOrigin | None = None
    ) -> None:
        """Bad input is refused here, and not when the run's turn comes."""
        self._files, self._context = ExitStack(), copy_context()
        """The incidents' files stay unpacked, and are closed in the context that opened them."""
        instance = self._context.run(self._files.enter_context, store.applied(case))
        self._instance = instance
        try:
            require_fit(instance, settings)
            if settings.start_from is not None and not instance.situation.is_next_round:
                instance.plan_data(settings.start_from)
            most = store.limits.seconds
            self._settings, self._longest_wait = _timed(instance, settings, most)
        except BaseException:
            self.close()
            raise
        if not (instance.situation.is_next_round or instance.situation.is_recorded):
            case = replace(case, start=None)  # it adds nothing to the situation
        self.submission = Submission(case, replace(self._settings, start_from=None), origin)
        self._run: Run | None = None

    def in_words(self, message: str) -> str:
        """A message for whoever asked. A shift's controller knows forms, and no flags."""
        if self.submission.origin and ("--" in message or LISTED_BY in message):
            return Wording(self._instance.published).in_words(message)
        return without_folders(message)

    def close(self) -> None:
        self._context.run(self._files.close)

    def solve(self, clock: Clock) -> Result:
        clock.checks_along, clock.writes_files, longest = True, False, self._longest_wait
        result = make_plans(self._instance, self._settings, clock, self._watch, deadline=longest)
        if longest and result.status == "unknown" and clock.overrun < 0 and not clock.interrupted:
            self._settings = replace(self._settings, time_limit=longest)
            result = make_plans(self._instance, self._settings, clock, self._watch)
        return result

    @property
    def checked(self) -> CheckedPlan | None:
        return self._run.checked if self._run else None

    def so_far(self) -> Result | None:
        """The result if it were stopped now, with no time for another check."""
        if self._run is None or self._run.checked is None:
            return None
        return replace(result_of(self._run), stopped_by="interrupt")

    def progress(self, clock: Clock) -> dict[str, Any]:
        run = self._run
        return {
            "seconds": round(clock.elapsed, 3),
            "time_limit": self._settings.time_limit,
            "compiling": clock.compiling,
            "estimate": run.estimate if run and run.progress else None,
            "lower_bound": run and run.lower_bound,
            "iterations": run.iterations if run else 0,
        }

    def _watch(self, run: Run) -> None:
        self._run = run


def _timed(instance: Instance, settings: Settings, most: int) -> tuple[Settings, float | None]:
    """The settings with a time limit, by default a quick one; and then how long a plan may take."""
    if settings.time_limit is not None and settings.time_limit > most:
        raise InputError("time_limit", f"this server allows at most {most} s. Ask for less.")
    if not settings.open_ended:
        return replace(settings, time_limit=settings.time_limit or most), None
    domain, solves = instance.domain, 1 + bool(instance.situation.pins) + settings.alternatives
    quick = (domain.quick_limit or domain.default_limit) * solves
    longest_wait = quick + domain.default_limit
    return replace(settings, time_limit=min(quick, most), is_quick=True), min(longest_wait, most)
