"""Bytes of our own in a message, where other consumers pass over them.

Protobuf has a private extension of the header. Its JSON parsers refuse an extension that they do
not know, so there the bytes are dealt out over the entities' ids, which mean nothing to anyone.
"""

import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode
from typing import Any

from google.protobuf.unknown_fields import UnknownFieldSet

FIELD = 9473
"""The reference keeps 9000 to 9999 for private use, so others may use this number too."""
SIGNATURE = b"recover-plan-1"
MOST_BYTES = 1 << 26
"""That ids may unpack to."""
EDITED = "the message has been changed since it was written"
_LENGTH_DELIMITED, _CHECKSUM_BYTES = 2, 4
_MARK = f"{SIGNATURE.decode()}."


def attach_to_header(message: Any, content: bytes) -> None:
    """The message must be otherwise complete."""
    sealed = SIGNATURE + _checksum(message, content) + content
    key = _varint(FIELD << 3 | _LENGTH_DELIMITED)
    message.header.MergeFromString(key + _varint(len(sealed)) + sealed)


def attach_to_ids(message: Any, content: bytes) -> None:
    """The message must be otherwise complete, and its ids must have no point."""
    sealed = zlib.compress(_checksum(message, content) + content)
    text, count = _MARK + urlsafe_b64encode(sealed).decode(), len(message.entity)
    for number, entity in enumerate(message.entity):
        entity.id += "." + text[len(text) * number // count : len(text) * (number + 1) // count]


def detached(message: Any) -> bytes | None:
    """What is attached, or None for another's message. Raises ValueError if it was edited."""
    if (sealed := _in_header(message) or _out_of_ids(message)) is None:
        return None
    checksum, content = sealed[:_CHECKSUM_BYTES], sealed[_CHECKSUM_BYTES:]
    if checksum != _checksum(message, content):
        raise ValueError(EDITED)
    return content


def _in_header(message: Any) -> bytes | None:
    fields = (own.data for own in UnknownFieldSet(message.header) if own.field_number == FIELD)
    ours = [own for own in fields if isinstance(own, bytes) and own.startswith(SIGNATURE)]
    return ours[-1].removeprefix(SIGNATURE) if ours else None


def _out_of_ids(message: Any) -> bytes | None:
    """Leaves the ids as they were before anything was attached."""
    parts = [str(entity.id).partition(".") for entity in message.entity]
    if not (text := "".join(share for _, _, share in parts)).startswith(_MARK):
        return None
    for entity, (id_, _, _) in zip(message.entity, parts, strict=True):
        entity.id = id_
    try:
        sealed = urlsafe_b64decode(text.removeprefix(_MARK))
        return zlib.decompressobj().decompress(sealed, MOST_BYTES)
    except (ValueError, zlib.error):
        raise ValueError(EDITED) from None


def _checksum(message: Any, content: bytes) -> bytes:
    """Ties the content to the updates, so that it never overrules one that has been edited."""
    checksum = zlib.crc32(content)
    for entity in message.entity:
        checksum = zlib.crc32(entity.SerializePartialToString(deterministic=True), checksum)
    return checksum.to_bytes(_CHECKSUM_BYTES, "big")


def _varint(number: int) -> bytes:
    rest, low = divmod(number, 128)
    return bytes([128 + low]) + _varint(rest) if rest else bytes([low])
