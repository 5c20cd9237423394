"""Hears from a tablet: notes that it is online or in use, and says whose turn it is."""

from datetime import datetime

from django.utils import timezone

from clinic.database import plain_sql
from clinic.hashing import token_hash

from . import limits
from .form_tickets import Ticket
from .models import Tablet

_TABLETS = Tablet._meta.db_table
_FIND = f"SELECT id, invitation_id, turn_key, seen_at, touched_at FROM {_TABLETS} WHERE "


def hear_poll(key: str, touched_in: str) -> str | None:
    """The turn on the tablet with this key: blank if it is free, and None if it is revoked.

    `touched_in` is the turn in which the patient has just touched it, if they have.
    """
    return _hear("key_hash = %s", token_hash(key), touched_in, timezone.now())


def hear_answer(ticket: Ticket, acted: datetime) -> bool:
    """Whether the turn in which this answer was given is still the tablet's."""
    return _hear("uid = %s", ticket.tablet, ticket.turn, acted) == ticket.turn


def note(pk: int, **moments: tuple[datetime | None, datetime]) -> None:
    """Each column has its old and its new moment. All are written once any is far enough apart."""
    if any(not old or new - old >= limits.SEEN_RESOLUTION for old, new in moments.values()):
        latest = [max(new, old or new) for old, new in moments.values()]
        columns = ", ".join(f"{name} = %s" for name in moments)
        plain_sql.execute(f"UPDATE {_TABLETS} SET {columns} WHERE id = %s", *latest, pk)


def _hear(condition: str, value: str, touched_in: str, at: datetime) -> str | None:
    if (row := plain_sql.first_row(_FIND + condition, value)) is None:
        return None
    pk, invitation_id, turn_key, seen_at, touched_at = row
    turn: str = turn_key if invitation_id else ""
    touch = {"touched_at": (touched_at, at)} if turn and turn == touched_in else {}
    note(pk, seen_at=(seen_at, timezone.now()), **touch)
    return turn
