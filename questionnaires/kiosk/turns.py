"""Whose turn it is on a tablet."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from clinic import audit
from clinic.audit import Actor
from clinic.database import plain_sql
from clinic.database.selects import Select
from clinic.errors import Refusal

from . import invitations, keys, presence
from .models import Invitation, Tablet

# The last condition lets the database use the partial index.
_WITH_CODE = Select(
    Invitation,
    "patient",
    where="invitation.clinic_id = %s AND code_hash = %s AND code_expires_at > %s"
    " AND NOT (code_hash = '')",
    lock=["invitation"],
)
_UPDATE = f"UPDATE {Tablet._meta.db_table} SET"
_RELEASE = f"{_UPDATE} invitation_id = NULL WHERE invitation_id = %s"
_BEGIN = f"""
    {_UPDATE} invitation_id = %s, turn_key = %s, is_confirmed = FALSE, touched_at = %s
    WHERE id = %s"""
_CONFIRM = f"{_UPDATE} is_confirmed = TRUE, touched_at = %s WHERE id = %s AND turn_key = %s"
_END = f"{_UPDATE} invitation_id = NULL, turn_key = '', is_confirmed = FALSE WHERE turn_key = %s"
_NOTE_TABLET = f"""
    UPDATE {Invitation._meta.db_table} SET tablet_name = %s, interruption = '' WHERE id = %s"""


@transaction.atomic
def send(actor: Actor, invitation: Invitation, tablet: Tablet) -> None:
    """Put the invitation on this tablet, unless another patient is using it."""
    invitations.lock(invitation)
    fresh = Tablet.objects.select_for_update().filter(pk=tablet.pk).first()
    if fresh is None:
        raise Refusal(_("This tablet has been revoked."))
    if fresh.is_in_use and fresh.invitation == invitation:
        return
    if fresh.is_in_use and fresh.invitation and invitations.pending_steps(fresh.invitation):
        raise Refusal(_("Another patient is using %(tablet)s.") % {"tablet": tablet.name})
    _begin(actor, invitation, tablet)


@transaction.atomic
def enter_code(tablet: Tablet, code: str) -> None:
    found = _WITH_CODE.first(tablet.clinic_id, keys.code_hash(code), timezone.now())
    if found is None or not invitations.pending_steps(found):
        raise Refusal(_("That code is not right, or is too old. Check it, or ask at reception."))
    found.clinic = tablet.clinic
    _begin("patient", found, tablet)


def confirm(tablet: Tablet) -> None:
    """Unless the turn has passed to someone else while the date of birth was being checked."""
    plain_sql.execute(_CONFIRM, timezone.now(), tablet.pk, tablet.turn)


def touch(turn: str, at: datetime) -> None:
    """`turn` is blank on a patient's own device, here and in `end`."""
    if turn:
        Tablet.objects.filter(turn_key=turn, touched_at__lt=at).update(touched_at=at)


def end(turn: str) -> None:
    if turn:
        plain_sql.execute(_END, turn)


def note_seen(tablet: Tablet, touched: bool = False) -> None:
    now = timezone.now()
    touch = {"touched_at": (tablet.touched_at, now)} if touched else {}
    presence.note(tablet.pk, seen_at=(tablet.seen_at, now), **touch)


def _begin(actor: Actor, invitation: Invitation, tablet: Tablet) -> None:
    plain_sql.execute(_RELEASE, invitation.pk)
    plain_sql.execute(_BEGIN, invitation.pk, keys.new_token(), timezone.now(), tablet.pk)
    plain_sql.execute(_NOTE_TABLET, tablet.name, invitation.pk)
    audit.record(
        invitation.clinic,
        actor,
        "invitation.to_tablet",
        invitation,
        patient=invitation.patient,
        detail=tablet.name,
    )
