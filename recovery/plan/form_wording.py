"""Flags in the words of an instance's forms, as the desk and the pages show them."""

import re
from collections.abc import Callable, Collection, Mapping
from functools import cache

from recovery.plan.forms import FIELD, FILE, DeskForms, Form
from recovery.situation.reading import LIFT, NOW
from recovery.text import cells
from recovery.text.errors import InputError
from recovery.text.times import parse_time

TIME_NOW = "Time now"
"""The label of the field for the present."""
ISSUED_PLAN = "the issued plan"
AS_TEXT = "As on the command line"

_FLAG = re.compile(r'(?<![\w-])--([a-z][a-z-]*)(?: "([^"]*)"|(?<=lift) [FIP]\d+)?')
_OPTIONS = {NOW: f"\u201c{TIME_NOW}\u201d", "start-from": ISSUED_PLAN}
PARSERS: Mapping[str, Callable[[str], object]] = {
    "number": cells.number,
    "time": parse_time,
    "end": lambda text: text and parse_time(text),
}

Values = Mapping[str, str]
"""What stands in each field of a form, by its label."""


class FormWording:
    """An instance's forms. With any, each flag also has one that takes its plain text."""

    def __init__(
        self, offered: DeskForms, flags: Collection[str], file_flags: Collection[str]
    ) -> None:
        own, self.names, self.gist, _ = offered
        plain = [flag for flag in flags if flag not in (NOW, LIFT, *file_flags)]
        self.forms = [form for form in own if form.flag in flags]
        if self.forms:
            self.forms += (Form(flag, _title(flag), "{Text:text}", AS_TEXT) for flag in plain)

    def form(self, flag: str, title: str | None) -> Form:
        """With no title, the flag's form for plain text."""
        for form in self.forms:
            if (form.flag, form.title) == (flag, title or _title(flag)):
                return form
        raise InputError(title or flag, "this instance has no such form. See its forms.")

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

        return _FLAG.sub(words, message)

    def _is_of_kind(self, value: str, kind: str) -> bool:
        try:
            PARSERS.get(kind, str)(value)
        except ValueError:
            return False
        return "," not in value or value in self.names.get(kind, ())


@cache
def _pattern(template: str) -> re.Pattern[str]:
    parts = FIELD.split(template)
    fields = ("([^=]*?)" if kind == "end" else "([^=]+?)" for kind in parts[2::3])
    first, *others = map(re.escape, parts[::3])
    return re.compile(first + "".join(map(str.__add__, fields, others)))


def _title(flag: str) -> str:
    return flag.replace("-", " ").capitalize()
