"""What a staff sign-in remembers, and when it runs out."""

from typing import Any

from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.contrib.sessions.backends.base import SessionBase
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils import timezone

from clinic import audit
from clinic.database.selects import Select
from clinic.models import Membership, User

CLINIC = "clinic"
SECOND_FACTOR_PASSED = "second_factor_passed"
_STARTED, _SEEN = "started", "seen"
# Activity is written down once a minute, so that most pages need no write.
_RESOLUTION_SECONDS = 60
_MEMBERSHIPS = Select(
    Membership, "clinic", where="user_id = %s AND membership.is_active ORDER BY membership.id"
)


@receiver(user_logged_in)
def start(request: HttpRequest, user: User, **_signal: Any) -> None:
    request.session[_STARTED] = request.session[_SEEN] = timezone.now().timestamp()
    request.session.pop(SECOND_FACTOR_PASSED, None)
    record_for_each_clinic(user, "staff.sign_in")


def has_run_out(session: SessionBase) -> bool:
    now = timezone.now().timestamp()
    return bool(
        now - session.get(_SEEN, 0) > settings.STAFF_IDLE_LIMIT.total_seconds()
        or now - session.get(_STARTED, 0) > settings.STAFF_ABSOLUTE_LIMIT.total_seconds()
    )


def note_activity(session: SessionBase) -> None:
    now = timezone.now().timestamp()
    if now - session[_SEEN] >= _RESOLUTION_SECONDS:
        session[_SEEN] = now


def active_memberships(user: User) -> list[Membership]:
    members = _MEMBERSHIPS.all(user.pk)
    for member in members:
        member.user = user
    return members


def record_for_each_clinic(user: User, action: str, actor: audit.Actor | None = None) -> None:
    """Without `actor`, the account's owner did it."""
    for member in active_memberships(user):
        audit.record(member.clinic, actor or member, action, member)
