"""From a filled form to a flag's text, and from flags and their errors back to the forms' words."""

import re
from collections.abc import Callable, Mapping
from functools import cache

from recovery.plan.forms import FIELD, FILE, Form
from recovery.plugins import Instance
from recovery.server.limits import FieldError
from recovery.situation.reading import LIFT, NOW
from recovery.storage.cases import without_folders
from recovery.text import cells
from recovery.text.errors import InputError
from recovery.text.times import parse_time

TIME_NOW = "Time now"
"""The label of the field for the present."""
AS_TEXT = "As on the command line"

_FLAG = re.compile(r'(?<![\w-])--([a-z][a-z-]*)(?: "([^"]*)"|(?<=lift) [FIP]\d+)?')
_CLOCK = re.compile(r"\d:\d\d")
_OPTIONS = {NOW: f"\u201c{TIME_NOW}\u201d", "start-from": "the issued plan"}
_PARSERS: Mapping[str, Callable[[str], object]] = {
    "number": cells.number,
    "time": parse_time,
    "end": lambda text: text and parse_time(text),
}

Values = Mapping[str, str]
"""What stands in each field of a form, by its label."""


class Wording:
    """An instance's forms. With any, each flag also has one that takes its plain text."""

    def __init__(self, network: Instance) -> None:
        domain, (own, self.names, self.gist) = network.domain, network.desk_forms()
        plain = [flag for flag in domain.incidents if flag not in (NOW, LIFT, *domain.file_flags)]
        self.forms = [form for form in own if form.flag in domain.incidents]
        if self.forms:
            self.forms += (Form(flag, _title(flag), "{Text:text}", AS_TEXT) for flag in plain)

    def form(self, flag: str, title: str | None) -> Form:
        """With no title, the flag's form for plain text."""
        for form in self.forms:
            if (form.flag, form.title) == (flag, title or _title(flag)):
                return form
        raise InputError(title or flag, "this instance has no such form. See its forms.")

    def text_of(self, form: Form, values: Values) -> str:
        """The flag's text. Raises FieldError for a field that is empty or not of its kind."""

        def filled(field: re.Match[str]) -> str:
            label, kind = field.groups()
            if not (value := values.get(label, "").strip()) and kind != "end":
                raise FieldError(label, "fill this in.")
            try:
                parsed = _PARSERS.get(kind, str)(value)
            except ValueError as error:
                raise FieldError(label, str(error)) from None
            return str(parsed) if kind == "number" else value

        return FIELD.sub(filled, form.template)

    def filled_form(self, flag: str, text: str) -> tuple[str, Values]:
        """The title and the values of the form that gives a text.

        Several may, since a field can swallow a keyword. The right one leaves least to its fields.
        """
        fits = [
            (form.title, dict(zip(form.fields, found.groups(), strict=True)))
            for form in self.forms
            if form.flag == flag and form.group != AS_TEXT and FILE not in form.fields.values()
            if (found := _pattern(form.template).fullmatch(text))
            if all(map(self._is_of_kind, found.groups(), form.fields.values()))
        ]
        plain = _title(flag), {"Text": text}
        return min(fits, key=lambda fit: sum(map(len, fit[1].values())), default=plain)

    def described(self, flag: str, text: str) -> str:
        title, values = self.filled_form(flag, text)
        return f"\u201c{title}: {', '.join(filter(None, values.values()))}\u201d"

    def in_words(self, message: str) -> str:
        """A message for the command line, with the forms' words in place of its flags."""

        def words(found: re.Match[str]) -> str:
            flag, text = found.groups()
            if flag in _OPTIONS:
                return f"{_OPTIONS[flag]} {text or ''}".strip()
            title = next((form.title for form in self.forms if form.flag == flag), _title(flag))
            return self.described(flag, text) if text else f"\u201c{title}\u201d"

        return _FLAG.sub(words, without_folders(message))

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

    def _is_of_kind(self, value: str, kind: str) -> bool:
        try:
            _PARSERS.get(kind, str)(value)
        except ValueError:
            return False
        return "," not in value or value in self.names.get(kind, ())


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
    quoted = [label for label, value in given.items() if f'"{value}"' in problem]
    times = [label for label in given if form.fields[label] in ("time", "end")]
    timed = times if len(times) == 1 and _CLOCK.search(problem) else []
    mentioned = [
        label
        for label, value in reversed(given.items())
        if form.fields[label] != "number"
        and re.search(rf"(?<!\w){re.escape(value)}(?!\w)", problem)
    ]
    return next(iter([*quoted, *timed, *mentioned]), None)


@cache
def _pattern(template: str) -> re.Pattern[str]:
    parts = FIELD.split(template)
    fields = ("([^=]*?)" if kind == "end" else "([^=]+?)" for kind in parts[2::3])
    first, *others = map(re.escape, parts[::3])
    return re.compile(first + "".join(map(str.__add__, fields, others)))


def _title(flag: str) -> str:
    return flag.replace("-", " ").capitalize()
