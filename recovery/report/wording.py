"""The sentences and rows that describe a result."""

import re
from collections.abc import Mapping
from datetime import date
from functools import partial

from recovery.plan.changes import Counts, TimeText
from recovery.plugins import Instance
from recovery.solving.result import Result

COMPILING = "Compiling the search. Each part is compiled once, outside the time limit."
COST_COLUMNS = ("Term", "Cost", "First plan")
CHANGE_COLUMNS = ("Change", "Who", "Where", "Planned", "New", "Cost")
NUMBER_COLUMNS = {
    *("Cost", "First plan"),
    *("Coefficient", "Standard error", "Likelihood ratio", "p"),
    *("Events", "Affected", "AUC", "Brier", "Fixed", "Wrongly fixed", "Predicted", "Observed"),
}

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff]")
_STAMP = re.compile(r"\b(?:(\d{4}-\d\d-\d\d)T)?(\d\d:\d\d)(?:Z\b|([+-])(\d\d)(:\d\d))")
_ENDINGS = {
    "time_limit": "at the time limit",
    "iterations": "after the iterations asked for",
    "stalled": "when nothing improved any more",
    "interrupt": "on an interrupt",
}


def amount(number: float | None) -> str:
    """A cost or count as users see it, such as "1,234.50". Empty for None."""
    if number is None:
        return ""
    return f"{number:,}" if isinstance(number, int) else f"{number:z,.2f}".removesuffix(".00")


def unit(currency: str) -> str:
    """What costs are counted in. Those that are no money have no currency."""
    return currency or "points"


def money(cost: float | None, currency: str) -> str:
    """A cost with its unit, such as "1,234.50 EUR" or "360 points". Empty for None."""
    if cost is None:
        return ""
    return "1 point" if cost == 1 and not currency else f"{amount(cost)} {unit(currency)}"


def in_currency(title: str, currency: str) -> str:
    """The title of a table of costs."""
    return f"{title}, in {unit(currency)}"


def word_for(name: str, words: Mapping[str, str]) -> str:
    """The domain's word for a cost term, a rule or a kind of change."""
    return words.get(name) or name.replace("_", " ")


def printable(text: str) -> str:
    """A text with its control characters spelled out, such as a line break or an escape."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def readable(text: str) -> str:
    """A `printable` text in which each ISO time stamp reads like "7 Sep 05:00 UTC+2"."""

    def in_words(stamp: re.Match[str]) -> str:
        written, clock, sign, hours, minutes = stamp.groups()
        if sign and not (written or isinstance(text, TimeText)):
            return stamp[0]  # a period, such as 08:00-09:00
        try:
            day = date.fromisoformat(written) if written else None
        except ValueError:  # a user's name may look like a stamp
            return stamp[0]
        offset = f"{sign}{int(hours)}{minutes.removesuffix(':00')}" if sign else ""
        return (f"{day.day} {day:%b} " if day else "") + f"{clock} UTC{offset}"

    return _STAMP.sub(in_words, printable(text))


def headline(result: Result) -> str:
    """The two lines that sum up a result: its cost and bound, and how the run ended."""
    if result.draft:
        count, penalty = len(result.draft.conflicts), amount(result.draft.penalty)
        conflicts = f"{count:,} conflict{'s' * (count > 1)}"
        return f"The plan is NOT VALID: it has {conflicts}, with a penalty of {penalty}."
    if result.cost is None:
        return result.reason or ""
    cost = partial(money, currency=result.currency)
    quality = "optimal" if result.status == "optimal" else "valid"
    sentences = [f"The plan is {quality} and costs {cost(result.cost)}."]
    if result.first_plan_cost != result.cost:
        sentences.append(f"The first one found cost {cost(result.first_plan_cost)}.")
    if result.lower_bound and result.status != "optimal":
        least = cost(result.lower_bound)
        saving = f"at most {result.gap:.1%} can be saved"
        sentences.append(f"No plan costs less than {least}, so {saving}.")
    if result.pin_cost is not None:
        free = cost(result.cost_without_pins)
        sentences.append(f"The pins cost {cost(result.pin_cost)}: without them it is {free}.")
        if result.pin_cost_is_estimate:
            sentences.append("That is an estimate, as not both plans are proven optimal.")
    ending = f", and stopped {why}" if (why := _ENDINGS.get(result.stopped_by)) else ""
    return f"{' '.join(sentences)}\nPlanning took {result.seconds:.1f} s{ending}."


def conflict_lines(result: Result) -> list[str]:
    conflicts = result.draft.conflicts if result.draft else ()
    return [f"{conflict.rule}: {conflict.message}" for conflict in conflicts]


class Words:
    """A plan's figures, in the words of its domain."""

    def __init__(self, instance: Instance) -> None:
        self.title, self._words = instance.title or instance.name, instance.words

    def word(self, name: str) -> str:
        return word_for(name, self._words)

    def counted(self, counts: Counts) -> dict[str, dict[str, str]]:
        """A plan's counts as texts, without the groups in which all are 0."""
        return {
            self.word(subject).capitalize(): {self.word(s): amount(n) for s, n in states.items()}
            for subject, states in counts.items()
            if any(states.values())
        }


class Wording(Words):
    """A result's counts and costs, in the words of its domain."""

    def __init__(self, instance: Instance, result: Result) -> None:
        super().__init__(instance)
        self._result = result

    def counts(self) -> dict[str, dict[str, str]]:
        return self.counted(self._result.counts)

    def cost_rows(self) -> list[tuple[str, ...]]:
        result = self._result
        plans = result.breakdown, result.first_plan_breakdown
        terms = [term for term in {**plans[0], **plans[1]} if any(plan.get(term) for plan in plans)]
        rows = [(self.word(t), *(amount(plan.get(t, 0)) for plan in plans)) for t in terms]
        return [
            *rows,
            (
                in_currency("total", result.currency),
                amount(result.cost),
                amount(result.first_plan_cost),
            ),
        ]
