"""What reception needs in order to hand a patient their forms.

The server keeps only hashes of the code and link, so they reach the hand-over page in a cookie of
the browser that asked for them.
"""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from clinic.database.selects import Select
from clinic.hashing import token_hash
from clinic.languages import language_name
from patients.models import Patient
from questionnaires.active_wording import languages_of
from questionnaires.kiosk import addresses, keys, limits, steps
from questionnaires.kiosk.invitations import WaysIn
from questionnaires.kiosk.models import Invitation
from questionnaires.models import Plan
from questionnaires.results.schedules import in_asking_order

from .board import Row

_COOKIE = "ways_in"
_ACTIVE = Select(
    Plan, "episode", where="episode.patient_id = %s AND plan.is_open AND plan.is_active"
)


def askable(patient: Patient) -> list[Plan]:
    return steps.askable(patient.clinic, active_plans(patient))


def active_plans(patient: Patient) -> list[Plan]:
    return [plan for plan in in_asking_order(_ACTIVE.all(patient.pk)) if plan.definition.items]


def on_tablet_and_on_paper(patient: Patient, plans: list[Plan]) -> tuple[list[Plan], list[Plan]]:
    """A form is on paper until the clinic loads its wording."""
    worded = steps.askable(patient.clinic, plans)
    return worded, [plan for plan in plans if plan not in worded]


def redirect_to(invitation: Invitation, ways_in: WaysIn | None, to: str = "") -> HttpResponse:
    """To the hand-over page, unless `to` names another."""
    own = reverse("hand_over", args=[invitation.uid])
    response = redirect(to or own)
    if ways_in:
        response.set_cookie(
            _COOKIE,
            f"{ways_in.code}.{ways_in.token}",
            limits.CHECK_IN_CODE_LIFE,
            path=own,
            secure=settings.USES_TLS,
            httponly=True,
            samesite="Strict",
        )
    return response


def details(request: HttpRequest, row: Row) -> dict[str, Any]:
    invitation = row.invitation
    patient, asked = invitation.patient, [step.plan for step in row.steps]
    return {
        "row": row,
        "patient": patient,
        "language": language_name(patient.language),
        "lacking": _lacking(row),
        "printable": [(step.plan, row.name_of(step)) for step in row.steps],
        "others": [plan for plan in askable(patient) if plan not in asked],
        **ways_in_of(request, invitation),
    }


def needs_a_word(row: Row) -> bool:
    """Whether the hand-over page would warn of something, so that it should not be skipped."""
    return bool(row.same_birthday or row.invitation.is_locked or _lacking(row))


def _lacking(row: Row) -> list[tuple[str, str]]:
    """The forms that have no wording in the patient's language, and the language of each."""
    patient, found = row.invitation.patient, {}
    for step in row.steps:
        instrument = step.plan.definition
        if patient.language in instrument.languages:
            continue
        languages = languages_of(patient.clinic, instrument.key, instrument)
        if languages and patient.language not in languages:
            found[instrument.short_name] = language_name(
                "en" if "en" in languages else languages[0]
            )
    return list(found.items())


def ways_in_of(request: HttpRequest, invitation: Invitation) -> dict[str, Any]:
    code, _dot, token = request.COOKIES.get(_COOKIE, "").partition(".")
    is_fresh = invitation.code_expires_at and invitation.code_expires_at > timezone.now()
    if not is_fresh or token_hash(token) != invitation.token_hash:
        return {}
    return {"code": keys.in_halves(code), "address": addresses.of_link(token)}
