"""The smallest domain with a situation. Each ferry leaves once, and pays for each minute late."""

import json
from pathlib import Path

from recovery import InputError, Verdict, Violation
from recovery.plan.explanation import Action, Explanation
from recovery.plan.reversals import Opposite, by_pins
from recovery.plugins import Annotated, Change, Domain, Instance, Method
from recovery.situation.feeds import FeedReading
from recovery.situation.notices import Notice
from recovery.situation.record import Record
from recovery.situation.situation import Present, Situation

PUBLISHED = {"Ada": 10, "Bea": 20}
KINDS = {"delay": "incident", "pin": "pin", "actual": "observation"}


class Ferries(Instance):
    format, name = "ferries", "ferries"

    def __init__(self, situation):
        self.domain, self.situation = DOMAIN, situation

    def with_feeds_read(self, flags, earlier):
        """A feed is a file of flags."""
        feeds = [json.loads(Path(path).read_text()) for path in flags.get("realtime", ())]
        own = {flag: texts for flag, texts in flags.items() if flag != "realtime"}
        return FeedReading(own | {flag: texts for feed in feeds for flag, texts in feed.items()})

    def read_now(self, text):
        return Present(int(text), text)

    def read_flag(self, flag, text, so_far):
        return notice(flag, text)

    def in_situation(self, situation):
        return Ferries(situation)

    def record_in(self, plan):
        return Record.from_json(plan["situation"]) if "situation" in plan else Record()

    def window(self, ferry):
        """The earliest and the latest that a ferry may leave."""
        told = {own.flag: own.fact for own in self.situation.notices if ferry in own.subjects}
        if (fixed := told.get("actual", told.get("pin"))) is not None:
            return fixed, fixed
        now = self.situation.now.time if self.situation.now else 0
        return max(now, PUBLISHED[ferry] + told.get("delay", 0)), 10**6

    def check(self, plan):
        times = self.plan_data(plan)["times"]
        if wrong := [
            f for f, at in times.items() if not self.window(f)[0] <= at <= self.window(f)[1]
        ]:
            return Verdict([Violation("time", f"{wrong[0]} cannot leave then.")])
        return Verdict(breakdown={"delay": sum(times.values()) - sum(PUBLISHED.values())})

    def plan_data(self, plan):
        return json.loads(plan.read_text()) if isinstance(plan, Path) else plan

    def encode(self, plan):
        return {"times": plan}

    def annotate(self, plan, verdict):
        record = Record.of(self.situation, self.issued and {"times": self.issued["times"]})
        changes = [Change("delay", ferry, "", "", str(at), 0) for ferry, at in held(plan)]
        return Annotated({"times": plan["times"], "situation": record.as_json()}, changes, {})

    def default_output(self):
        return "plan.json"

    def outputs(self, output):
        return [output]

    def contents(self, plan):
        return [json.dumps(plan).encode()]


def notice(flag, text):
    ferry, _, minutes = text.partition("=")
    if ferry not in PUBLISHED:
        raise ValueError("there is no such ferry.")
    return Notice(KINDS[flag], flag, text, int(minutes), frozenset([ferry]))


def read(path):
    """The file lists its own delays."""
    if not is_ferries(path):
        raise InputError(str(path), "this is not a list of delays.")
    return Ferries(Situation.filed(notice("delay", text) for text in path.read_text().split()))


def held(plan):
    return [(ferry, at) for ferry, at in plan["times"].items() if at > PUBLISHED[ferry]]


def explain(_, plan):
    return Explanation([Action(at, str(at), f, f"Hold {f} until {at}") for f, at in held(plan)], {})


def reverse(instance, plan):
    later = (Opposite(at, [f], f"{f} waits", f"{f}={at + 1}") for f, at in plan["times"].items())
    return by_pins(instance, plan, later)


def dawdle(instance, run, minutes=7):
    windows = {ferry: instance.window(ferry) for ferry in PUBLISHED}
    times = {ferry: min(first + minutes, last) for ferry, (first, last) in windows.items()}
    run.offer(times, instance.check({"times": times}).cost)


def hurry(instance, run):
    dawdle(instance, run, 0)
    run.lower_bound = run.estimate


def is_ferries(source):
    return getattr(source, "suffix", "") == ".ferries"


DOMAIN = Domain(
    name="ferries",
    summary="Ferries.",
    recognises=is_ferries,
    lists=is_ferries,
    reader=read,
    methods=[Method("auto", "", ("ferries",), hurry), Method("dawdle", "", ("ferries",), dawdle)],
    examples="tests",
    default_limit=10,
    incidents=dict.fromkeys([*KINDS, "now", "realtime"], ""),
    file_flags=("realtime",),
    explainer=explain,
    reverser=reverse,
)
