"""Makes, finds and withdraws invitations."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from clinic import audit
from clinic.audit import Actor
from clinic.database import plain_sql
from clinic.database.selects import Select
from clinic.errors import Refusal
from clinic.hashing import token_hash
from clinic.models import Clinic
from patients.models import Patient
from questionnaires.models import Plan

from . import addresses, discarding, keys, limits
from .models import STEP_FIELDS, Invitation, Step, Tablet
from .steps import add_steps

_STEPS = Select(
    Step,
    "plan__episode__patient",
    only=STEP_FIELDS,
    where="step.invitation_id = %s ORDER BY step.id",
)
_LOCKED = Select(Invitation, where="id = %s", lock=["invitation"])
_LOCKED_CHECK_INS = Select(
    Invitation, where="patient_id = %s AND is_check_in AND expires_at > %s", lock=["invitation"]
)
_LOCKED_PATIENT = Select(Patient, only=["id"], where="id = %s", lock=["patient"])
_UNMET = (
    Step.objects.filter(outcome="").select_related("invitation").with_plans("invitation__patient")
)
_ANY_UNMET = f"""
    SELECT 1 FROM {Step._meta.db_table} step JOIN {Invitation._meta.db_table} invitation
    ON invitation.id = step.invitation_id WHERE invitation.uid = %s AND step.outcome = ''"""


@dataclass(frozen=True)
class WaysIn:
    """A check-in's code and link token. Only their hashes are stored."""

    code: str
    token: str


@transaction.atomic
def personal_link(
    actor: Actor,
    patient: Patient,
    plans: Sequence[Plan],
    *,
    life: timedelta = limits.LINK_LIFE,
) -> str:
    """The address at which the patient answers these forms."""
    require_living(patient)
    token = keys.new_token()
    invitation = _new(patient)
    invitation.token_hash, invitation.expires_at = token_hash(token), timezone.now() + life
    invitation.save()
    add_steps(invitation, plans)
    audit.record(patient.clinic, actor, "invitation.link", invitation, patient=patient)
    return addresses.of_link(token).url


@transaction.atomic
def check_in(
    actor: Actor, patient: Patient, plans: Sequence[Plan]
) -> tuple[Invitation, WaysIn | None]:
    """Put the patient in the waiting room, or add forms to a check-in that is under way.

    Once they have begun, their code and link are left as they are.
    """
    require_living(patient)
    _LOCKED_PATIENT.all(patient.pk)
    invitation = _under_way(patient) or _new(patient)
    invitation.is_check_in, invitation.expires_at = True, timezone.now() + limits.CHECK_IN_LIFE
    if invitation.pk:
        invitation.save()
        # A form that they have done is asked afresh: as a retest, or because it had no score.
        invitation.steps.filter(plan__in=plans, outcome=Step.Outcome.DONE).delete()
    ways_in = None if invitation.confirmed_at else _issue(invitation)
    add_steps(invitation, plans)
    audit.record(patient.clinic, actor, "invitation.check_in", invitation, patient=patient)
    return invitation, ways_in


@transaction.atomic
def renew(actor: Actor, invitation: Invitation) -> WaysIn:
    """A new code and link, in place of the old."""
    ways_in = _issue(lock(invitation))
    _record(actor, "invitation.renew", invitation)
    return ways_in


@transaction.atomic
def release(actor: Actor, invitation: Invitation) -> None:
    Invitation.objects.filter(pk=invitation.pk).update(wrong_tries=0, is_locked=False)
    _reload_tablet(invitation)
    _record(actor, "invitation.release", invitation)


@transaction.atomic
def vouch(actor: Actor, invitation: Invitation) -> None:
    """Let the patient in once without their date of birth. It also releases a lock."""
    held = lock(invitation)
    held.vouched_at, held.wrong_tries, held.is_locked = timezone.now(), 0, False
    held.save()
    _reload_tablet(held)
    _record(actor, "invitation.vouch", invitation)


def mark_stopped(invitation_id: int) -> bool:
    """False if it was interrupted already, and then the first reason stands."""
    under_way = Invitation.objects.filter(pk=invitation_id, interruption="")
    return bool(under_way.update(interruption=Invitation.Interruption.STOPPED))


