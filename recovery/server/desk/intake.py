"""Taking a feed's snapshot into a shift, in a worker, and preparing the run that it calls for."""

from functools import partial

from recovery.plugins import Instance
from recovery.server.cached_store import CachedStore
from recovery.server.desk.amending import News, with_news
from recovery.server.desk.doubts import doubt_on_snapshot
from recovery.server.desk.listing import contents_of, set_aside_in
from recovery.server.desk.working import retried
from recovery.server.messages import Intake, Snapshot
from recovery.server.tasks import Task
from recovery.server.wording import Wording
from recovery.situation.situation import EarlierPresentError
from recovery.solving.settings import Settings
from recovery.storage.records import RunOrigin
from recovery.storage.shifts import Shift, Shifts
from recovery.text.errors import InputError

TAKES_NO_FEED = "This shift's instance takes no live feed. Open one from GTFS."


def take_in(store: CachedStore, snapshot: Snapshot) -> tuple[Intake, Task | None]:
    """A snapshot that is refused leaves the shift as it was."""
    return retried(partial(_take_in, store, snapshot))


def feed_flag(network: Instance, wording: Wording) -> str | None:
    """The flag that takes a feed's files, if the instance has a form for one."""
    feeds = {*network.domain.file_flags}.difference(network.domain.carried_flags)
    return next((form.flag for form in wording.forms if form.flag in feeds), None)


def origin_of(shift: Shift, *, is_by_feed: bool) -> RunOrigin:
    return RunOrigin(shift.id, shift.revision, shift.round, shift.now, is_by_feed)


def _take_in(store: CachedStore, snapshot: Snapshot) -> tuple[Intake, Task | None]:
    shifts = Shifts(store)
    shift, case = shifts.with_case(snapshot.shift)
    wording = Wording(network := store.read_network(case.network))
    if (flag := feed_flag(network, wording)) is None:
        return Intake(clash=TAKES_NO_FEED), None
    news = News(bundles={flag: snapshot.files}, is_whole=snapshot.is_whole)
    try:
        made = with_news(network, case, news)
    except InputError as error:
        return _refusal(error, snapshot, wording), None
    then = network.read_now(shift.now) if shift.now else None
    if doubt := doubt_on_snapshot(network, then, made.instance.situation.now):
        return Intake(clash=doubt), None
    contents = contents_of(made, wording, set_aside_in(shifts, shift.id))
    shift = shifts.change(shift, contents, is_news=made.is_changed)
    use, notes = made.reading.use, list(map(wording.in_words, made.reading.notes))
    intake = Intake(use=str(use or ""), notes=notes)
    if any(run.revision >= shift.last_news for run in shifts.runs(shift.id) if run.is_by_feed):
        return intake, None
    settings, origin = Settings(start_from=case.start), origin_of(shift, is_by_feed=True)
    store.last_applied = made.case, made.instance
    task = Task(store, made.case, settings, origin)
    return intake._replace(submission=task.submission), task


def _refusal(error: InputError, snapshot: Snapshot, wording: Wording) -> Intake:
    names = [file.name for file in snapshot.files]
    if isinstance(error, EarlierPresentError):
        problem = f"Its snapshot is older than the time now, {error.already}."
        return Intake(refused=names, refusal=("stale", problem))
    problem = wording.in_words(error.problem)
    if (name := error.where.partition(",")[0]) in names:
        return Intake(refused=[name], refusal=("broken", problem[:1].upper() + problem[1:]))
    return Intake(clash=f"{wording.in_words(error.where)}: {problem}")
