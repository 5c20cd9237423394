"""Paths of pages, for lists in which `reverse` would be a large part of each row's cost."""

from functools import cache
from uuid import UUID

from django.urls import reverse

_ANY_UID = UUID(int=0)


def path_to(name: str, uid: UUID | str) -> str:
    """Of a route that takes one uid."""
    return str(uid).join(_around_uid(name))


@cache
def _around_uid(name: str) -> list[str]:
    return reverse(name, args=[_ANY_UID]).split(str(_ANY_UID))
