"""What an instance says of itself, and which methods and objectives therefore fit it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from recovery.plan.tables import TimeAxis
from recovery.situation.feeds import FeedUse
from recovery.text.errors import InputError, suggest
from recovery.text.flaws import Flaw

USE_AUTO = "Use --method auto."


class Description:
    """The attributes that a domain's reader sets."""

    format: str
    name: str
    title: str | None = None
    inputs: Sequence[Path] = ()
    """The files that the instance was read from. No output may replace one."""
    notes: Sequence[str] = ()
    """Warnings of what is legal but probably not meant."""
    ignored: Sequence[str] = ()
    """What the files have that no plan takes into account, each such as `the table "crews"`."""
    flaws: Sequence[Flaw] = ()
    """The dirty data that the reader has worked around. The notes give it in brief."""
    reading_notes: Sequence[str] = ()
    """The notes that are about the instance's files, and so hold in any situation."""
    feed_use: FeedUse | None = None
    """How much of the live data was taken into account, if there was any."""
    code_page: str | None = None
    """The code page in which the files that are not Unicode were read."""
    words: Mapping[str, str] = {}
    """What people call a cost's term, a state or a kind of change, if not by its name."""
    currency: str = ""
    """That of the costs, such as "EUR". Empty if they are points and no money."""
    time_axis: TimeAxis | None = None
    """What the times of violations and orders mean. With none, data frames keep them as numbers."""
    features: Collection[str] = ()
    """What the instance uses that some methods lack."""
    objectives: Sequence[str] = ()
    """What a plan's cost may be, if the format leaves that open. The first is the usual one."""
    objective: str | None = None
    forms: Sequence[str] = ()
    """The file forms that the instance can be converted to."""

    def choose_objective(self, name: str | None) -> None:
        """Sets the objective of a new instance, before anything else is asked of it."""
        if name is not None and not self.objectives:
            problem = f"the {self.format} format has only one. Leave the option out."
            raise InputError("--objective", problem)
        if name is not None and name not in self.objectives:
            problem = f'the {self.format} format has no objective "{name}".'
            raise InputError("--objective", f"{problem} {suggest(str(name), self.objectives)}")
        self.objective = name or next(iter(self.objectives), None)

    def add_reading_notes(self, notes: Iterable[str]) -> None:
        """Puts notes on the files of a new instance ahead of its other notes."""
        self.reading_notes = list(dict.fromkeys(notes))
        self.notes = list(dict.fromkeys([*self.reading_notes, *self.notes]))

    def refuse_features(self, lacking: Iterable[str], method: str, fix: str = USE_AUTO) -> None:
        """Raises InputError if the instance uses a feature that a method lacks."""
        if used := [feature for feature in lacking if feature in self.features]:
            problem = f'"{method}" cannot model what {self.name} has: {", ".join(used)}.'
            raise InputError("--method", f"{problem} {fix}")

    def converted(self, form: str, target: Path) -> Mapping[Path, bytes]:
        """The instance's files in one of its `forms`."""
        raise NotImplementedError


def omissions(ignored: Sequence[str], use: FeedUse | None = None) -> list[str]:
    """The lines on an instance's `ignored` and `feed_use`. Summaries and pages set them apart."""
    lines = [f"Ignored, and so not taken into account: {'; '.join(ignored)}."] if ignored else []
    return [*lines, str(use)] if use else lines
