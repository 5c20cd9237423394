"""Django's sessions in the database, read with a query that is written once."""

from typing import Any

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.utils import timezone

from clinic.database.selects import Select

_CURRENT = Select(Session, where="session_key = %s AND expire_date > %s")


class SessionStore(db.SessionStore):
    """Its name is part of every stored session's signature."""

    def load(self) -> dict[str, Any]:
        row = _CURRENT.first(self.session_key, timezone.now())
        # Without a row, Django's own looks again and forgets the key.
        return self.decode(row.session_data) if row else super().load()
