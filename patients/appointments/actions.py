"""What staff do to one appointment."""

from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from clinic import audit
from clinic.audit import Actor
from clinic.database.selects import Select
from clinic.errors import Refusal
from clinic.models import Membership
from patients.models import Appointment, Patient
from patients.signals import appointments_changed

from .models import start_of
from .storing import lock_diary

Status = Appointment.Status
_NOT_CANCELLED = Select(
    Appointment,
    where="patient_id = %s AND starts_at >= %s AND starts_at < %s AND status <> 'cancelled'",
)


@transaction.atomic
def save_appointment(actor: Actor, appointment: Appointment) -> Appointment:
    """Add one by hand, or move one that was."""
    patient, clinic = appointment.patient, appointment.clinic
    assert patient
    if patient.is_deceased:
        raise Refusal(_("This patient is marked as deceased, so no appointment can be added."))
    lock_diary(clinic)
    others = patient.appointments.standing().exclude(pk=appointment.pk)
    if others.filter(starts_at=appointment.starts_at).exists():
        raise Refusal(_("This patient already has an appointment at this time."))
    earlier = clinic.appointments.filter(pk=appointment.pk).first()
    days = {
        each.starts_at.astimezone(clinic.zone).date()
        for each in (earlier or appointment, appointment)
    }
    if len(days) > 1:
        appointment.status, appointment.marked_at = Status.BOOKED, None
    appointment.save()
    _record(actor, "appointment.edit" if earlier else "appointment.add", appointment)
    return appointment


@transaction.atomic
def mark(actor: Actor, appointment: Appointment, status: str) -> None:
    """Set the status here. The booking system is not told."""
    clinic = appointment.clinic
    is_ahead = appointment.starts_at.astimezone(clinic.zone).date() > clinic.today()
    if is_ahead and status in (Status.ARRIVED, Status.DID_NOT_ATTEND):
        raise Refusal(_("This appointment is on a later day."))
    appointment.status = status
    appointment.marked_at = None if status == Status.BOOKED else timezone.now()
    same = Appointment.objects.filter(pk=appointment.pk)
    if same.update(status=status, marked_at=appointment.marked_at):
        _record(actor, "appointment.mark", appointment, detail=status)


def mark_arrived(actor: Actor, patient: Patient, uid: UUID | None = None) -> Appointment | None:
    """Mark the patient's appointment today, if any. Of two, `uid` or else the nearer to now."""
    clinic, now = patient.clinic, timezone.now()
    day = clinic.today()
    today = _NOT_CANCELLED.all(
        patient.pk, start_of(clinic, day), start_of(clinic, day + timedelta(days=1))
    )
    for appointment in today:
        appointment.clinic, appointment.patient = clinic, patient
    nearest = min(
        today, key=lambda each: (each.uid != uid, abs(each.starts_at - now)), default=None
    )
    if nearest and nearest.status != Status.ARRIVED:
        mark(actor, nearest, Status.ARRIVED)
    return nearest


@transaction.atomic
def name_practitioner(actor: Actor, appointment: Appointment, therapist: Membership) -> None:
    """Say who the diary's name for this appointment's practitioner is, now and in later imports."""
    clinic = appointment.clinic
    if appointment.practitioner:
        theirs = clinic.appointments.filter(practitioner=appointment.practitioner)
    else:
        theirs = clinic.appointments.filter(pk=appointment.pk)
    theirs.update(therapist=therapist)
    audit.record(clinic, actor, "appointment.name_practitioner", therapist)


def _record(actor: Actor, action: str, appointment: Appointment, detail: str = "") -> None:
    clinic, patient = appointment.clinic, appointment.patient
    if patient:
        appointments_changed.send(Appointment, clinic=clinic, patient_ids={patient.pk})
    audit.record(clinic, actor, action, appointment, patient=patient, detail=detail)
