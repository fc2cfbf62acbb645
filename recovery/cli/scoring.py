"""`recover score`."""

import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from recovery.cli.exits import Exit
from recovery.cli.options import PATH, json_option, model_option, objective_option, scheduler_option
from recovery.cli.scoring_options import contest_options, points_of, seeds_of

if TYPE_CHECKING:
    from recovery.scoring.contest import Contest
    from recovery.scoring.runner import Runner
    from recovery.scoring.standings import ScoredRow


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@click.option(
    "-o", "--output", required=True, type=PATH, metavar="DIR", help="For the results and the plans."
)
@contest_options
@model_option
@objective_option
@click.option("--jobs", type=int, metavar="N", help="How many run at once here. Default: 1.")
@scheduler_option
@click.option("--retry", is_flag=True, help="Run again the jobs that failed in an earlier run.")
@json_option
@click.pass_context
def score(
    context: click.Context,
    /,
    output: Path,
    jobs: int | None,
    scheduler: str | None,
    retry: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Run a contest: every entrant on every instance with every seed, judged by the checkers.

    A PATH is an instance, a folder of them, or a contest's TOML file. The limits are for each job.
    The same command again resumes the run.
    """
    from recovery.cli.scoring_progress import follow
    from recovery.scoring.options import contest_of
    from recovery.scoring.session import run_contest

    seeds, points = seeds_of(options.pop("seed")), points_of(options.pop("points"))
    contest = contest_of(seeds=seeds, points=points, is_local=scheduler is None, **options)
    shown = partial(follow, contest)
    runner, exports = run_contest(contest, output, jobs, scheduler, shown, retry=retry)
    if as_json:
        tables = {"results": exports.results, "leaderboard": exports.leaderboard}
        click.echo(json.dumps({"output": str(output / "results.csv"), **tables}))
    else:
        _print(contest, exports.rows)
        click.echo(f"Wrote {output / 'results.csv'} and {output / 'leaderboard.html'}")
    context.exit(_exit_status(runner))


def _print(contest: "Contest", rows: Sequence["ScoredRow"]) -> None:
    from recovery.cli.summary import print_tables
    from recovery.scoring import tables

    own = [tables.jobs(contest, rows), tables.families(rows)] if len(contest.entrants) == 1 else []
    print_tables(*own, *tables.leaderboards(contest, rows), tables.records(rows))


def _exit_status(runner: "Runner") -> Exit:
    results = runner.results
    statuses = {result.status for result in results.values()}
    if "bad_input" in statuses:
        return Exit.BAD_INPUT
    if "invalid" in statuses:
        return Exit.VIOLATIONS
    solved = {job.path for job, result in results.items() if result.is_checked}
    is_whole = all(job in results and job.path in solved for job in runner.jobs)
    has_failure = any(result.is_failure for result in results.values())
    return Exit.VALID if is_whole and not has_failure else Exit.NO_PLAN
