"""The pages between a patient's way in and their thank-you, the same on any device."""

import math
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.translation import gettext as _

from clinic.database.selects import Select
from clinic.errors import Refusal
from clinic.forms import posted
from questionnaires.active_wording import languages_of
from questionnaires.instruments import Instrument
from questionnaires.kiosk import answering, form_tickets, languages, limits, opening
from questionnaires.kiosk.form_page import form_context
from questionnaires.kiosk.form_tickets import Ticket
from questionnaires.kiosk.forms import ActivitiesForm, BirthDateForm
from questionnaires.kiosk.models import Draft, Invitation, Step, Tablet
from questionnaires.models import Administration

_OPEN_DRAFTS = Select(
    Draft,
    "sitting__wording",
    only=(
        *("stamps", "activities", "sitting__uid", "sitting__answers", "sitting__answered_by"),
        *("sitting__clinic", "sitting__instrument", "sitting__instrument_version"),
        *(f"sitting__wording__{name}" for name in ("instrument", "language", "source", "content")),
    ),
    where="sitting.plan_id = %s AND sitting.state = 'open'",
)


class Admitted(HttpResponseRedirect):
    """The date of birth was right. The caller remembers that for this device."""


@dataclass(frozen=True)
class Visit:
    request: HttpRequest
    invitation: Invitation
    steps: list[Step]
    tablet: Tablet | None = None

    @property
    def pending(self) -> list[Step]:
        return [step for step in self.steps if step.is_pending]

    def respond(self, is_confirmed: bool) -> HttpResponse:
        if is_confirmed and self.invitation.confirmed_at and "dob_year" not in self.request.POST:
            step = self.pending[0]
            for draft in _OPEN_DRAFTS.all(step.plan_id):
                if opening.fits(draft.sitting, step.plan):
                    return self._form(step, draft)
        return self._birth_date()

    def _birth_date(self) -> HttpResponse:
        request, invitation = self.request, self.invitation
        offered = languages.of_forms(invitation.clinic, [s.plan.definition for s in self.pending])
        # With `why`, the address names the language of whoever had the device last.
        asked = "" if "why" in request.GET else request.GET.get("language", "")
        language = request.POST.get("language") or asked
        language = language if language in offered else invitation.language
        languages.speak(language)
        context: dict[str, Any] = {"languages": offered, "chosen": language}
        if not self.tablet:
            context["why"] = request.GET.get("why", "")
        mode = Administration.Mode.TABLET if self.tablet else Administration.Mode.LINK
        form = BirthDateForm(posted(request), invitation.clinic.date_order)
        try:
            if "vouched" in request.POST:
                opening.admit_vouched(invitation, language, mode)
                return Admitted(request.path)
            if form.is_valid():
                if opening.admit(invitation, form.cleaned_data["born"], language, mode):
                    return Admitted(request.path)
                problem = _("That date does not match our records. Check it and try again.")
                form.add_error(None, problem)
        except Refusal:
            return HttpResponseRedirect(request.path)
        if invitation.is_vouched_for:
            return self._render("kiosk/vouched.html", context)
        template = "kiosk/locked.html" if invitation.is_locked else "kiosk/birth_date.html"
        return self._render(template, context | {"form": form})

    def _form(self, step: Step, draft: Draft) -> HttpResponse:
        languages.speak(self.invitation.language)
        administration, plan = draft.sitting, step.plan
        ticket = Ticket(
            administration.uid.hex,
            self.invitation.uid.hex,
            plan.pk,
            form_tickets.stamp_now(),
            self.invitation.language,
            *((self.tablet.uid.hex, self.tablet.turn) if self.tablet else ()),
        )
        context: dict[str, Any] = {"ticket": ticket, **self._place_in_visit(step)}
        assert administration.wording
        offered = languages_of(self.invitation.clinic, plan.instrument, plan.definition)
        context["form_languages"] = languages.own_names(offered)
        if plan.definition.patient_names_items and not plan.activities:
            context["language"] = administration.wording.language
            return self._activities(ticket, plan.definition, draft.activities, context)
        if self.request.method == "POST":
            return HttpResponseRedirect(self.request.path)
        checking = "check" in self.request.GET
        context |= form_context(
            administration.wording,
            administration.answers,
            plan.activities,
            checking,
            administration.definition,
        )
        context |= {
            "stamps": ",".join(map(str, draft.stamps)),
            "answered_by": administration.answered_by,
            "may_rename": step.named_activities,
        }
        return self._render("kiosk/form.html", context)

    def _place_in_visit(self, step: Step) -> dict[str, Any]:
        """Whose form this is, what it is about, and how it stands to the visit's others."""
        patient, plan = self.invitation.patient, step.plan
        asked = [other for other in self.steps if other.outcome or other.is_pending]
        earlier = asked[: asked.index(step)]
        items = sum(len(other.plan.blank_answers()) for other in self.pending)
        return {
            "given_name": patient.given_name or patient.family_name,
            "problem": plan.episode.title if plan.episode.region else "",
            "position": len(earlier) + 1,
            "forms": len(asked),
            "is_last": len(self.pending) == 1,
            "is_repeat": any(other.plan.instrument == plan.instrument for other in earlier),
            "minutes": math.ceil((items * limits.TIME_PER_ITEM).total_seconds() / 60),
        }

    def _activities(
        self, ticket: Ticket, instrument: Instrument, typed: list[str], context: dict[str, Any]
    ) -> HttpResponse:
        is_for_this = self.request.POST.get("naming") == ticket.administration
        data = self.request.POST if is_for_this else None
        form = ActivitiesForm(data, len(instrument.items), instrument.fewest_items, typed)
        if form.is_valid():
            answering.name_activities(ticket, form.activities)
            return HttpResponseRedirect(self.request.path)
        return self._render("kiosk/activities.html", context | {"form": form})

    def _render(self, template: str, context: dict[str, Any]) -> HttpResponse:
        frame = {"clinic": self.invitation.clinic, "tablet": self.tablet, "limits": limits}
        return render(self.request, template, context | frame)
