from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from clinic import audit
from clinic.access import StaffRequest, requires
from clinic.models import Role
from reports.analytics.outcomes.dashboard import dashboard
from reports.analytics.outcomes.episodes import PER_PAGE, TITLES, plans_behind
from reports.analytics.outcomes.filters import BREAKDOWNS, Filters
from reports.analytics.outcomes.groups import break_down
from reports.analytics.outcomes.kept import recent_dashboard
from reports.pdf.render import pdf_response, render_pdf


@requires(Role.THERAPIST)
def outcomes(request: StaffRequest) -> HttpResponse:
    filters = Filters(request.clinic, request.GET.dict())
    if not filters.is_valid():
        return _refused(request, filters)
    context = recent_dashboard(filters)
    audit.record(request.clinic, request.member, "outcomes.view", detail=filters.definition.key)
    list_url = f"{reverse('outcomes_episodes')}?{filters.as_query()}"
    context |= {"filters": filters, "choices": BREAKDOWNS, "list_url": list_url}
    return render(request, "analytics/outcomes/page.html", context)


@requires(Role.THERAPIST)
def episodes(request: StaffRequest) -> HttpResponse:
    filters, count = (
        Filters(request.clinic, request.GET.dict()),
        request.GET.get("show", "episodes"),
    )
    if not filters.is_valid() or count not in TITLES:
        return _refused(request, filters) if filters.errors else redirect("outcomes")
    group, condition = None, Q()
    if key := request.GET.get("group"):
        groups = break_down(filters, filters.cleaned_data["by"]).groups
        group = next((each for each in groups if each.key == key), None)
        condition = group.condition if group else Q(pk__in=[])
    pages = Paginator(plans_behind(filters, count, condition), PER_PAGE)
    audit.record(request.clinic, request.member, "episodes.list", detail=f"outcomes: {count}")
    page = pages.get_page(request.GET.get("page"))
    context = {"filters": filters, "title": TITLES[count], "group": group, "page": page}
    return render(request, "analytics/outcomes/episodes.html", context)


@requires(Role.THERAPIST)
def outcomes_pdf(request: StaffRequest) -> HttpResponse:
    clinic = request.clinic
    filters = Filters(clinic, request.GET.dict())
    if not filters.is_valid():
        return _refused(request, filters)
    context = dashboard(filters, BREAKDOWNS) | {"filters": filters, "clinic": clinic}
    pdf = render_pdf("analytics/outcomes/pdf.html", context)
    audit.record(clinic, request.member, "outcomes.pdf", detail=filters.definition.key)
    return pdf_response(pdf, f"outcomes-{filters.definition.key}-{clinic.today()}.pdf")


def _refused(request: StaffRequest, filters: Filters) -> HttpResponse:
    return render(request, "analytics/outcomes/page.html", {"filters": filters}, status=400)
