"""A GTFS-Realtime message, read from protobuf or JSON."""

import datetime
import re
from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import DecodeError
from google.protobuf.unknown_fields import UnknownFieldSet
from google.transit import gtfs_realtime_pb2 as rt

from domains.rail.formats.timetable.hours import origin
from domains.rail.problem.timetable import Timetable
from recovery.text import cells
from recovery.text.document import Document
from recovery.text.errors import InputError, suggest
from recovery.text.files import read_unpacked

StopUpdate = rt.TripUpdate.StopTimeUpdate
FETCHED_TOGETHER = 60
"""Files whose timestamps are at most so many seconds apart may be of different feeds."""
_RELATIONSHIP = re.compile(r'"schedule_?relationship"\s*:\s*"([^"]*)"', re.IGNORECASE)


class Relationship(IntEnum):
    """A trip's schedule_relationship."""

    SCHEDULED = 0
    ADDED = 1
    UNSCHEDULED = 2
    CANCELED = 3
    REPLACEMENT = 5
    DUPLICATED = 6
    DELETED = 7
    NEW = 8


GONE = (Relationship.CANCELED, Relationship.DELETED)


def relationship_of(part: Any) -> int:
    """A trip's or stop's schedule_relationship. The library reads an unknown one as SCHEDULED."""
    number = part.DESCRIPTOR.fields_by_name["schedule_relationship"].number
    unknown = (own.data for own in UnknownFieldSet(part) if own.field_number == number)
    value = next(unknown, part.schedule_relationship)
    return value if isinstance(value, int) else -1


def origin_of(timetable: Timetable, flag: str) -> int:
    """The POSIX time from which the timetable counts."""
    if not (timetable.date and timetable.timezone):
        problem = 'the timetable has no "date" and "timezone". Make it with `recover import gtfs`.'
        raise InputError(flag, problem)
    return origin(datetime.date.fromisoformat(timetable.date), cells.time_zone(timetable.timezone))


class Message:
    def __init__(self, path: Path) -> None:
        self.parsed = message = _parsed(path)
        self.source, self.timestamp = str(path), int(message.header.timestamp)
        entities = [entity for entity in message.entity if entity.HasField("trip_update")]
        self.updates = [entity.trip_update for entity in entities if not entity.is_deleted]
        self.deleted = [entity.trip_update for entity in entities if entity.is_deleted]
        self.is_of_other_kind = bool(message.entity) and not entities
        """It has only vehicles' positions, alerts or the like."""
        is_full = message.header.incrementality == rt.FeedHeader.FULL_DATASET
        self.is_snapshot = is_full and not self.is_of_other_kind

    def replaces(self, older: "Message", routes: Sequence[set[str]]) -> bool:
        """Files that were fetched together, and whose `routes` differ, are of different feeds."""
        is_apart = all(routes) and routes[0].isdisjoint(routes[1])
        is_together = self.timestamp - older.timestamp <= FETCHED_TOGETHER
        is_same_time = self.timestamp == older.timestamp != 0
        return self.is_snapshot and not (is_same_time or (is_apart and is_together))


def _parsed(path: Path) -> Any:
    message, content = rt.FeedMessage(), read_unpacked(path)
    try:
        if re.match(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*\{[\s\0]*[\"}]", content):
            document = Document.read(path)
            # Extensions must be ignored, and with them the library ignores an unknown value.
            known = {*rt.TripDescriptor.ScheduleRelationship.keys()}
            known.update(StopUpdate.ScheduleRelationship.keys())
            for name in set(_RELATIONSHIP.findall(document.text)) - known:
                problem = f'"{name}" is no schedule relationship.'
                raise InputError(str(path), f"{problem} {suggest(name, sorted(known))}")
            json_format.ParseDict(document.data, message, ignore_unknown_fields=True)
        else:
            message.ParseFromString(content)
        _require_text(message)
    except DecodeError:  # the library's words name only its own types
        problem = "this is not a GTFS-Realtime message, or it is cut off."
        raise InputError(str(path), f"{problem} Fetch it again.") from None
    except (json_format.Error, UnicodeError, TypeError) as error:
        problem = f"this is not a GTFS-Realtime message ({str(error).rstrip('.')[:200]})."
        raise InputError(str(path), f"{problem} Fetch it again.") from None
    if not message.HasField("header"):
        raise InputError(str(path), "it has no header. Name a GTFS-Realtime feed of TripUpdates.")
    return message


def _require_text(message: Any) -> None:
    """The library gives a text that is not UTF-8 as bytes."""
    for update in (entity.trip_update for entity in message.entity):
        texts = [
            value
            for part in (update.trip, update.trip_properties)
            for _, value in part.ListFields()
        ]
        for stop in update.stop_time_update:
            texts += stop.stop_id, stop.stop_time_properties.assigned_stop_id
        if any(isinstance(text, bytes) for text in texts):
            raise UnicodeError("an id is not in UTF-8")
