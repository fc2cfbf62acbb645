"""From a filled form to a flag's text, and from a flag's errors back to the form's fields."""

import re

from recovery.plan.form_wording import PARSERS, TIME_NOW, FormWording, Values
from recovery.plan.forms import FIELD, FILE, Form
from recovery.plugins import Instance
from recovery.server.limits import FieldError
from recovery.situation.reading import NOW
from recovery.storage.cases import without_folders
from recovery.text.errors import InputError
from recovery.text.flaws import LISTED_BY
from recovery.text.times import Stamp, parse_time

_CLOCK = re.compile(r"\d:\d\d")


class Wording(FormWording):
    """An instance's forms, as the desk fills them in."""

    def __init__(self, network: Instance) -> None:
        super().__init__(network.desk_forms(), network.domain.incidents, network.domain.file_flags)

    def in_words(self, message: str) -> str:
        return super().in_words(without_folders(message).replace(LISTED_BY, ""))

    def text_of(self, form: Form, values: Values) -> str:
        """The flag's text. Raises FieldError for a field that is empty or not of its kind."""

        def filled(field: re.Match[str]) -> str:
            label, kind = field.groups()
            if not (value := values.get(label, "").strip()) and kind != "end":
                raise FieldError(label, "fill this in.")
            try:
                parsed = PARSERS.get(kind, str)(value)
            except ValueError as error:
                raise FieldError(label, str(error)) from None
            if isinstance(parsed, int | float) and parsed < 0:
                raise FieldError(label, "it cannot be negative. Write a number such as 15.")
            return str(parsed) if kind == "number" else value

        return FIELD.sub(filled, form.template)

    def blamed(
        self, error: InputError, form: Form | None = None, values: Values | None = None
    ) -> InputError:
        """An error in the forms' words, by the field that it is about if one can be told."""
        problem = self.in_words(error.problem)
        if error.where.startswith(f"--{NOW}"):
            return FieldError(TIME_NOW, problem)
        if form and FILE in form.fields.values():
            return FieldError(next(iter(form.fields)), self.in_words(str(error)))
        if form and values and _is_about(error, form, values):
            label = _named_field(error.problem, form, values)
            return FieldError(label, problem) if label else InputError(form.title, problem)
        return InputError(self.in_words(error.where), problem)


def typed_period(form: Form, values: Values) -> tuple[Stamp, Stamp] | None:
    """A filled form's period, if both of its ends are given."""
    ends = {kind: values.get(label) for label, kind in form.fields.items()}
    start, end = ends.get("time"), ends.get("end")
    return (parse_time(start), parse_time(end)) if start and end else None


def _quote(value: str) -> str:
    """The pattern of a value in quotes, with or without the unit that its form adds."""
    return rf'"{re.escape(value)}(min|%)?"'


def _is_about(error: InputError, form: Form, values: Values) -> bool:
    """Whether an error is about the entry that was filled in, and not another of its flag."""
    first = values.get(next(iter(form.fields)), "").strip()
    return error.where.startswith(f'--{form.flag} "{first}')


def _named_field(problem: str, form: Form, values: Values) -> str | None:
    """The field that a message is most likely about.

    That is one whose value it quotes; or the only time, if it speaks of one; or else the last name
    that it mentions.
    """
    given = {label: own for label in form.fields if (own := values.get(label, "").strip())}
    quoted = [label for label, value in given.items() if re.search(_quote(value), problem)]
    times = [label for label in given if form.fields[label] in ("time", "end")]
    timed = times if len(times) == 1 and _CLOCK.search(problem) else []
    mentioned = [
        label
        for label, value in reversed(given.items())
        if form.fields[label] != "number"
        and re.search(rf"(?<!\w){re.escape(value)}(?!\w)", problem)
    ]
    return next(iter([*quoted, *timed, *mentioned]), None)