@transaction.atomic
def note_stopped(invitation: Invitation) -> None:
    """The patient chose "Stop for now"."""
    if mark_stopped(invitation.pk):
        _record("patient", "invitation.stop", invitation)


@transaction.atomic
def cancel(actor: Actor, invitation: Invitation, discard: bool = False) -> None:
    """Unless the answers so far are discarded, a later invitation resumes them."""
    standing = Invitation.objects.filter(pk=invitation.pk, is_cancelled=False)
    # Answers are accepted if they were given before this moment, however late they arrive.
    ends_at = invitation.created_at if discard else timezone.now()
    if standing.update(is_cancelled=True, expires_at=ends_at) and discard:
        discarding.discard_visit(actor, invitation)
    Tablet.objects.filter(invitation=invitation).update(invitation=None)
    _record(actor, "invitation.cancel", invitation)


def require_living(patient: Patient) -> None:
    if patient.is_deceased:
        raise Refusal(_("This patient is recorded as having died, so no form can be asked."))


def lock(invitation: Invitation) -> Invitation:
    """A fresh copy, held until the transaction ends. Refuses one that has nothing left to ask."""
    return lock_with_steps(invitation)[0]


def lock_with_steps(invitation: Invitation) -> tuple[Invitation, list[Step]]:
    """`lock`, and the pending steps that it had to read."""
    for fresh in _LOCKED.all(invitation.pk):
        if steps := pending_steps(fresh):
            return fresh, steps
    raise Refusal(_("These forms are finished or no longer needed."))


def steps_of(invitation: Invitation) -> list[Step]:
    steps = _STEPS.all(invitation.pk) if invitation.is_current else []
    for step in steps:
        step.invitation = invitation
    return steps


def pending_steps(invitation: Invitation) -> list[Step]:
    """The forms still to be answered. With none, the invitation's link and code are dead."""
    return [step for step in steps_of(invitation) if step.is_pending]


def has_more(uid: str) -> bool:
    """Whether the invitation with this uid has a form left."""
    # Most visits end with no step unmet, which is far quicker to ask than which are pending.
    if not plain_sql.first_row(_ANY_UNMET, uid):
        return False
    return any(step.is_pending for step in _UNMET.filter(invitation__uid=uid))


def being_seen(clinic: Clinic, among: Sequence[int] | None = None) -> set[int]:
    """The keys of the patients who are checked in and still have a form to answer."""
    steps = _UNMET.filter(
        invitation__clinic=clinic,
        invitation__is_check_in=True,
        invitation__is_cancelled=False,
        invitation__expires_at__gt=timezone.now(),
    )
    if among is not None:
        steps = steps.filter(invitation__patient__in=among)
    return {step.invitation.patient_id for step in steps if step.is_pending}


def _new(patient: Patient) -> Invitation:
    return Invitation(clinic=patient.clinic, patient=patient, language=patient.language)


def _under_way(patient: Patient) -> Invitation | None:
    invitation = next(
        filter(pending_steps, _LOCKED_CHECK_INS.all(patient.pk, timezone.now())), None
    )
    if invitation:
        invitation.patient = patient
    return invitation


def _issue(invitation: Invitation) -> WaysIn:
    while True:
        ways_in = WaysIn(keys.new_check_in_code(), keys.new_token())
        invitation.code_hash = keys.code_hash(ways_in.code)
        invitation.code_expires_at = timezone.now() + limits.CHECK_IN_CODE_LIFE
        invitation.token_hash = token_hash(ways_in.token)
        try:
            with transaction.atomic():
                invitation.save()
        except IntegrityError:
            same = Invitation.objects.filter(
                clinic=invitation.clinic_id, code_hash=invitation.code_hash
            )
            if not same.exists():
                raise
        else:
            return ways_in


def _reload_tablet(invitation: Invitation) -> None:
    """A new key makes a tablet that is asking for the date of birth load its page again."""
    asking = Tablet.objects.filter(invitation=invitation, is_confirmed=False)
    asking.update(turn_key=keys.new_token(), touched_at=timezone.now())


def _record(actor: Actor, action: str, invitation: Invitation) -> None:
    audit.record(invitation.clinic, actor, action, invitation, patient=invitation.patient)
