"""`recover serve`."""

from pathlib import Path

import click

from recovery.cli.options import database_option
from recovery.cli.runs import usual_database
from recovery.server.limits import FeedSettings, Limits

MEGABYTE = 1 << 20


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8750,
    metavar="N",
    help="Default: 8750. With 0, any that is free.",
)
@click.option(
    "--host",
    default="127.0.0.1",
    metavar="ADDRESS",
    help="Where to listen. Default: 127.0.0.1. Any but loopback needs a token.",
)
@click.option(
    "--token",
    envvar="RECOVER_TOKEN",
    metavar="TEXT",
    help="What clients must send as a bearer token. Default: $RECOVER_TOKEN.",
)
@click.option(
    "--allow-host",
    "host_names",
    multiple=True,
    metavar="NAME",
    help="A further name by which clients reach the server. It needs a token. May be repeated.",
)
@database_option("Where runs are kept. Without one, in your data folder.")
@click.option(
    "--follow",
    "sources",
    multiple=True,
    envvar="RECOVER_FOLLOW",
    metavar="FILE_OR_URL",
    help="GTFS-Realtime TripUpdates that a shift may follow. May be repeated, for an operator "
    "with several feeds. Default: $RECOVER_FOLLOW.",
)
@click.option(
    "--follow-every",
    type=click.FloatRange(0.01, 3600),
    default=FeedSettings.interval,
    metavar="SECONDS",
    help=f"How often the feed is fetched. Default: {FeedSettings.interval}.",
)
@click.option(
    "--least-gain",
    type=click.FloatRange(0, 1e15),
    default=FeedSettings.least_gain,
    metavar="COST",
    help="What a plan must save over keeping the issued orders, to be proposed. "
    f"Default: {FeedSettings.least_gain}.",
)
@click.option(
    "--queue",
    type=click.IntRange(0, 100),
    default=Limits.queue,
    metavar="N",
    help=f'How many runs may wait before the answer is "busy". Default: {Limits.queue}.',
)
@click.option(
    "--max-time-limit",
    type=click.IntRange(1, 10**6),
    default=Limits.seconds,
    metavar="SECONDS",
    help=f"The most that a run may ask for. Default: {Limits.seconds}.",
)
@click.option(
    "--max-request",
    type=click.IntRange(1, 1024),
    default=Limits.request_bytes // MEGABYTE,
    metavar="MB",
    help=f"The largest request. Default: {Limits.request_bytes // MEGABYTE}.",
)
def serve(
    port: int,
    host: str,
    token: str | None,
    host_names: tuple[str, ...],
    db: Path | None,
    sources: tuple[str, ...],
    follow_every: float,
    least_gain: float,
    queue: int,
    max_time_limit: int,
    max_request: int,
) -> None:
    """Keep the engines warm behind an HTTP API and the control desk's page."""
    from recovery.server.access import Access
    from recovery.server.running import run_server

    access = Access(host, token, host_names)
    limits = Limits(queue, max_time_limit, max_request * MEGABYTE)
    feed = FeedSettings(sources, follow_every, least_gain)
    run_server(access, port, db or usual_database(), limits, feed, click.echo)
