"""For templates: a tablet's state, and what each patient that a search finds is due."""

from django import template
from django.utils.translation import gettext as _

from clinic.models import Clinic
from patients.models import Appointment, Patient
from questionnaires.kiosk import invitations

from ..board_html import state_of
from ..needs import Need, due_needs

register = template.Library()
register.filter(state_of)


@register.simple_tag
def with_needs(clinic: Clinic, patients: list[Patient]) -> list[tuple[Patient, Need | None, bool]]:
    """Each patient, what they are due or None, and whether the diary has them as arrived today."""
    ids, today = [patient.pk for patient in patients], clinic.today()
    needs = due_needs(clinic, ids, today)
    came = clinic.appointments.on(clinic, today).filter(status=Appointment.Status.ARRIVED)
    arrived = set(came.filter(patient__in=ids).values_list("patient", flat=True))
    here = Need(_("Checked in"), "busy")
    needs |= dict.fromkeys(invitations.being_seen(clinic, ids), here)
    return [(patient, needs.get(patient.pk), patient.pk in arrived) for patient in patients]
