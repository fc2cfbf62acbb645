"""What a domain tells the core about flags, feeds and records.

The defaults serve a domain that takes its flags as plain texts, in `with_incidents`, `continuing`
and `flags_in`. It gets ids and `--lift`, but no news replaces any other.
"""

import math
from collections.abc import Collection, Sequence
from typing import Any, Self

from recovery.plan.data import PlanData
from recovery.plugins.description import Description
from recovery.situation.feeds import FeedReading
from recovery.situation.notices import Kind, Notice
from recovery.situation.reading import LIFT, NOW, PIN_FLAGS, Incidents, flags_of
from recovery.situation.record import Entry, Record
from recovery.situation.situation import Present, Situation
from recovery.text.errors import InputError
from recovery.text.values import Time, time_text


class SituationHooks(Description):
    """The core calls these on the published instance."""

    dependent_flags: Collection[str] = ()
    """The flags that are read `so_far` as the other flags of their round leave the situation."""
    defining_flags: Collection[str] = ()
    """The flags that bring in what others can name. The others' `so_far` always includes them."""

    def with_feeds_read(self, flags: Incidents, earlier: Sequence[Entry]) -> FeedReading:
        """Reads the files among the flags. `earlier` is what flags have put in force so far."""
        return FeedReading(flags)

    def read_now(self, text: str) -> Present:
        """The present that `--now` gives. A ValueError says how to write it."""
        return Present(0, text)

    def flag_time(self, time: Time) -> str:
        """A program's time as a flag's text has it. A ValueError says what to give."""
        return time_text(time)

    def read_flag(self, flag: str, text: str, so_far: Situation[Any]) -> Notice[Any]:
        """The notice that a flag gives. A ValueError says how to write it."""
        kind: Kind = "pin" if flag in PIN_FLAGS else "incident"
        return Notice(kind, flag, text, None, frozenset([(flag, text)]))

    def in_situation(self, situation: Situation[Any]) -> Self:
        """A new instance. It may set its own `situation`, to leave out the pins that are past."""
        flags = flags_of(situation.notices, situation.now)
        if situation.issued is not None:
            return self.continuing(situation.issued, flags)
        return self.with_incidents(flags)

    def record_in(self, plan: PlanData) -> Record:
        """The situation that a plan records."""
        return Record.of_flags(self.flags_in(plan))

    def with_record(self, plan: PlanData, record: Record) -> PlanData:
        """An annotated plan with this record in place of its own, which lacks its orders.

        By default it stays as it is, and the next round works its orders out again.
        """
        return plan

    @property
    def present(self) -> float:
        """No order with a later time has been carried out. It is asked of a round's instance."""
        return math.inf

    def is_issued_void(self) -> bool:
        """Whether the issued plan plainly no longer holds, which saves checking it.

        This one is called on the instance of the round.
        """
        return False

    def with_incidents(self, incidents: Incidents) -> Self:
        """A new instance with these flags, for the default `in_situation`."""
        problem = f"the {self.format} format takes no incidents. Write them into the file."
        raise InputError(f"--{next(iter(incidents), LIFT)}", problem)

    def continuing(self, issued: PlanData, incidents: Incidents) -> Self:
        """Like `with_incidents`, but the issued plan is the past and the original."""
        problem = f"the {self.format} format cannot be planned again from a given time."
        raise InputError(f"--{NOW}", f"{problem} Leave the option out.")

    def flags_in(self, plan: PlanData) -> Incidents:
        """The instance's `flags` that a plan records, for the default `record_in`."""
        return {}

    @property
    def prices_against_issued(self) -> bool:
        """Whether the issued plan takes the published one's place, as in `continuing`."""
        return type(self).in_situation is SituationHooks.in_situation
