"""Writes that are prepared at leisure and then made in one short transaction.

SQLite has one write lock, and a patient's submission waits for it. Building and scoring rows takes
most of an import's time, so that is done first and the lock is held only for the SQL.
"""

import marshal
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from itertools import compress
from typing import Any

from django.db import connection
from django.db.models import Model
from django.utils import timezone

from . import statements
from .statements import Statement

# Under the 999 parameters that any SQLite allows in one query.
_BATCH = 500


class Staging:
    """Pending writes, each under the record number of the patient whom it concerns.

    A row is read some time after it is staged, so it must not be changed again.
    """

    def __init__(self, scratch: sqlite3.Connection, order: list[type[Model]]) -> None:
        """`order` lists the models, parents before children."""
        self._scratch = scratch
        self._order = order
        self._statements: dict[tuple[Any, ...], tuple[int, Statement]] = {}
        # By statement, the owners and rows that are not yet on disk.
        self._held: dict[tuple[Any, ...], tuple[list[str], list[Model]]] = {}
        # For a patient who was planned again, the last batch that no longer counts.
        self._discarded: dict[str, int] = {}
        self._last_batch = 0
        scratch.execute("CREATE TABLE staged (batch INTEGER PRIMARY KEY, statement, content)")

    def insert(self, owner: str, row: Model, parent: str = "") -> None:
        """`parent` names a foreign key whose row may itself be only staged."""
        self.insert_all(owner, [row], parent)

    def insert_all(self, owner: str, rows: Sequence[Model], parent: str = "") -> None:
        """Rows of one model, with one parent."""
        if parent and getattr(rows[0], f"{parent}_id"):
            parent = ""
        self._stage(owner, rows, (statements.insert, rows[0]._meta.model, parent))

    def update(self, owner: str, row: Model, fields: Iterable[str]) -> None:
        if names := tuple(fields):
            self._stage(owner, [row], (statements.update, type(row), names))

    def delete_children(self, owner: str, model: type[Model], parent: str, row: Model) -> None:
        self._stage(owner, [row], (statements.delete, model, parent))

    def discard(self, owners: list[str]) -> None:
        self._save_all()
        self._discarded |= dict.fromkeys(owners, self._last_batch)

    def lock(self) -> None:
        """Hold the rows that will be updated until the transaction ends."""
        if not connection.features.has_select_for_update:
            return
        self._save_all()
        for (kind, model, _), number, _statement in self._in_order():
            for columns in self._batches(number) if kind is statements.update else ():
                rows = model.objects.filter(pk__in=columns[-1])
                list(rows.select_for_update(no_key=True).values_list("pk"))

    def write(self, check_time: Callable[[], None]) -> datetime:
        """Call inside a transaction. Returns the time with which the rows are stamped."""
        self._save_all()
        now = timezone.now()
        for _, number, statement in self._in_order():
            for columns in self._batches(number):
                check_time()
                statement.run_columns(columns, now)
        return now

    def _stage(self, owner: str, rows: Sequence[Model], key: tuple[Any, ...]) -> None:
        owners, held = self._held.get(key) or self._held.setdefault(key, ([], []))
        owners += [owner] * len(rows)
        held += rows
        if len(held) >= _BATCH:
            self._save(key)

    def _save_all(self) -> None:
        for key in list(self._held):
            self._save(key)

    def _save(self, key: tuple[Any, ...]) -> None:
        if key not in self._statements:
            self._statements[key] = len(self._statements), key[0](*key[1:])
        number, statement = self._statements[key]
        owners, rows = self._held.pop(key)
        for at in range(0, len(rows), _BATCH):
            columns = [owners[at : at + _BATCH], *statement.columns(rows[at : at + _BATCH])]
            self._last_batch += 1
            values = self._last_batch, number, marshal.dumps(columns)
            self._scratch.execute("INSERT INTO staged VALUES (?, ?, ?)", values)

    def _in_order(self) -> list[tuple[tuple[Any, ...], int, Statement]]:
        keys = sorted(
            self._statements, key=lambda k: (self._order.index(k[1]), k[0] is not statements.delete)
        )
        return [(key, *self._statements[key]) for key in keys]

    def _batches(self, number: int) -> Iterator[list[list[Any]]]:
        """Each is a list of columns."""
        query = "SELECT batch, content FROM staged WHERE statement = ? ORDER BY batch"
        for batch, content in self._scratch.execute(query, [number]):
            owners, *columns = marshal.loads(content)
            if self._discarded:
                kept = [self._discarded.get(owner, 0) < batch for owner in owners]
                columns = [list(compress(column, kept)) for column in columns]
            if columns[0]:
                yield columns
