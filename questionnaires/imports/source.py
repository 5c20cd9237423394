"""A table whose columns are known, read cell by cell with each fault noted at its place."""

import dataclasses
import marshal
import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date, tzinfo
from functools import lru_cache
from operator import itemgetter
from typing import TypeVar

from clinic.tables import DateColumn, Row, Table, TableError, is_missing, quoted

from .batches import batches
from .codings import ANSWERS, decoded, parse_coding
from .layout import Columns
from .option_columns import Options, ticked
from .problems import Problems

Value = TypeVar("Value")
_ROWS_AT_ONCE = 100
_MOST_NOTES = 50
_MOST_NAMED = 5
_ITEM = re.compile(r"q\d+")
# What holds for all of one person's rows.
_CARRIED = (
    *("record_number", "given_name", "family_name", "full_name", "reversed_name", "date_of_birth"),
    *("region", "side", "diagnosis", "episode_discharged", "discharge_reason", "therapist_email"),
    *("conditions", "payer", "referrer"),
)


@dataclasses.dataclass(frozen=True)
class Shape:
    """What else there is to know about a file, besides its columns."""

    # The columns of the second and later visits in each row.
    later_visits: list[dict[str, int]] = dataclasses.field(default_factory=list)
    # A column that ties together one person's rows, where only one of them says who it is.
    person_key: int | None = None
    # By field: the admin's codes, and how a tool writes its own timestamps.
    codings: Mapping[str, str] = dataclasses.field(default_factory=dict)
    date_orders: Mapping[str, str] = dataclasses.field(default_factory=dict)
    zones: Mapping[str, tzinfo | None] = dataclasses.field(default_factory=dict)
    # Nobody chose the column of record numbers, and its heading could mean a count of rows.
    number_is_vague: bool = False
    # Items with a column for each answer. The answer is read as if it stood in the first.
    options: list[Options] = dataclasses.field(default_factory=list)
    # The name of the tool that wrote the file, if its habit is to number answers from 1.
    codes_from_one: str = ""
    # The admin's word for the unit of the totals.
    unit: str = ""


