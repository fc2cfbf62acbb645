"""Demands on JSON values, with errors that name the place and the fix."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from recovery.text.document import Document, Place
from recovery.text.errors import InputError, suggest
from recovery.text.words import shown


@dataclass(frozen=True)
class ShapeChecker:
    """Checks the types of a document's values. Its errors name the format's `rule`."""

    document: Document
    rule: str

    def error(self, place: Place, problem: str) -> InputError:
        return self.document.error(place, problem, rule=self.rule)

    def need_object(
        self, value: Any, place: Place, keys: Collection[str], required: Collection[str]
    ) -> None:
        if type(value) is not dict:
            listed = ", ".join(f'"{key}"' for key in required)
            raise self.error(place, f"{shown(value)} is not an object. Write one with {listed}.")
        for key in value:
            if key not in keys:
                problem = f"{shown(key)} is not a key that DISPLIB allows here."
                raise self.error((*place, key), f"{problem} {suggest(key, keys)}")
        for key in required:
            if key not in value:
                raise self.error(place, f'"{key}" is missing. Add it.')

    def need_list(self, value: Any, place: Place) -> None:
        if type(value) is not list:
            raise self.error(place, f"{shown(value)} is not a list. Write one in square brackets.")

    def need_integer(self, value: Any, place: Place, least: int, most: int) -> None:
        # Not isinstance, which would let true and false pass.
        if type(value) is not int:
            fix = "Write digits only, with no quotes and no decimal point."
            raise self.error(place, f"{shown(value)} is not a whole number. {fix}")
        if value < least:
            fault = "negative" if least == 0 else "too small"
            raise self.error(place, f"{shown(value)} is {fault}. Write {least:,} or more.")
        if value > most:
            raise self.error(place, f"{shown(value)} is too large. Write {most:,} or less.")
