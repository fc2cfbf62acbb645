"""Values and counts as they stand in a message."""

import json


def shown(value: object) -> str:
    """A value as it stands in a JSON file, cut to a length that fits in a message."""
    written = json.dumps(value, ensure_ascii=False, default=str)
    written = written.encode(errors="backslashreplace").decode()  # half a surrogate pair
    return written if len(written) <= 40 else f"{written[:37]}..."


def counted(count: float, thing: str) -> str:
    """A count with its noun: "1 flight", or "2 flights"."""
    return f"{count} {thing}" if count == 1 else f"{count} {thing}s"
