"""What a controller does in a shift: changing what is in force, and issuing a plan."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from recovery.jobs.bundle import FileBundle
from recovery.plan.form_wording import TIME_NOW
from recovery.plan.forms import FILE, Form
from recovery.server.cached_store import CachedStore
from recovery.server.desk.amending import Amended, News, with_issued, with_news
from recovery.server.desk.answers import Changed
from recovery.server.desk.listing import contents_of
from recovery.server.desk.requests import Addition, Change, Issue, Lifting
from recovery.server.limits import FieldError
from recovery.server.uploads import require_room
from recovery.server.wording import Wording
from recovery.situation.reading import NOW
from recovery.storage.shifts import Overtaken, Shift, ShiftRun, Shifts
from recovery.storage.store import Conflict, NotKept
from recovery.text.errors import InputError

T = TypeVar("T")
RETRIES = 5


def retried(step: Callable[[], T]) -> T:
    """A step that reads a shift and then writes it. Another tab or the feed may come between."""
    for _ in range(RETRIES):
        with suppress(Overtaken):
            return step()
    return step()


def change_shift(store: CachedStore, key: int, asked: Change) -> Changed:
    """Makes a change, if the instance can be built with it."""
    shift, case = Shifts(store).with_case(key)
    network = store.read_network(case.network)
    wording, added = Wording(network), asked.add
    form = wording.form(added.flag, added.title) if added else None
    news = _addition(store, wording, form, added) if form and added else News()
    if asked.now is not None:
        if not asked.now.strip():
            raise FieldError(TIME_NOW, "fill this in.")
        news = replace(news, flags={**news.flags, NOW: [asked.now]})
    news = replace(news, lifted={(own.flag, own.text) for own in asked.lift})
    try:
        made = with_news(network, replace(case, objective=asked.objective or case.objective), news)
    except Conflict:
        raise
    except InputError as error:
        raise wording.blamed(error, form, added.values if added else None) from None
    _require_lifted(made, news, wording)
    contents = contents_of(made, wording)
    is_news = made.is_changed or (contents.now, made.case.objective) != (shift.now, case.objective)
    Shifts(store).change(shift, contents, is_news=is_news)
    store.last_applied = made.case, made.instance
    own = [Lifting(flag=notice.flag, text=notice.text) for notice in made.added]
    return Changed(added=own, remarks=list(_remarks(made, news, wording)))


def issue_plan(store: CachedStore, key: int, asked: Issue) -> None:
    shift, case = Shifts(store).with_case(key)
    run = _issuable(store, shift, asked)
    plan, network = store.plan(run.id, asked.alternative), store.read_network(case.network)
    wording = Wording(network)
    try:
        if wording.forms:
            made = with_issued(network, case, plan, asked.now)
        else:  # its format has no present, and so no later round
            made = Amended(case, network.with_objective(case.objective))
    except InputError as error:
        raise wording.blamed(error) from None
    Shifts(store).issue(shift, contents_of(made, wording), run, asked.alternative)


def _addition(store: CachedStore, wording: Wording, form: Form, added: Addition) -> News:
    if FILE not in form.fields.values():
        return News({form.flag: [added.text or wording.text_of(form, added.values or {})]})
    if (file := added.file) is None:
        raise FieldError(next(iter(form.fields)), "choose a file.")
    require_room([file.content], store.limits)
    return News(bundles={form.flag: [FileBundle(file.name, {file.name: file.content})]})


def _remarks(made: Amended, news: News, wording: Wording) -> Iterator[str]:
    for notice in made.ended:
        if not (notice.is_live or (notice.flag, notice.text) in news.lifted):
            yield f"{wording.described(notice.flag, notice.text)} is no longer in force."
    if made.reading.use:
        yield str(made.reading.use)
    yield from map(wording.in_words, made.reading.notes)


def _require_lifted(made: Amended, news: News, wording: Wording) -> None:
    """What has happened cannot be taken back once a plan was issued with it."""
    for notice in made.instance.situation.notices:
        is_added = notice.text in news.flags.get(notice.flag, ())
        if (notice.flag, notice.text) in news.lifted and not is_added:
            problem = "this has happened, so it stays in force. Edit it to correct it."
            raise Conflict(wording.described(notice.flag, notice.text), problem)


def _issuable(store: CachedStore, shift: Shift, asked: Issue) -> ShiftRun:
    where = f"run {asked.run}"
    if not (run := next((r for r in Shifts(store).runs(shift.id) if r.id == asked.run), None)):
        raise NotKept(where, f"shift {shift.id} has no such run. Name one of its own.")
    if run.cost is None:
        raise Conflict(where, "it has no checked plan, so the issued plan stays. Plan again.")
    if run.round != shift.round:
        problem = "a plan was issued or the line was corrected after it began. Plan again."
        raise Conflict(where, problem)
    if run.revision < shift.last_news and not asked.despite_news:
        raise Conflict(where, "there has been news since it began. Plan again, or issue it anyway.")
    return run
