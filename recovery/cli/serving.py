"""`recover serve`."""

from typing import Any

import click

from recovery.api import serving
from recovery.api.serving import HOST, MEGABYTE, PORT
from recovery.cli.options import database_option
from recovery.server.limits import FeedSettings, Limits


@click.command()
@click.option(
    "--port",
    type=int,
    default=PORT,
    metavar="N",
    help=f"Default: {PORT}. With 0, any that is free.",
)
@click.option(
    "--host",
    default=HOST,
    metavar="ADDRESS",
    help=f"Where to listen. Default: {HOST}. Any but loopback needs a token.",
)
@click.option(
    "--token",
    envvar="RECOVER_TOKEN",
    metavar="TEXT",
    help="What clients must send as a bearer token. Default: $RECOVER_TOKEN.",
)
@click.option(
    "--allow-host",
    multiple=True,
    metavar="NAME",
    help="A further name by which clients reach the server. It needs a token. May be repeated.",
)
@database_option("Where runs are kept. Without one, in your data folder.")
@click.option(
    "--follow",
    multiple=True,
    envvar="RECOVER_FOLLOW",
    metavar="FILE_OR_URL",
    help="GTFS-Realtime TripUpdates that a shift may follow. May be repeated, for an operator "
    "with several feeds. Default: $RECOVER_FOLLOW.",
)
@click.option(
    "--follow-every",
    type=float,
    default=FeedSettings.interval,
    metavar="SECONDS",
    help=f"How often the feed is fetched. Default: {FeedSettings.interval}.",
)
@click.option(
    "--least-gain",
    type=float,
    default=FeedSettings.least_gain,
    metavar="COST",
    help="What a plan must save over keeping the issued orders, to be proposed. "
    f"Default: {FeedSettings.least_gain}.",
)
@click.option(
    "--queue",
    type=int,
    default=Limits.queue,
    metavar="N",
    help=f'How many runs may wait before the answer is "busy". Default: {Limits.queue}.',
)
@click.option(
    "--max-time-limit",
    type=int,
    default=Limits.seconds,
    metavar="SECONDS",
    help=f"The most that a run may ask for. Default: {Limits.seconds}.",
)
@click.option(
    "--max-request",
    type=int,
    default=Limits.request_bytes // MEGABYTE,
    metavar="MB",
    help=f"The largest request. Default: {Limits.request_bytes // MEGABYTE}.",
)
def serve(**options: Any) -> None:
    """Keep the engines warm behind an HTTP API and the control desk's page."""
    serving.serve(say=click.echo, **options)
