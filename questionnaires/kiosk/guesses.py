"""Slows the guessing of codes and birthdays."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils import timezone
from django.utils.translation import gettext as _

from clinic.database import plain_sql
from clinic.errors import Refusal
from clinic.hashing import token_hash

from . import limits
from .models import WrongGuess

_GUESSES = WrongGuess._meta.db_table
_ADD = f"INSERT INTO {_GUESSES} (source, at) VALUES (%s, %s)"
_COUNT = f"SELECT COUNT(*) FROM {_GUESSES} WHERE source = %s AND at > %s"
_FORGET = f"""
    DELETE FROM {_GUESSES}
    WHERE id = (SELECT MAX(id) FROM {_GUESSES} WHERE source = %s AND at = %s)"""


@contextmanager
def limited(source: str, most: int = limits.CODE_GUESSES, too_many: str = "") -> Iterator[None]:
    """Count the block as a wrong guess if it raises. Call it outside any transaction."""
    # Written before the count, so that guesses sent in parallel all see each other.
    source, now = token_hash(source), timezone.now()
    plain_sql.execute(_ADD, source, now)
    if plain_sql.first_row(_COUNT, source, now - limits.CODE_GUESS_WINDOW)[0] > most:
        plain_sql.execute(_FORGET, source, now)
        raise Refusal(
            too_many or _("Too many wrong codes. Wait five minutes, or ask at reception.")
        )
    yield
    plain_sql.execute(_FORGET, source, now)
