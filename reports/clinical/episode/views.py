from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from clinic import audit
from clinic.access import StaffRequest, requires
from clinic.forms import posted
from clinic.models import Role
from questionnaires import definitions
from questionnaires.active_wording import can_ask
from questionnaires.planning import visits
from questionnaires.planning.actions import set_goal
from questionnaires.results import attention, follow_ups, schedules
from questionnaires.results.history.models import Entry
from questionnaires.results.plan_pages import plan_or_404, whose
from reports.analytics.expected.forecasts import expected_goal
from reports.charts.scores.plan import plan_chart
from reports.clinical.issued.models import IssuedReport
from reports.clinical.similar.band import similar_band

from . import goals
from .events import unexplained_fall
from .forms import GoalForm
from .heat_map import heat_map
from .note import progress_note
from .reasons import foremost, reasons_for
from .summary import Summary, summarise


@requires(Role.THERAPIST)
def episode_page(request: StaffRequest, uid: UUID) -> HttpResponse:
    episodes = request.clinic.episodes.select_related("patient", "therapist__user").annotate(
        has_history=Exists(Entry.objects.filter(episode=OuterRef("pk"))),
        has_issued=Exists(IssuedReport.objects.filter(episode=OuterRef("pk"))),
    )
    episode, today = get_object_or_404(episodes, uid=uid), request.clinic.today()
    summaries = summarise(episode)
    plans = [summary.plan for summary in summaries]
    used = {plan.instrument for plan in plans}
    in_use = definitions.in_use(request.clinic) if episode.is_open else {}
    has_diary = request.clinic.appointments.exists()
    attended = visits.count_attended(episode) if has_diary else 0
    could_lapse = has_diary and episode.is_open
    audit.record(request.clinic, request.member, "episode.view", episode, patient=episode.patient)
    context = {
        "attended": attended,
        "has_lapsed": could_lapse and visits.lapsed(request.clinic).filter(pk=episode.pk).exists(),
        "episode": episode,
        "patient": episode.patient,
        "age": episode.patient.age_on(today),
        "today": today,
        "summaries": summaries,
        "reasons": reasons_for(episode, plans, today),
        "seen": attention.fingerprint(plans, today),
        "note": progress_note(episode, summaries, attended),
        "addable": [each for key, each in in_use.items() if key not in used],
    }
    if summaries:
        chosen = [plan for plan in plans if str(plan.uid) == request.GET.get("plan")]
        context |= _shown(request, summaries[plans.index(foremost(chosen or plans, today))])
    return render(request, "clinical/episode/page.html", context)


@requires(Role.THERAPIST)
def goal(request: StaffRequest, uid: UUID) -> HttpResponse:
    plan = plan_or_404(request, uid)
    if "remove" in request.POST:
        set_goal(request.member, plan, None, None)
        messages.success(request, _("The goal is removed."))
        return redirect(plan)
    summary = next(each for each in summarise(plan.episode) if each.plan == plan)
    form = GoalForm(summary, posted(request), expected_goal(plan), "expected" in request.GET)
    if request.htmx:
        form.is_valid()
        score = form.cleaned_data.get("score") if form.is_bound else None
        warning = "" if score is None else goals.new_goal_warning(summary, score)
        return render(request, "clinical/episode/goal_warning.html", {"warning": warning})
    if form.is_valid():
        set_goal(request.member, plan, **form.cleaned_data)
        messages.success(request, _("The goal is saved."))
        return redirect(plan)
    episode = plan.episode
    audit.record(request.clinic, request.member, "episode.view", episode, patient=episode.patient)
    aim = form.offered
    warning = "" if aim is None or form.is_bound else goals.goal_warning(summary, aim)
    context = {"form": form, "plan": plan, "whose": whose(plan), "warning": warning}
    return render(request, "clinical/episode/goal.html", context)


def _shown(request: StaffRequest, summary: Summary) -> dict[str, Any]:
    plan = summary.plan
    band = similar_band(plan) if "similar" in request.GET else None
    return {
        "summary": summary,
        "plan": plan,
        "instrument": summary.instrument,
        "can_ask": bool(can_ask(request.clinic, [summary.instrument])),
        "is_scheduled": schedules.is_scheduled(plan),
        "is_due_at_visit": schedules.is_due_at_visit(plan),
        "follow_up_on": request.clinic.asks_follow_ups and follow_ups.next_day(plan, summary.today),
        "band": band,
        "chart": plan_chart(
            request.clinic,
            plan,
            summary.charted,
            band.comparison if band else None,
            summary.events,
            with_narrow=True,
        ),
        "unexplained_fall": unexplained_fall(summary) if plan.is_open else "",
        "heat_map": heat_map(summary),
        "suggested_goal": goals.suggestion(summary),
    }
