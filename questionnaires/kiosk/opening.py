"""Checks the date of birth, then opens or resumes the invitation's forms."""

from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from clinic import audit
from clinic.database import plain_sql
from clinic.database.selects import Select
from clinic.errors import Refusal
from questionnaires.active_wording import NoWording, wording_for
from questionnaires.models import Administration, Plan, Wording
from questionnaires.results import progress
from questionnaires.results.submitting import new_administration

from . import invitations, limits
from .models import Draft, Invitation, Step

_BEGIN_STEP = f"""
    UPDATE {Step._meta.db_table} SET outlasts_discharge = TRUE, asked_on = %s
    WHERE id = %s AND outcome = ''"""
_LET_IN = f"""
    UPDATE {Invitation._meta.db_table} SET confirmed_at = %s, language = %s, tablet_name = %s,
        wrong_tries = 0, vouched_at = NULL, interruption = ''
    WHERE id = %s"""
_LOCKED_OPEN_FORM = Select(
    Administration, where="plan_id = %s AND state = 'open' ORDER BY id", lock=["administration"]
)


@transaction.atomic
def admit(invitation: Invitation, born: date, language: str, mode: str) -> bool:
    """Whether the date was right. A wrong one is counted, and the last allowed one locks."""
    clinic, patient = invitation.clinic, invitation.patient
    held, steps = _lock(invitation)
    if held.is_locked:
        invitation.is_locked = True
        return False
    if born != patient.date_of_birth:
        held.wrong_tries += 1
        held.is_locked = invitation.is_locked = held.wrong_tries >= limits.BIRTH_DATE_TRIES
        held.tablet_name = held.tablet_name if mode == Administration.Mode.TABLET else ""
        held.save()
        if held.is_locked:
            audit.record(clinic, "patient", "invitation.lock", held, patient=patient)
        return False

    _let_in(held, steps, language, mode)
    return True


@transaction.atomic
def admit_vouched(invitation: Invitation, language: str, mode: str) -> None:
    """Open the forms on staff's word, which can be used once."""
    held, steps = _lock(invitation)
    if not held.is_vouched_for:
        raise Refusal(_("Please ask at reception."))
    _let_in(held, steps, language, mode)


def open_forms(held: Invitation, language: str, mode: str) -> None:
    """Open or resume each form that a locked invitation still asks."""
    _open_steps(held, invitations.pending_steps(held), language, mode)


def _lock(invitation: Invitation) -> tuple[Invitation, list[Step]]:
    held, steps = invitations.lock_with_steps(invitation)
    held.clinic = invitation.clinic
    if held.patient_id == invitation.patient_id:  # unless a merge has just moved it
        held.patient = invitation.patient
    return held, steps


def _open_steps(held: Invitation, steps: list[Step], language: str, mode: str) -> None:
    worded = []
    for step in in_locking_order(steps):
        instrument = step.plan.definition
        try:
            worded.append((step, wording_for(held.clinic, instrument.key, language, instrument)))
        except NoWording:
            # It was withdrawn after the invitation was made. The form stays due, for paper.
            step.delete()
    for step, wording in worded:
        _open(step, wording, mode)


def fits(administration: Administration, plan: Plan) -> bool:
    """Whether an open form still has its plan's scale, and a line for each named activity."""
    is_as_long = len(administration.answers) == len(plan.blank_answers())
    return is_as_long and administration.definition.scale == plan.definition.scale


def in_locking_order(steps: list[Step]) -> list[Step]:
    """The order in which a discharge takes its locks."""
    return sorted(steps, key=lambda step: (step.plan.episode_id, step.plan_id))


def set_aside(administration: Administration) -> None:
    """Close a locked, open form that will not be finished. An empty one leaves no trace."""
    if is_blank(administration):
        administration.delete()
        return
    administration.state = Administration.State.ABANDONED
    administration.save(update_fields=["state", "updated_at"])
    Draft.objects.filter(sitting=administration).delete()
    patient = administration.plan.episode.patient
    audit.record(administration.clinic, "system", "result.abandon", administration, patient=patient)


def is_blank(administration: Administration) -> bool:
    return all(points is None for points in administration.answers)


def _let_in(held: Invitation, steps: list[Step], language: str, mode: str) -> None:
    # Before the forms are opened, so that a new one counts as part of this visit.
    held.confirmed_at = timezone.now()
    _open_steps(held, steps, language, mode)
    tablet_name = "" if mode == Administration.Mode.LINK else held.tablet_name
    plain_sql.execute(_LET_IN, held.confirmed_at, language, tablet_name, held.pk)
    audit.record(held.clinic, "patient", "invitation.open", held, patient=held.patient)


def _open(step: Step, wording: Wording, mode: str) -> None:
    plan = progress.lock(step.plan_id)
    today = plan.clinic.today()
    if not plain_sql.execute(_BEGIN_STEP, today, step.pk):
        return
    if administration := _LOCKED_OPEN_FORM.first(plan.pk):
        administration.plan = plan
    typed: list[str] = []
    if administration and not (fits(administration, plan) and _can_resume(administration, wording)):
        if _is_recent(administration):
            drafts = Draft.objects.filter(sitting=administration)
            typed = drafts.values_list("activities", flat=True).first() or []
        set_aside(administration)
        administration = None
    if administration is None:
        administration = new_administration(plan, wording, mode, today)
        administration.save()
    elif (
        is_blank(administration) and administration.answered_by != Administration.AnsweredBy.PATIENT
    ):
        # Whoever was helping last time may not be here now.
        administration.answered_by = Administration.AnsweredBy.PATIENT
        administration.save(update_fields=["answered_by"])
    # A resumed form keeps the draft that it has.
    draft = Draft(
        sitting=administration, stamps=[0] * len(administration.answers), activities=typed
    )
    Draft.objects.bulk_create([draft], ignore_conflicts=True)


def _can_resume(administration: Administration, wording: Wording) -> bool:
    """A form keeps the wording it was opened in. Only a blank one changes language unasked."""
    is_in_language = administration.language == wording.language
    return _is_recent(administration) and (is_in_language or not is_blank(administration))


def _is_recent(administration: Administration) -> bool:
    return administration.updated_at > timezone.now() - limits.RESUME_WITHIN
