"""Reception's pages: check-in and hand-over."""

from contextlib import suppress
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from clinic.access import StaffRequest, requires
from clinic.database.selects import Select
from clinic.errors import Refusal
from clinic.forms import refusals_as_messages
from clinic.models import Role
from patients.appointments.actions import mark_arrived
from patients.models import Appointment, Patient
from questionnaires.kiosk import invitations, turns
from questionnaires.kiosk.models import Invitation, Tablet
from questionnaires.results import schedules

from . import hand_over
from .board import board_of

_PATIENT = Select(Patient, where="clinic_id = %s AND uid = %s")
_INVITATION = Select(
    Invitation, "patient", where="invitation.clinic_id = %s AND invitation.uid = %s"
)


@requires(Role.RECEPTION)
@require_POST
def check_in(request: StaffRequest, uid: UUID) -> HttpResponse:
    patient = _PATIENT.get_or_404(request.clinic.pk, uid)
    patient.clinic = request.clinic
    return check_in_and_hand_over(request, patient)


def check_in_and_hand_over(request: StaffRequest, patient: Patient) -> HttpResponse:
    """Asks what is due, with any plans that the request names."""
    try:
        invitations.require_living(patient)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(patient)
    named = request.POST.getlist("plan")
    due = schedules.due_plans(patient, request.clinic.today())
    plans, on_paper = hand_over.on_tablet_and_on_paper(patient, due)
    if named:
        plans += [p for p in hand_over.askable(patient) if str(p.uid) in named and p not in plans]
    # The day's list sends this, to have it all done in one click.
    at_once = "at_once" in request.POST
    _mark_arrived(request, patient)
    if on_paper:
        names = ", ".join(dict.fromkeys(plan.definition.short_name for plan in on_paper))
        advice = _("Give %(patient)s the clinic's paper copy of: %(names)s. A therapist enters it.")
        messages.warning(request, advice % {"patient": patient.name, "names": names})
    if not plans and on_paper:
        return redirect("waiting_room")
    if not plans and at_once and not patient.episodes.filter(discharged_on=None).exists():
        advice = _("%s has arrived, and has no open episode. Open one to ask their first forms.")
        messages.info(request, advice % patient.name)
        return redirect("episode_open", patient.uid)
    if not plans and at_once:
        messages.success(request, _("%s has arrived. No form is needed.") % patient.name)
        return redirect("waiting_room")
    if not plans:
        return redirect("nothing_due", patient.uid)
    invitation, ways_in = invitations.check_in(request.member, patient, plans)
    is_sent = at_once and _send_to_a_free_tablet(request, invitation)
    return hand_over.redirect_to(invitation, ways_in, "waiting_room" if is_sent else "")


def _mark_arrived(request: StaffRequest, patient: Patient) -> None:
    """The appointment whose button was pressed, or else today's, if the patient has one."""
    try:
        pressed = UUID(request.POST.get("at_once", ""))
    except ValueError:
        pressed = None
    mark_arrived(request.member, patient, pressed)


def _send_to_a_free_tablet(request: StaffRequest, invitation: Invitation) -> bool:
    """False where the hand-over page has something to say, or there is no tablet to send to."""
    board = board_of(request.clinic, only=invitation)
    if not board.waiting or hand_over.needs_a_word(board.waiting[0]):
        return False
    # After a double click, the forms stay on the tablet that has them.
    held = board.waiting[0].tablet
    for tablet in [held] if held else board.ready_tablets:
        with suppress(Refusal):  # Another desk took it first.
            _send_to(request, invitation, tablet)
            return True
    return False


@requires(Role.RECEPTION)
def nothing_due(request: StaffRequest, uid: UUID) -> HttpResponse:
    patient = get_object_or_404(request.clinic.patients, uid=uid)
    plans, on_paper = hand_over.on_tablet_and_on_paper(patient, hand_over.active_plans(patient))
    context = {"patient": patient, "plans": plans, "on_paper": on_paper}
    return render(request, "reception/nothing_due.html", context)


@requires(Role.RECEPTION)
def hand_over_page(request: StaffRequest, uid: UUID) -> HttpResponse:
    invitation = _INVITATION.get_or_404(request.clinic.pk, uid)
    invitation.clinic = request.clinic
    if request.method == "POST":
        return _act(request, invitation)
    board = board_of(request.clinic, only=invitation)
    if not board.waiting:
        return redirect("waiting_room")
    context = hand_over.details(request, board.waiting[0]) | {"board": board}
    return render(request, "reception/hand_over.html", context)


def _act(request: StaffRequest, invitation: Invitation) -> HttpResponse:
    """One of the buttons beside a waiting patient."""
    data = request.POST
    with refusals_as_messages(request):
        if "renew" in data:
            return hand_over.redirect_to(invitation, invitations.renew(request.member, invitation))
        if "release" in data:
            invitations.release(request.member, invitation)
            messages.success(request, _("Released. The patient can try their date of birth again."))
        elif "vouch" in data:
            invitations.vouch(request.member, invitation)
            messages.success(request, _("They can now begin without their date of birth."))
            return redirect("hand_over", invitation.uid)
        elif "cancel" in data:
            return _cancel(request, invitation, data["cancel"])
        elif "tablet" in data:
            _send(request, invitation, data["tablet"])
    return redirect("waiting_room")


def _cancel(request: StaffRequest, invitation: Invitation, choice: object) -> HttpResponse:
    """Once someone has opened the forms, it first asks what to do with the answers."""
    if invitation.confirmed_at and choice not in ("discard", "keep"):
        return render(request, "reception/cancel.html", {"invitation": invitation})
    invitations.cancel(request.member, invitation, discard=choice == "discard")
    outcomes: dict[object, str] = {
        "discard": _("Cancelled. The answers are discarded."),
        "keep": _("Cancelled. The answers so far are kept."),
    }
    messages.success(request, outcomes.get(choice, _("Cancelled.")))
    today = invitation.patient.appointments.on(request.clinic, request.clinic.today())
    if today.filter(status=Appointment.Status.ARRIVED).exists():
        advice = _("%s is still marked as arrived. If they are not here, choose their time below.")
        messages.info(request, advice % invitation.patient.name)
    return redirect("waiting_room")


def _send(request: StaffRequest, invitation: Invitation, chosen: object) -> None:
    tablet = next((t for t in request.clinic.tablets.paired() if str(t.uid) == chosen), None)
    if tablet is None:
        raise Refusal(_("This tablet has been revoked."))
    _send_to(request, invitation, tablet)


def _send_to(request: StaffRequest, invitation: Invitation, tablet: Tablet) -> None:
    turns.send(request.member, invitation, tablet)
    names = {"tablet": tablet.name, "patient": invitation.patient.name}
    messages.success(request, _("Sent. Hand %(tablet)s to %(patient)s.") % names)
    if request.clinic.is_demo:
        born = date_format(invitation.patient.date_of_birth, "j F Y")
        messages.info(
            request, _("To answer as this invented patient, give %s as your date of birth.") % born
        )
