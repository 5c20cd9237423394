"""Long lists of values in a query."""

from collections.abc import Collection

from django.db.models.expressions import RawSQL


def any_of(values: Collection[int] | Collection[str]) -> RawSQL | list[object]:
    """For an `__in` lookup on keys or plain text.

    Django prepares a list value by value, which takes longer than finding the rows.
    """
    if not values:
        return []
    return RawSQL(", ".join(["%s"] * len(values)), list(values))
