"""A situation as people and programs are shown it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from recovery.situation.notices import Kind
from recovery.situation.situation import Situation

NAMED_IN_A_NOTE = 5


class InForce(NamedTuple):
    """An incident or a pin that every plan must take into account."""

    id: str
    """As `--lift` takes it."""
    text: str
    """The flag and its value, as on the command line."""
    kind: Kind
    flag: str
    value: str
    is_new: bool
    """Whether it was first given in this round."""
    typed: str
    """If so, the value as it was given."""


def in_force(situation: Situation[Any]) -> list[InForce]:
    """The incidents, and then the pins."""
    notices = *situation.incidents, *situation.pins
    return [InForce(n.id, str(n), n.kind, n.flag, n.text, n.is_new, n.typed) for n in notices]


def situation_json(situation: Situation[Any]) -> dict[str, Any]:
    """The fields that `--json` and the server give on a situation."""
    return {
        "now": situation.now.text if situation.now else None,
        "incidents": [notice._asdict() for notice in in_force(situation)],
        "news": list(situation.news),
    }


def recorded_note(plan: str, situation: Situation[Any]) -> list[str]:
    """The note on what a plan's record adds to its instance's files, if it adds anything."""
    given = [f"{n.id} {n}" for n in (*situation.incidents, *situation.pins) if not n.is_filed]
    observed = sum(not notice.is_filed for notice in situation.observations)
    parts = [
        f"the time is {situation.now.text}" if situation.now else "",
        "an earlier plan was issued" if situation.issued is not None else "",
        f"in force: {_some(given)}" if given else "",
        f"{observed:,} actual time{'s' * (observed > 1)}" if observed else "",
        f"lifted from the instance: {_some(sorted(situation.lifted))}" if situation.lifted else "",
    ]
    said = "; ".join(filter(None, parts))
    return [f"The situation that {plan} records holds here: {said}."] if said else []


def _some(texts: Sequence[str]) -> str:
    rest = len(texts[NAMED_IN_A_NOTE:])
    return ", ".join(texts[:NAMED_IN_A_NOTE]) + f" and {rest:,} more" * bool(rest)
