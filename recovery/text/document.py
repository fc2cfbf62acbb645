"""A JSON file that can point at any place in itself."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.files import read_text
from recovery.text.limits import require_few_values
from recovery.text.words import shown

Place = Sequence[str | int]
"""The keys and list positions that lead from the top of a document to one value."""

_PUNCTUATION = re.compile(r"[\s,:]*")
_SYNTAX_FIXES = {
    "Expecting ',' delimiter": "Add the missing comma or closing bracket.",
    "Expecting ':' delimiter": "Put a colon after the key.",
    "Expecting property name": "Put keys in double quotes, with no comments and no last comma.",
    "Expecting value": "Put text in double quotes, with no comments and no last comma.",
    "Illegal trailing comma": "Remove it.",
    "Extra data": "Keep one object in the file.",
    "Unterminated string": "Close the double quotes.",
    "Invalid control character": "Close the double quotes before the end of the line.",
}


@dataclass(frozen=True)
class Document:
    """JSON data and where it came from, so that an error can name file, line and field."""

    source: str
    """What messages call the document: usually its path."""
    data: Any
    text: str = ""
    locate: Callable[[Place], str] | None = None
    """Says where a place is, if the data did not come from this text."""

    @classmethod
    def of(cls, source: object, name: str) -> "Document":
        """The document at a path, or of data in memory, which will be called `name`."""
        return cls.read(source) if isinstance(source, Path) else cls(name, source)

    @classmethod
    def read(cls, path: Path) -> "Document":
        return cls.parse(str(path), read_text(path))

    @classmethod
    def parse(cls, source: str, text: str) -> "Document":
        if not text.strip():
            raise InputError(source, "the file is empty. It should hold one JSON object.")
        require_few_values(source, text, ",[{")
        try:
            return cls(source, json.loads(text), text)
        except json.JSONDecodeError as error:
            where = f"{source}, line {error.lineno}, column {error.colno}"
            if "{" not in text and not text.lstrip().startswith("["):
                problem = f"this is not JSON: it begins with {shown(text.lstrip()[:80])}."
                raise InputError(source, f"{problem} Name a JSON file.") from None
            raise InputError(where, f"broken JSON ({error.msg}). {_syntax_fix(error)}") from None
        except RecursionError:
            raise InputError(source, "is nested too deeply. Check its brackets.") from None
        except ValueError:
            raise InputError(source, "holds a number with too many digits. Correct it.") from None

    def composed(self) -> "Document":
        """The document in Unicode's NFC, so that names that look the same are the same."""
        text = unicodedata.normalize("NFC", self.text)
        return self if text == self.text else Document(self.source, json.loads(text), text)

    def error(self, place: Place, problem: str, rule: str | None = None) -> InputError:
        return InputError(self.where(place), problem, rule)

    def where(self, place: Place) -> str:
        """This file, and the line and field of `place`."""
        if self.locate:
            return self.locate(place)
        parts = [self.source]
        if place and self.text:
            parts.append(f"line {self._line_of(place)}")
        if place:
            steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in place)
            parts.append("".join(steps).removeprefix("."))
        return ", ".join(parts)

    def refuse_repeated_keys(self) -> None:
        """Raises InputError if an object has a key twice. JSON would silently keep the last."""
        if not (self.text and _repeats_a_key(self.text)):
            return
        faults = Faults()
        pending: list[tuple[Place, Any]] = [((), json.loads(self.text, object_pairs_hook=tuple))]
        while pending:
            place, value = pending.pop()
            if isinstance(value, tuple):
                for key, count in Counter(key for key, _ in value).items():
                    if count > 1:
                        faults.add(self.error((*place, key), f'"{key}" is given twice. Keep one.'))
            members = value if isinstance(value, tuple) else enumerate(value)
            pending += [((*place, k), v) for k, v in members if isinstance(v, tuple | list)]
        faults.raise_any()

    def _line_of(self, place: Place) -> int:
        """The line of the value at `place`, or of the nearest one around it that exists."""
        offset = _skip_punctuation(self.text, 0)
        for step in place:
            if offset not in self._offsets:
                self._offsets[offset] = dict(_members(self.text, offset))
            offset = self._offsets[offset].get(step, offset)
        return self.text.count("\n", 0, offset) + 1

    @cached_property
    def _offsets(self) -> dict[int, dict[str | int, int]]:
        """The offsets of the members of each object or list that an error has pointed into."""
        return {}


def _repeats_a_key(text: str) -> bool:
    """Whether any object repeats a key. Several times faster than the search that says where."""
    repeats: set[bool] = set()
    json.loads(text, object_pairs_hook=lambda pairs: repeats.add(len(dict(pairs)) < len(pairs)))
    return True in repeats


def _syntax_fix(error: json.JSONDecodeError) -> str:
    if error.pos >= len(error.doc.rstrip()):
        return "The file ends too early: close its brackets, or copy it again."
    fixes = (fix for start, fix in _SYNTAX_FIXES.items() if error.msg.startswith(start))
    return next(fixes, "Correct the text there.")


def _skip_punctuation(text: str, offset: int) -> int:
    match = _PUNCTUATION.match(text, offset)
    return match.end() if match else offset


def _members(text: str, offset: int) -> Iterator[tuple[str | int, int]]:
    """The key or position, and the offset, of each value in the object or list at `offset`."""
    bracket, decoder, position = text[offset], json.JSONDecoder(), 0
    if bracket not in "[{":
        return
    offset = _skip_punctuation(text, offset + 1)
    while text[offset] not in "]}":
        key = position
        if bracket == "{":
            key, offset = decoder.raw_decode(text, offset)
            offset = _skip_punctuation(text, offset)
        yield key, offset
        offset = _skip_punctuation(text, decoder.raw_decode(text, offset)[1])
        position += 1
