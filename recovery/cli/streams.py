"""Standard output and error that cannot end a command halfway, however full or closed they are."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from recovery.cli.exits import Exit


class _Outlet(io.FileIO):
    """An output stream that drops what it is given from its first failure on."""

    failure: OSError | None = None

    def write(self, content: Any, /) -> int:
        if self.failure is None:
            try:
                return super().write(content)
            except OSError as error:
                self.failure = error
        return len(content)


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Lost output is an error once the command is done, unless its reader left, as `head` does."""
    _fill_closed_descriptors()
    output, errors = _Outlet(1, "w", closefd=False), _Outlet(2, "w", closefd=False)
    sys.stdout, sys.stderr = _text_stream(output, sys.stdout), _text_stream(errors, sys.stderr)
    try:
        yield
    except SystemExit:
        sys.stdout.flush()
        if output.failure is None or isinstance(output.failure, BrokenPipeError):
            raise
        problem = f"cannot be written: {output.failure.strerror}. Send it elsewhere."
        rest = "The command has done the rest of its work, and written its files."
        print(f"Error: standard output: {problem} {rest}", file=sys.stderr)
        sys.exit(Exit.BAD_INPUT)


def _fill_closed_descriptors() -> None:
    """Reopens closed standard streams, or the next file to be opened would get their output."""
    with suppress(OSError):
        while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
            os.set_inheritable(descriptor, True)
        os.close(descriptor)


def _text_stream(outlet: _Outlet, usual: TextIO | None) -> TextIO:
    """A terminal keeps its own stream, which on Windows is no plain file."""
    if isinstance(usual, io.TextIOWrapper) and usual.isatty():
        usual.reconfigure(errors="backslashreplace")
        return usual
    encoding = usual.encoding if usual else "utf-8"
    buffer = io.BufferedWriter(outlet)
    return io.TextIOWrapper(buffer, encoding, "backslashreplace", line_buffering=True)