class Source:
    def __init__(
        self,
        table: Table,
        columns: Columns,
        date_order: str | None = None,
        shape: Shape | None = None,
    ) -> None:
        """`date_order` is the user's word for dates that could be read either way."""
        self.table = table
        self.shape = shape or Shape()
        self._date_order = date_order
        # Working space on disk, so that memory does not grow with the file. With no name the
        # database is private, and vanishes when it is closed or the process dies.
        self.scratch = sqlite3.connect("", isolation_level=None)
        self.scratch.executescript(
            "PRAGMA page_size = 16384; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN"
        )
        self.problems = Problems(self.scratch)
        self.notes: list[str] = []
        # By reason, the place of its note and the first few values.
        self._left_out: dict[str, tuple[int, list[str]]] = {}
        # Unlike a note, a warning has to be acknowledged on the page.
        self.warnings: list[str] = []
        # Each visit in a row counts.
        self.size = 0
        later = self.shape.later_visits
        shared = {f: at for f, at in columns.items() if f != "total"}
        self._visits: list[Columns] = [columns, *(shared | visit for visit in later)]
        # Only the columns in use are kept, in this order. After them comes the visit's number.
        fields = dict.fromkeys(field for visit in self._visits for field in visit)
        self.places = {field: place for place, field in enumerate(fields)}

    def date_column(self, clinic_order: str, latest: date, field: str = "") -> DateColumn:
        if self._date_order:
            return DateColumn(self._date_order, latest, setting="your choice")
        if order := self.shape.date_orders.get(field):
            return DateColumn(order, latest, setting="the habit of the tool that wrote it")
        return DateColumn(clinic_order, latest)

    def load(
        self, dates: Mapping[str, DateColumn], tick: Callable[[int], None] | None = None
    ) -> None:
        """Read the file once, and let each column of dates show which way round it is."""
        watched = [(self.places[field], dates[field]) for field in dates if field in self.places]
        self.scratch.execute(
            "CREATE TABLE said (person, place, text, UNIQUE (person, place, text))"
        )
        self.scratch.execute("CREATE TABLE source (batch)")
        for batch in batches(self._used_cells(), _ROWS_AT_ONCE):
            for place, column in watched:
                column.see_all((line, cells[place]) for line, _, cells in batch)
            self.scratch.execute("INSERT INTO source VALUES (?)", [marshal.dumps(batch)])
            self.size += len(batch)
            if tick and self.size % 1000 == 0:
                tick(self.size)
        if not self.size and not self.problems:
            raise TableError("The file has a header but no rows under it.")
        self.notes += self.table.notes

    def _used_cells(self) -> Iterator[tuple[int, str, list[str]]]:
        """For each visit: its line, the key that ties it to a person's others, and its cells."""
        # A field that a visit lacks is read from a blank cell that is added to the row.
        visits = [[visit.get(field, -1) for field in self.places] for visit in self._visits]
        coded, key = self._coded_places(), self.shape.person_key
        carried = [self.places[field] for field in _CARRIED if field in self.places]
        for line, cells in self.table.rows(lambda at, why: self.problems.add(at, "", why)):
            person = "" if key is None else cells[key]
            for options in self.shape.options:
                cells[min(options)] = ticked(cells, options)
            cells.append("")
            for visit, indexes in enumerate(visits):
                used = [cells[index] for index in indexes]
                used.append(str(visit))
                for place, coding in coded:
                    used[place] = decoded(used[place], coding)
                if person:
                    said = [(person, at, used[at]) for at in carried if used[at]]
                    self.scratch.executemany("REPLACE INTO said VALUES (?, ?, ?)", said)
                yield line, person, used

    def settle(self, dates: Mapping[str, DateColumn]) -> None:
        """Decide each column's order. One that does not show it follows the others."""
        typed = [c for f, c in dates.items() if not self.shape.date_orders.get(f)]
        shown = {column.shown_order for column in typed} - {None}
        for name, column in dates.items():
            if len(shown) == 1 and column in typed and not self._date_order:
                column.default_order, column.setting = str(*shown), "the file's other dates"
            if name in self._visits[0]:
                self.notes += column.notes(self.table.header[self._visits[0][name]])
                if column.contradiction:
                    line, message = column.contradiction
                    self.refuse(line, name, message)

    def rows(self) -> Iterator[Row]:
        said = lru_cache(maxsize=1)(self._said_once)
        for (batch,) in self.scratch.execute("SELECT batch FROM source ORDER BY oid"):
            for line, person, cells in marshal.loads(batch):
                for place, text in said(person) if person else ():
                    cells[place] = cells[place] or text
                yield Row(line, cells)

    def _said_once(self, person: str) -> list[tuple[int, str]]:
        """What a person's rows say without contradiction, to fill the rows that leave it blank."""
        query = "SELECT place, text FROM said WHERE person = ? GROUP BY place HAVING count(*) = 1"
        return self.scratch.execute(query, [person]).fetchall()

    def _coded_places(self) -> list[tuple[int, dict[str, str]]]:
        codings = {name: parse_coding(text) for name, text in self.shape.codings.items()}
        return [
            (place, coding)
            for name, place in self.places.items()
            if (coding := codings.get(name) or (_ITEM.fullmatch(name) and codings.get(ANSWERS)))
        ]

    def text(self, row: Row, field: str) -> str:
        return row.cells[self.places[field]] if field in self.places else ""

    def read(self, row: Row, field: str, parse: Callable[[str], Value]) -> Value | None:
        """The cell's value; None where it is missing, or is refused by `parse`."""
        if field not in self.places or is_missing(row.cells[self.places[field]]):
            return None
        return self.parse(row, field, parse)

    def reader(
        self, fields: Iterable[str], read: Callable[[Row], Value], remember: int = 1
    ) -> Callable[[Row], Value]:
        """`read`, which looks only at `fields`, made to skip a row that repeats a recent one.

        It keeps up to `remember` values. A row with a problem is never skipped.
        """
        cells_of = itemgetter(-1, *(self.places[f] for f in fields if f in self.places))
        known: dict[object, Value] = {}

        def reader(row: Row) -> Value:
            if (cells := cells_of(row.cells)) in known:
                return known[cells]
            before, value = len(self.problems), read(row)
            if len(self.problems) == before:
                if len(known) >= remember:
                    known.clear()
                known[cells] = value
            return value

        return reader

    def parse(self, row: Row, field: str, parse: Callable[[str], Value]) -> Value | None:
        try:
            return parse(self.text(row, field))
        except TableError as error:
            self.refuse_cell(row, field, str(error))
            return None

    def require(self, row: Row, field: str, parse: Callable[[str], Value]) -> Value | None:
        if is_missing(self.text(row, field)):
            self.refuse_cell(row, field, "This is needed, but is missing.")
            return None
        return self.parse(row, field, parse)

    def refuse(self, line: int, field: str, message: str) -> None:
        self.problems.add(line, self.heading(field), message)

    def refuse_cell(self, row: Row, field: str, message: str) -> None:
        self.problems.add(row.line, self.heading(field, int(row.cells[-1])), message)

    def note(self, message: str) -> None:
        """Add a note about one row or value. There may be no end of these, so few are kept."""
        if len(self.notes) <= _MOST_NOTES and message not in self.notes:
            self.notes.append(
                message if len(self.notes) < _MOST_NOTES else "Further notes are left out."
            )

    def leave_out(self, why: str, text: str) -> None:
        """Add a value to the one note about all that are left out for this reason."""
        at, texts = self._left_out.setdefault(why, (len(self.notes), []))
        if len(texts) <= _MOST_NAMED and text not in texts:
            texts.append(text)
            more = " and others" if len(texts) > _MOST_NAMED else ""
            named = ", ".join(map(quoted, texts[:_MOST_NAMED]))
            self.notes[at : at + 1] = [f"Left out {named}{more}: {why}."]

    def report(self) -> Iterator[str]:
        yield from self.notes
        yield from (f"Warning: {warning}" for warning in self.warnings)
        yield from map(str, self.problems)

    def heading(self, field: str, visit: int = 0) -> str:
        """As a message gives it: cut short, or the column's number if it has none."""
        if field not in self._visits[visit]:
            return ""
        text = quoted(self.whole_heading(field, visit)).strip('"')
        return text or str(self._visits[visit][field] + 1)

    def whole_heading(self, field: str, visit: int = 0) -> str:
        columns = self._visits[visit]
        return self.table.header[columns[field]] if field in columns else ""
