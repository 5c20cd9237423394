"""Each area keeps its own URLs, under their full paths."""

from django.urls import include, path

AREAS = [
    # They are tried in order, so the busiest come first.
    "questionnaires.kiosk",
    "questionnaires.reception",
    "clinic.accounts",
    "clinic.clinics",
    "clinic.jobs",
    "clinic.system",
    "patients",
    "patients.housekeeping",
    "questionnaires.imports",
    "questionnaires.library",
    "questionnaires.library.builder",
    "questionnaires.planning",
    "questionnaires.reception.intake",
    "questionnaires.reminders",
    "questionnaires.results.entry",
    "questionnaires.wordings",
    "reports.analytics.expected",
    "reports.analytics.measurement",
    "reports.analytics.outcomes",
    "reports.analytics.summary",
    "reports.clinical.caseload",
    "reports.clinical.day",
    "reports.clinical.episode",
    "reports.clinical.issued",
    "reports.clinical.pdf",
    "reports.demo",
    "reports.exports",
    "reports.fhir",
    "reports.manage",
    "reports.manage.audit_log",
    "reports.manage.home",
]

urlpatterns = [path("", include(f"{area}.urls")) for area in AREAS]
handler500 = "clinic.system.faults.server_error"
