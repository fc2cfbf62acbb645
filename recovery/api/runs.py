"""The runs that are kept in a database."""

import json
import os
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from recovery.api.sources import PathLike
from recovery.parameters import require_number
from recovery.plan.comparison import Comparison
from recovery.plan.tables import Table, TimeAxis, frame_of
from recovery.solving.result import Result
from recovery.text.errors import InputError
from recovery.text.whole import write_together

if TYPE_CHECKING:
    from polars import DataFrame

    from recovery.storage.store import Store
    from recovery.storage.views import Export

LISTED = 50
_COLUMNS: dict[str, type] = {
    **{"run": int, "submitted": datetime, "instance": str, "incidents": list, "method": str},
    **{"status": str, "cost": float, "currency": str, "error": str},
}
_POSIX_TIME = TimeAxis(epoch=0, zone="UTC")


def database(given: PathLike | None) -> Path:
    """The one that is given, or else $RECOVER_DB, or else the one in the user's data folder."""
    from platformdirs import user_data_path

    named = given or os.environ.get("RECOVER_DB")
    return Path(named) if named else user_data_path("recover", appauthor=False) / "runs.sqlite"


class Runs:
    """A run database, by default that of `serve`. It is open only during each call."""

    def __init__(self, db: PathLike | None = None) -> None:
        self.db = database(db)

    def list(self, last: int = LISTED) -> "DataFrame":
        """The newest runs, the newest first."""
        require_number("--last", last, int, 1, 10**9)
        with opened(self.db) as store:
            entries = store.runs(last)
        rows = (
            (
                *(own.id, int(datetime.fromisoformat(own.submitted).timestamp()), own.name),
                [f"--{flag} {text}" for flag, texts in own.incidents.items() for text in texts],
                *(own.settings["method"], own.status, own.cost, own.currency, own.error),
            )
            for own in entries
        )
        return frame_of(Table(_COLUMNS, rows), _POSIX_TIME)

    def show(self, run: int) -> Result:
        """A run's result, as `solve` gave it. Raises InputError if the run failed."""
        with opened(self.db) as store, store.reopened(run) as instance:
            return replace(store.outcome(run).result(instance), run=run)

    def compare(self, a: int | tuple[int, int], b: int | tuple[int, int]) -> Comparison:
        """Two runs' plans, each in its own situation. (7, 1) is the first alternative of run 7."""
        from recovery.storage.views import PlanId, compare_runs

        plans = (PlanId(*own) if isinstance(own, tuple) else PlanId(own) for own in (a, b))
        with opened(self.db) as store:
            return compare_runs(store, *plans)[0]

    def export(self, run: int, output: PathLike) -> "Export":
        """Writes a run's instance, incidents, plans and report into a new folder."""
        from recovery.storage import views

        folder = Path(output)
        if os.path.lexists(folder) and not (folder.is_dir() and not any(folder.iterdir())):
            raise InputError(str(folder), "it is already there. Name a new folder with -o.")
        with opened(self.db) as store:
            files, check = views.export(store, run, folder)
            files = {
                **files,
                folder / "report.html": views.report(store, views.PlanId(run)).encode(),
                folder / "run.json": json.dumps(views.run_data(store, run), indent=1).encode(),
            }
        write_together(files, as_given=True)
        return views.Export(files, check)

    def delete(self, run: int) -> None:
        """Deletes a run and its plans. The runs that started from it stay whole."""
        with opened(self.db, is_for_reading=False) as store:
            store.delete_run(run)


def opened(db: PathLike | None, *, is_for_reading: bool = True) -> "closing[Store]":
    from recovery.storage.store import Store

    if not os.path.lexists(path := database(db)):
        raise InputError(str(path), "there is no such database. Name one with --db.")
    return closing(Store(path, is_for_reading=is_for_reading))
