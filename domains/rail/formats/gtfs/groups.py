"""Things that belong together by what they share, directly or through others."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TypeVar

Member = TypeVar("Member")


def groups(ties: Mapping[Member, Sequence[Hashable]]) -> Iterator[list[Member]]:
    """The groups of members with a tie in common. Each begins with its earliest in `ties`."""
    tied, seen = defaultdict[Hashable, list[Member]](list), set[Member]()
    for member, own in ties.items():
        for tie in dict.fromkeys(own):
            tied[tie].append(member)
    for start in (member for member in ties if member not in seen):
        seen.add(start)
        group = [start]
        for member in group:
            for tie in ties[member]:
                joining = [other for other in tied.pop(tie, ()) if other not in seen]
                group += joining
                seen.update(joining)
        yield group
