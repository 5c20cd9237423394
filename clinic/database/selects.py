"""Queries for model rows whose SQL is written once, for the pages that every visit repeats."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import Any, Generic, TypeVar
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connection, models, transaction
from django.http import Http404

from . import plain_sql

Row = TypeVar("Row", bound=models.Model)


def _uid(value: UUID | str) -> UUID:
    return UUID(value) if isinstance(value, str) else value


_READERS: dict[str, Callable[[Any], object]] = {
    "DateTimeField": plain_sql.in_utc,
    "JSONField": json.loads,
    "UUIDField": _uid,
}
# Both databases' drivers give these as a model holds them.
_PLAIN = (
    models.BooleanField,
    models.CharField,
    models.DateField,
    models.FloatField,
    models.ForeignKey,
    models.IntegerField,
    models.TextField,
)


@dataclass(frozen=True)
class _Table:
    model: Any
    alias: str
    # The earlier table that points to this one, and its field that does.
    parent: int
    link: Any
    fields: list[Any]
    start: int

    @cached_property
    def names(self) -> list[str]:
        return [field.attname for field in self.model._meta.concrete_fields]

    @cached_property
    def pick(self) -> Callable[[tuple[Any, ...]], Any]:
        """A value for each of `names`, from a row that ends with DEFERRED."""
        places = {field.attname: place for place, field in enumerate(self.fields, self.start)}
        return itemgetter(*(places.get(name, -1) for name in self.names))

    @cached_property
    def readers(self) -> list[tuple[int, Callable[[Any], object]]]:
        kinds = {self.names.index(f.attname): f.get_internal_type() for f in self.fields}
        return [(place, _READERS[kind]) for place, kind in kinds.items() if kind in _READERS]

    def read(self, row: tuple[Any, ...]) -> Any:
        values = list(self.pick(row))
        for place, read in self.readers:
            if values[place] is not None:
                values[place] = read(values[place])
        return self.model.from_db(DEFAULT_DB_ALIAS, self.names, values)


class Select(Generic[Row]):
    """Like `select_related(*related)`, with `only` or `defer`, in a fraction of the time.

    `where` is SQL, and may end with ORDER BY. In it the model goes by its name in lower case, and
    a related table by the field that leads to it. `lock` names those to hold until the
    transaction ends.
    """

    def __init__(
        self,
        model: type[Row],
        *related: str,
        where: str,
        only: Sequence[str] = (),
        defer: Sequence[str] = (),
        lock: Sequence[str] = (),
    ) -> None:
        self.model, self.related, self.where = model, related, where
        self.only, self.defer, self.lock = only, defer, lock

    def all(self, *values: object) -> list[Row]:
        """Rows that point to the same related row share one copy of it."""
        sql, (root, *joined) = self._sql, self._tables
        if self.lock and connection.features.has_select_for_update:
            if transaction.get_autocommit():
                raise transaction.TransactionManagementError("A lock needs a transaction.")
            sql += f" FOR NO KEY UPDATE OF {', '.join(self.lock)}"
        found, known = [], {}
        for stored in plain_sql.raw_rows(sql, *values):
            row = (*stored, models.DEFERRED)
            made = [root.read(row)]
            for table in joined:
                holder = made[table.parent]
                key = holder and getattr(holder, table.link.attname)
                if key is not None:
                    if (table.alias, key) not in known:
                        known[table.alias, key] = table.read(row)
                    setattr(holder, table.link.name, known[table.alias, key])
                made.append(known.get((table.alias, key)))
            found.append(made[0])
        return found

    def first(self, *values: object) -> Row | None:
        return next(iter(self.all(*values)), None)

    def get(self, *values: object) -> Row:
        if (row := self.first(*values)) is None:
            raise self.model.DoesNotExist  # type: ignore[attr-defined]
        return row

    def get_or_404(self, *values: object) -> Row:
        if (row := self.first(*values)) is None:
            raise Http404
        return row

    @cached_property
    def _tables(self) -> list[_Table]:
        paths = [""]
        for path in self.related:
            names = path.split("__")
            paths += ["__".join(names[:length]) for length in range(1, len(names) + 1)]
        paths = list(dict.fromkeys(paths))
        tables: list[_Table] = []
        for path in paths:
            before, _, name = path.rpartition("__")
            parent = paths.index(before)
            link = tables[parent].model._meta.get_field(name) if path else None
            model = link.related_model if link else self.model
            start = sum(len(table.fields) for table in tables)
            fields = self._fields(model, path, paths)
            alias = name or model.__name__.lower()
            tables.append(_Table(model, alias, parent, link, fields, start))
        return tables

    def _fields(self, model: Any, path: str, joined: list[str]) -> list[Any]:
        """As with `only`, a table of which no field is named gives them all."""
        prefix = f"{path}__" if path else ""
        fields = {prefix + field.name: field for field in model._meta.concrete_fields}
        named = fields.keys() & self.only or fields.keys() - self.defer
        chosen = [f for name, f in fields.items() if f.primary_key or name in (*named, *joined)]
        for field in chosen:
            if not (isinstance(field, _PLAIN) or field.get_internal_type() in _READERS):
                raise TypeError(f"Select cannot read {field}.")
        return chosen

    @cached_property
    def _sql(self) -> str:
        root, *joined = tables = self._tables
        columns = ", ".join(f'"{t.alias}"."{field.column}"' for t in tables for field in t.fields)
        sql, optional = f'SELECT {columns} FROM {root.model._meta.db_table} "{root.alias}"', set()
        for table in joined:
            parent, meta = tables[table.parent].alias, table.model._meta
            if table.link.null or parent in optional:
                optional.add(table.alias)
                sql += " LEFT"
            sql += (
                f' JOIN {meta.db_table} "{table.alias}" ON'
                f' "{table.alias}"."{meta.pk.column}" = "{parent}"."{table.link.column}"'
            )
        return f"{sql} WHERE {self.where}"
