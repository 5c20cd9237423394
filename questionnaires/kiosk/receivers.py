"""Keeps invitations and tablets true to what happens elsewhere."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext as _

from clinic.database import plain_sql
from questionnaires.models import Administration
from questionnaires.signals import administration_submitted

from . import opening, pairing
from .models import Step

_ON_A_SCREEN = (Administration.Mode.TABLET, Administration.Mode.LINK)
_MEET_STEPS = f"""
    UPDATE {Step._meta.db_table} SET outcome = 'done', finished_at = %s
    WHERE plan_id = %s AND outcome = '' AND asked_on <= %s"""


@receiver(administration_submitted)
def stop_asking(administration: Administration, **_signal: Any) -> None:
    """A result meets every request made by its day, whether it came on a screen or on paper."""
    plan, day = administration.plan, administration.date
    if administration.mode not in _ON_A_SCREEN:
        overtaken = plan.administrations.filter(state=Administration.State.OPEN, date__lte=day)
        for other in overtaken.exclude(pk=administration.pk).select_for_update():
            opening.set_aside(other)
    plain_sql.execute(_MEET_STEPS, administration.completed_at, plan.pk, day)


@receiver(user_logged_in)
def unpair_on_sign_in(request: HttpRequest, **_signal: Any) -> None:
    """A browser is a tablet or holds a staff sign-in, never both."""
    tablet = pairing.tablet_of(request, "clinic")
    if tablet and not tablet.clinic.is_demo:
        warning = _("Signing in has unpaired %(tablet)s. Pair it again before patients use it.")
        messages.warning(request, warning % {"tablet": tablet.name}, fail_silently=True)
        pairing.revoke("system", tablet)
