"""On which days each service runs, and where a day's times count from."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import islice

from recovery.text import cells
from recovery.text.books import Book
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.sheets import Columns

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
CALENDAR = Columns(("service_id", *WEEKDAYS, "start_date", "end_date"), has_own_extras=True)
EXCEPTIONS = Columns(("service_id", "date", "exception_type"), has_own_extras=True)
NEAREST_DATES = 4


class Calendar:
    """The days on which each of a feed's services runs."""

    def __init__(self, book: Book, faults: Faults) -> None:
        self._periods = defaultdict[str, list[tuple[int, int, list[bool]]]](list)
        self._exceptions = defaultdict[str, dict[int, bool]](dict)
        if "calendar" not in book and "calendar_dates" not in book:
            problem = "it has neither calendar.txt nor calendar_dates.txt. Add one."
            raise InputError(str(book.path), problem)
        for row in book.sheet("calendar", CALENDAR) if "calendar" in book else ():
            with faults.caught():
                first, last = (row.take(f"{end}_date", cells.date) for end in ("start", "end"))
                days = [row.get(day, cells.flag, False) for day in WEEKDAYS]
                self._periods[row["service_id"]].append((first.toordinal(), last.toordinal(), days))
        # Some feeds list every day of every service, so the same texts come again and again.
        kind, date = cache(cells.word("1", "2")), cache(cells.date)
        for row in book.sheet("calendar_dates", EXCEPTIONS) if "calendar_dates" in book else ():
            try:
                is_added, day = row.take("exception_type", kind) == "1", row.take("date", date)
                self._exceptions[row["service_id"]][day.toordinal()] = is_added
            except InputError as error:
                faults.add(error)

    def __contains__(self, service: str) -> bool:
        return service in self._periods or service in self._exceptions

    def runs(self, service: str, day: int) -> bool:
        periods = self._periods.get(service, ())
        usual = any(first <= day <= last and days[(day - 1) % 7] for first, last, days in periods)
        return self._exceptions.get(service, {}).get(day, usual)

    def advice(self, services: set[str], date: datetime.date) -> str:
        """Advice on the dates on which any of these services runs."""
        ends = [end for s in services for period in self._periods.get(s, ()) for end in period[:2]]
        ends += [day for service in services for day in self._exceptions.get(service, ())]
        first, last = min(ends, default=1), max(ends, default=0)
        wanted = min(max(first, date.toordinal()), last)

        def served(days: range) -> Iterator[int]:
            return (day for day in days[:3660] if any(self.runs(s, day) for s in services))

        sides = range(wanted, last + 1), range(wanted - 1, first - 1, -1)
        near = (
            [day for side in sides for day in islice(served(side), NEAREST_DATES)] if ends else []
        )
        if not near:
            return "The calendar gives these trips no date near it. Correct the calendar."
        nearest = sorted(sorted(near, key=lambda day: abs(day - wanted))[:NEAREST_DATES])
        span = (
            next(served(range(first, last + 1)), first),
            next(served(range(last, first - 1, -1)), last),
        )
        start, end, *dates = (str(datetime.date.fromordinal(day)) for day in (*span, *nearest))
        return f"There are some from {start} to {end}, the nearest on {', '.join(dates)}."
