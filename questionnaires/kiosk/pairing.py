"""Adds, pairs, recognises and revokes tablets."""

from functools import cache
from itertools import count

from django.db import IntegrityError, transaction
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from clinic import audit
from clinic.audit import Actor
from clinic.database.selects import Select
from clinic.errors import Refusal
from clinic.hashing import token_hash
from clinic.models import Clinic

from . import invitations, keys, limits
from .models import Tablet

COOKIE = "tablet"


@transaction.atomic
def add_tablet(actor: Actor, clinic: Clinic, name: str) -> str:
    """Returns the pairing code. A name that was never paired simply gets a new one."""
    code = keys.new_pairing_code()
    unpaired = clinic.tablets.select_for_update().filter(name=name, key_hash=None).first()
    tablet = unpaired or Tablet(clinic=clinic, name=name)
    tablet.pairing_hash = keys.code_hash(code)
    tablet.pairing_expires_at = timezone.now() + limits.PAIRING_CODE_LIFE
    try:
        tablet.save()
    except IntegrityError:
        raise Refusal(_("Another tablet already has this name.")) from None
    audit.record(clinic, actor, "tablet.add", tablet)
    return code


@transaction.atomic
def pair(code: str) -> str:
    """Use up a pairing code. Returns the key that the device keeps."""
    waiting = Tablet.objects.select_for_update().filter(pairing_expires_at__gt=timezone.now())
    tablet = waiting.filter(pairing_hash=keys.code_hash(code)).first()
    if tablet is None:
        raise Refusal(_("This code is wrong, used or too old. An admin can make a new one."))
    key = keys.new_token()
    tablet.key_hash, tablet.seen_at = token_hash(key), timezone.now()
    tablet.pairing_hash = tablet.pairing_expires_at = None
    tablet.save()
    audit.record(tablet.clinic, "system", "tablet.pair", tablet)
    return key


def pair_with_demo(demo: Clinic) -> str:
    taken = set(demo.tablets.values_list("name", flat=True))
    name = next(name for number in count(1) if (name := f"Demo tablet {number}") not in taken)
    return pair(add_tablet("system", demo, name))


@transaction.atomic
def revoke(actor: Actor, tablet: Tablet) -> None:
    audit.record(tablet.clinic, actor, "tablet.revoke", tablet, detail=tablet.name)
    if tablet.invitation_id and tablet.is_in_use and tablet.is_confirmed:
        # So that reception sees that this patient needs another tablet.
        invitations.mark_stopped(tablet.invitation_id)
    tablet.delete()


def tablet_of(request: HttpRequest, *related: str) -> Tablet | None:
    if not (key := request.COOKIES.get(COOKIE)):
        return None
    return _by_key(*related).first(token_hash(key))


@cache
def _by_key(*related: str) -> Select[Tablet]:
    return Select(Tablet, *related, where="tablet.key_hash = %s")
