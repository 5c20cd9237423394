"""SQL for writing rows in bulk, with parameters plain enough to wait on disk until they are used.

`bulk_create` would do the same work, but all of it inside the transaction.
"""

import json
from collections.abc import Callable, Sequence
from datetime import datetime
from enum import Enum
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import (
    BooleanField,
    CharField,
    DateField,
    DateTimeField,
    Field,
    JSONField,
    Model,
    UUIDField,
)

Getter = Callable[[Sequence[Model]], list[Any]]


class Statement(NamedTuple):
    sql: str
    # Each reads one parameter of many rows, which is much faster than going row by row.
    getters: list[Getter]
    # How many of the first parameters are the time of writing. An earlier time could make a
    # reader that asks for "changes since" miss the row.
    stamps: int = 0
    # For an insert: the same as PostgreSQL's COPY, which is several times faster.
    copy: str = ""
    # A parameter that holds the uid of a row which had no key yet, and that row's model.
    parent: tuple[int, Any] | None = None

    def parameters(self, row: Model) -> list[Any]:
        return [value for (value,) in self.columns([row])]

    def columns(self, rows: Sequence[Model]) -> list[list[Any]]:
        return [get(rows) for get in self.getters]

    def run(self, batch: list[list[Any]], now: datetime) -> None:
        if batch:
            self.run_columns([list(column) for column in zip(*batch, strict=True)], now)

    def run_columns(self, columns: list[list[Any]], now: datetime) -> None:
        """Write many rows, given as a list of values for each getter."""
        count = len(columns[0])
        columns = [[_moment_writer()(now)] * count] * self.stamps + columns
        if self.parent:
            place = self.stamps + self.parent[0]
            columns[place] = _keys_of(self.parent[1], columns[place])
        with connection.cursor() as cursor:
            if self.copy and connection.vendor == "postgresql":
                with connection.wrap_database_errors, cursor.copy(self.copy) as copy:
                    for row in zip(*columns, strict=True):
                        copy.write_row(row)
            else:
                # SQLite's driver looks for an adapter for each None, so empty columns are not sent.
                is_empty = [each[0] is None and each.count(None) == count for each in columns]
                sql = self.sql % tuple("NULL" if empty else "%s" for empty in is_empty)
                filled = [each for each, empty in zip(columns, is_empty, strict=True) if not empty]
                cursor.executemany(sql, list(zip(*filled, strict=True)))


def insert(model: type[Model], parent: str) -> Statement:
    stamped, given = _fields(model)
    columns = [_quote(field.column) for field in (*stamped, *given)]
    target = f"{_quote(model._meta.db_table)} ({', '.join(columns)})"
    return Statement(
        f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})",
        [_plain(f"{parent}.uid.hex") if f.name == parent else _getter(f) for f in given],
        len(stamped),
        f"COPY {target} FROM STDIN",
        next(((at, f.related_model) for at, f in enumerate(given) if f.name == parent), None),
    )


def update(model: type[Model], names: tuple[str, ...]) -> Statement:
    stamped, given = _fields(model)
    given = [field for field in given if field.attname in names]
    changes = ", ".join(f"{_quote(field.column)} = %s" for field in (*stamped, *given))
    return Statement(
        f"UPDATE {_quote(model._meta.db_table)} SET {changes} WHERE id = %s",
        [*map(_getter, given), _plain("pk")],
        len(stamped),
    )


def delete(model: type[Model], parent: str) -> Statement:
    sql = f"DELETE FROM {_quote(model._meta.db_table)} WHERE {_quote(f'{parent}_id')} = %s"
    return Statement(sql, [_plain("pk")])


def _keys_of(model: type[Model], uids: list[str]) -> list[int]:
    """In plain SQL, since a query set would turn each uid into a UUID and back, twice."""
    wanted = list(set(uids))
    marks = ", ".join(["%s"] * len(wanted))
    table, uid = _quote(model._meta.db_table), "replace(CAST(uid AS text), '-', '')"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {uid}, id FROM {table} WHERE uid IN ({marks})", wanted)
        keys = dict(cursor.fetchall())
    return [keys[each] for each in uids]


def _fields(model: type[Model]) -> tuple[list[Any], list[Any]]:
    fields = [f for f in model._meta.fields if not (f.primary_key or f.generated)]
    stamped = [field for field in fields if getattr(field, "auto_now", False)]
    return stamped, [field for field in fields if field not in stamped]


def _quote(name: str) -> str:
    return connection.ops.quote_name(name)


def _plain(name: str) -> Getter:
    read = attrgetter(name)
    return lambda rows: list(map(read, rows))


def _getter(field: Field) -> Getter:
    """Reads a field as plain text or a number, which both databases accept for any column."""
    read = _plain(field.attname)
    convert: Callable[[Any], object]
    if isinstance(field, JSONField):
        convert = _as_json
    elif isinstance(field, UUIDField):
        convert = attrgetter("hex")
    elif isinstance(field, DateTimeField):
        convert = _moment_writer()
    elif isinstance(field, DateField):
        convert = lru_cache(maxsize=2048)(str)
    elif isinstance(field, BooleanField) and connection.vendor == "sqlite":
        # Its driver looks for an adapter for each bool, which takes several times as long.
        convert = int
    elif field.choices or isinstance(field, CharField):
        return lambda rows: _without_members(read(rows))
    else:
        return read
    return lambda rows: [None if value is None else convert(value) for value in read(rows)]


def _without_members(values: list[Any]) -> list[Any]:
    """An enumeration's member is a subclass of str or int, which marshal refuses."""
    if any(issubclass(kind, Enum) for kind in set(map(type, values))):
        return [getattr(value, "value", value) for value in values]
    return values


def _as_json(value: object) -> str:
    """Most are empty or lists of numbers, which `repr` writes as JSON does, and much faster."""
    text = repr(value)
    return json.dumps(value) if text.strip("[]{}0123456789., ") else text


def _moment_writer() -> Callable[[datetime], str]:
    adapt = connection.ops.adapt_datetimefield_value
    # The two 01:30s of the night when clocks go back are equal but for their fold.
    written = lru_cache(maxsize=2048)(lambda moment, fold: str(adapt(moment)))
    return lambda moment: written(moment, moment.fold)
