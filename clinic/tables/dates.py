"""Reading a column of dates, in one order of day and month throughout."""

from collections.abc import Iterable
from datetime import date, time
from typing import NamedTuple

from clinic.tables.date_spellings import take_apart
from clinic.tables.errors import TableError, quoted

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first"}


class Moment(NamedTuple):
    day: date
    # None where the file gives no time, or the midnight that spreadsheets add to a plain date.
    clock: time | None = None


class DateColumn:
    """`see` every value first, then `parse` each.

    A two-digit year is taken as the latest that does not put the date after `latest`.
    """

    def __init__(
        self, default_order: str, latest: date, setting: str = "the clinic's setting"
    ) -> None:
        self.setting = setting
        self.default_order = default_order
        self.latest = latest
        self._proof: dict[str, tuple[int, str]] = {}
        self._order_matters = False
        self._short_years = False

    def see(self, line: int, text: str) -> None:
        spelling = take_apart(text)
        if spelling is None:
            return
        self._short_years |= len(spelling.year) == 2
        if spelling.certain:
            return
        self._order_matters = True
        if spelling.second <= 12 < spelling.first <= 31:
            self._proof.setdefault("dmy", (line, text))
        elif spelling.first <= 12 < spelling.second <= 31:
            self._proof.setdefault("mdy", (line, text))

    def see_all(self, lines_and_texts: Iterable[tuple[int, str]]) -> None:
        """A text that is repeated shows nothing new."""
        seen = set()
        for line, text in lines_and_texts:
            if text not in seen:
                seen.add(text)
                self.see(line, text)

    @property
    def order(self) -> str:
        return next(iter(self._proof), self.default_order)

    @property
    def shown_order(self) -> str | None:
        """The order, if the column's own values show it."""
        return self.order if len(self._proof) == 1 else None

    @property
    def contradiction(self) -> tuple[int, str] | None:
        """The line at which the column first contradicts itself, and how."""
        if len(self._proof) < 2:
            return None
        (order, (line, text)), (other, (other_line, other_text)) = self._proof.items()
        return other_line, (
            f"{quoted(other_text)} is {_ORDER_NAMES[other]}, but {quoted(text)} on line {line} is "
            f"{_ORDER_NAMES[order]}. Write every date in the column the same way."
        )

    def notes(self, column: str) -> list[str]:
        notes = []
        if self._order_matters and not self.contradiction:
            reason = f"by {self.setting}; no date in the column settles it"
            if self._proof:
                reason = f"as line {self._proof[self.order][0]} shows"
            notes.append(f"Read {quoted(column)} {_ORDER_NAMES[self.order]}, {reason}.")
        if self._short_years:
            span = f"{self.latest.year - 100} to {self.latest.year}"
            notes.append(f"Read two-digit years in {quoted(column)} as {span}.")
        return notes

    def readings(self, text: str) -> tuple[date, ...]:
        """The date, and the other one that it could be if nothing in the column settles it."""
        day, spelling = self.parse(text).day, take_apart(text)
        if self._proof or not spelling or spelling.certain or day.day > 12:
            return (day,)
        return day, day.replace(month=day.day, day=day.month)

    def parse(self, text: str) -> Moment:
        spelling = take_apart(text)
        if spelling is None:
            raise TableError(f"{quoted(text)} is not a date. Write it like 1958-03-24.")
        day, month = spelling.first, spelling.second
        # A column that contradicts itself is reported once, not again on each of its lines.
        swapped = month > 12 if len(self._proof) > 1 else self.order == "mdy"
        if swapped and not spelling.certain:
            day, month = month, day
        year = int(spelling.year)
        if len(spelling.year) == 2:
            year += self.latest.year // 100 * 100
            if (year, month, day) > (self.latest.year, self.latest.month, self.latest.day):
                year -= 100
        clock = spelling.clock
        if clock and clock.replace(tzinfo=None) == time():
            clock = None
        try:
            return Moment(date(year, month, day), clock)
        except ValueError:
            raise TableError(f"There is no such date as {quoted(text)}.") from None
