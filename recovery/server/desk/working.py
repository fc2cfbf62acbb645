"""What a controller does in a shift: changing what is in force, and issuing a plan."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from recovery.jobs.bundle import FileBundle
from recovery.plan.form_wording import TIME_NOW
from recovery.plan.forms import FILE, Form
from recovery.plugins import Instance
from recovery.server.cached_store import CachedStore
from recovery.server.desk.amending import Amended, News, with_issued, with_news
from recovery.server.desk.answers import Changed, SetAside
from recovery.server.desk.doubts import doubts_on_entry, doubts_on_step
from recovery.server.desk.listing import contents_of, set_aside_in
from recovery.server.desk.requests import Addition, Change, Issue, Lifting
from recovery.server.limits import Doubt, FieldError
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
    news = replace(news, lifted={(own.flag, own.text) for own in asked.lift})
    goes_back = asked.now is not None and _goes_back(store, network, shift, asked.now)
    if asked.now is not None:
        news = replace(news, flags={**news.flags, NOW: [asked.now]}, may_go_back=goes_back)
    try:
        made = with_news(network, replace(case, objective=asked.objective or case.objective), news)
    except Conflict:
        raise
    except InputError as error:
        raise wording.blamed(error, form, added.values if added else None) from None
    _require_lifted(made, news, wording)
    if not asked.confirmed:
        with store.applied(case) as before:
            if doubts := list(_doubts(before, made, news, wording)):
                raise Doubt("the change", " ".join(doubts))
    aside = set_aside_in(Shifts(store), key)
    made = _with_pins_back(network, made, aside) if goes_back else made
    is_news = made.is_changed or made.case.objective != case.objective
    contents = contents_of(made, wording, aside)
    Shifts(store).change(shift, contents, is_news=is_news, ends_round=goes_back)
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


def _goes_back(store: CachedStore, network: Instance, shift: Shift, text: str) -> bool:
    """Whether a typed present is before the shift's. It cannot be before the last issue."""
    if not text.strip():
        raise FieldError(TIME_NOW, "fill this in.")
    try:
        now = network.read_now(text.strip()) if shift.now else None
    except ValueError:  # it is reported with the change's other faults
        return False
    if not (now and shift.now and now.time < network.read_now(shift.now).time):
        return False
    issued_at = next(
        (r.issued_at for r in Shifts(store).runs(shift.id) if r.id == shift.issued), ""
    )
    if issued_at and now.time < network.read_now(issued_at).time:
        raise FieldError(TIME_NOW, f"a plan was issued at {issued_at}. Give that time or a later.")
    return True


def _with_pins_back(network: Instance, made: Amended, aside: Sequence[SetAside]) -> Amended:
    """With the pins that are no longer past, unless newer ones have taken their place."""
    for pin in (own for own in aside if own.cause == "past"):
        with suppress(InputError):
            if not (again := with_news(network, made.case, News({pin.flag: [pin.text]}))).ended:
                added = [*made.added, *again.added]
                made = made._replace(case=again.case, instance=again.instance, added=added)
    return made


def _doubts(before: Instance, made: Amended, news: News, wording: Wording) -> Iterator[str]:
    yield from doubts_on_step(before, now := made.instance.situation.now)
    for notice in made.added:
        if notice.typed in news.flags.get(notice.flag, ()):
            title, values = wording.filled_form(notice.flag, notice.typed)
            yield from doubts_on_entry(
                before, now, notice, wording.form(notice.flag, title), values
            )


def _addition(store: CachedStore, wording: Wording, form: Form, added: Addition) -> News:
    if FILE not in form.fields.values():
        return News({form.flag: [added.text or wording.text_of(form, added.values or {})]})
    if (file := added.file) is None:
        raise FieldError(next(iter(form.fields)), "choose a file.")
    require_room([file.content], store.limits)
    return News(bundles={form.flag: [FileBundle(file.name, {file.name: file.content})]})


def _remarks(made: Amended, news: News, wording: Wording) -> Iterator[str]:
    aside = {(notice.flag, notice.text) for notice, _ in made.set_aside}
    for notice in made.ended:
        if not (notice.is_live or (notice.flag, notice.text) in {*news.lifted, *aside}):
            yield f"{wording.described(notice.flag, notice.text)} is no longer in force."
    if aside:
        yield f"{len(aside):,} {'entry is' if len(aside) == 1 else 'entries are'} set aside."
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
        since = "a plan was issued, the line corrected or the time put back"
        raise Conflict(where, f"since it began, {since}. Plan again.")
    if run.revision < shift.last_news and not asked.despite_news:
        raise Conflict(where, "there has been news since it began. Plan again, or issue it anyway.")
    return run
