"""Running a contest."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from recovery.api.sources import PathLike, paths_of
from recovery.plan.tables import Table, frame_of
from recovery.text.encodings import decoding

if TYPE_CHECKING:
    from polars import DataFrame


class Scores(NamedTuple):
    results: "DataFrame"
    """A row for each job."""
    leaderboard: "DataFrame"


def score(
    paths: PathLike | Iterable[PathLike],
    output: PathLike,
    *,
    method: str | Iterable[str] = (),
    params: Mapping[str, object] | None = None,
    program: str | Iterable[str] = (),
    plans: PathLike | Iterable[PathLike] = (),
    published: PathLike | Iterable[PathLike] = (),
    seed: int | Iterable[int] = (),
    best_known: PathLike | None = None,
    time_limit: float | None = None,
    grace: float | None = None,
    memory_limit: str | None = None,
    iterations: int | None = None,
    workers: int | None = None,
    points: Sequence[float] = (),
    rank_by: Literal["score", "points"] | None = None,
    sapi_model: PathLike | None = None,
    objective: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
    encoding: str | None = None,
) -> Scores:
    """Runs every entrant on every instance with every seed, and writes the results to `output`.

    The keywords are the options of `recover score`. The same call again resumes the run.
    """
    from recovery.scoring.exports import BOARD_COLUMNS, RESULT_COLUMNS
    from recovery.scoring.options import contest_of
    from recovery.scoring.session import run_contest

    with decoding(encoding):
        contest = contest_of(
            paths=paths_of(paths),
            method=[method] if isinstance(method, str) else list(method),
            param=params or {},
            program=[program] if isinstance(program, str) else list(program),
            plans=list(map(str, paths_of(plans))),
            published=list(map(str, paths_of(published))),
            seeds=list(seed) if isinstance(seed, Iterable) else [seed],
            best_known=None if best_known is None else Path(best_known),
            time_limit=time_limit,
            grace=grace,
            memory_limit=memory_limit,
            iterations=iterations,
            workers=workers,
            points=points,
            rank_by=rank_by,
            sapi_model=None if sapi_model is None else Path(sapi_model),
            objective=objective,
            is_local=scheduler is None,
        )
        _, exports = run_contest(contest, Path(output), jobs, scheduler, retry=retry)
    tables = (RESULT_COLUMNS, exports.results), (BOARD_COLUMNS, exports.leaderboard)
    return Scores(
        *(frame_of(Table(own, [list(map(row.get, own)) for row in rows])) for own, rows in tables)
    )
