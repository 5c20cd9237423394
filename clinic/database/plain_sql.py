"""Runs the few statements that every tap, poll and check-in repeats.

The ORM takes about ten times as long to build one of them as the database takes to run it.
A list stands for the brackets after `IN`. JSON goes in and comes out as text.
"""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import Any
from uuid import UUID

from django.db import connection


def first_row(sql: str, *values: object) -> Any:
    """A tuple, or None."""
    with connection.cursor() as cursor:
        cursor.execute(*_bound(sql, values))
        row = cursor.fetchone()
    return row and tuple(in_utc(each) if isinstance(each, datetime) else each for each in row)


def raw_rows(sql: str, *values: object) -> list[tuple[Any, ...]]:
    """As the driver gives them: see `in_utc`. With an empty list, no query is made."""
    if [] in values:
        return []
    with connection.cursor() as cursor:
        cursor.execute(*_bound(sql, values))
        return cursor.fetchall()


def execute(sql: str, *values: object) -> int:
    """Returns how many rows it changed."""
    with connection.cursor() as cursor:
        cursor.execute(*_bound(sql, values))
        return int(cursor.rowcount)


def in_utc(moment: datetime) -> datetime:
    """SQLite keeps moments in UTC, without saying so."""
    return moment if moment.tzinfo else datetime.combine(moment, moment.time(), UTC)


def _bound(sql: str, values: Sequence[object]) -> tuple[str, list[Any]]:
    marks = []
    flat: list[Any] = []
    for value in values:
        if isinstance(value, list):
            marks.append(f"({', '.join(['%s'] * len(value))})")
            flat += map(_for_database, value)
        else:
            marks.append("%s")
            flat.append(_for_database(value))
    return sql % tuple(marks), flat


def _for_database(value: object) -> object:
    if isinstance(value, datetime):
        in_words = value.astimezone(UTC).isoformat(" ")
        return in_words.removesuffix("+00:00") if connection.vendor == "sqlite" else in_words
    if isinstance(value, date):
        return value.isoformat()
    return value.hex if isinstance(value, UUID) else value
