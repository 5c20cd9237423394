"""The one table of released names that have moved. Our own code uses only the new ones."""

# Released path: today's. A package's entry covers all that is inside it.
MODULES = {
    "clinic.cli": "clinic.console.cli",
    "clinic.command_files": "clinic.console.command_files",
    "clinic.commands": "clinic.console.base",
    "clinic.data_folder": "clinic.database.data_folder",
    "clinic.guards": "clinic.database.triggers",
    "clinic.locks": "clinic.database.locks",
    "clinic.logs": "clinic.serving.logs",
    "clinic.outages": "clinic.database.outages",
    "clinic.prepared": "clinic.compatibility.prepared",
    "clinic.store": "clinic.database.preparing",
    "questionnaires.attention": "questionnaires.results.attention",
    "questionnaires.entry": "questionnaires.results.entry",
    "questionnaires.imports.columns": "questionnaires.imports.layout",
    "questionnaires.intake": "questionnaires.reception.intake",
    "questionnaires.kiosk.admission": "questionnaires.kiosk.opening",
    "questionnaires.kiosk.board": "questionnaires.reception.board",
    "questionnaires.kiosk.deliveries": "questionnaires.kiosk.parse_post",
    "questionnaires.kiosk.hand_over": "questionnaires.reception.hand_over",
    "questionnaires.kiosk.plain_sql": "clinic.database.plain_sql",
    "questionnaires.kiosk.tickets": "questionnaires.kiosk.form_tickets",
    "questionnaires.kiosk.views.desk": "questionnaires.reception.desk",
    "questionnaires.kiosk.views.devices": "questionnaires.reception.tablet_views",
    "questionnaires.planning.discharge_views": "questionnaires.reception.discharge_views",
    "questionnaires.planning.pages": "questionnaires.results.plan_pages",
    "questionnaires.plans": "questionnaires.planning.new_plans",
    "questionnaires.progress": "questionnaires.results.progress",
    "questionnaires.receivers": "questionnaires.results.receivers",
    "questionnaires.reminders.courier": "questionnaires.reminders.send_email",
    "questionnaires.schedules": "questionnaires.results.schedules",
    "questionnaires.sittings": "questionnaires.results.submitting",
    "questionnaires.wordings.guide": "questionnaires.library.guide",
    "questionnaires.wordings.reading.furniture": "questionnaires.wordings.reading.boilerplate",
    "reports.audit_log": "reports.manage.audit_log",
    "reports.caseload": "reports.clinical.caseload",
    "reports.chart": "reports.charts.scores",
    "reports.chart.shapes": "reports.charts.shapes",
    "reports.episode": "reports.clinical.episode",
    "reports.exports.disguise": "reports.exports.deidentify",
    "reports.exports.formats.fhir": "reports.fhir.bundle",
    "reports.exports.loading": "reports.exports.batches",
    "reports.exports.patient_file": "reports.manage.patient_file",
    "reports.exports.reading": "reports.exports.fetch_rows",
    "reports.exports.stored": "reports.exports.export_jobs",
    "reports.home": "reports.manage.home",
    "reports.measurement": "reports.analytics.measurement",
    "reports.outcomes": "reports.analytics.outcomes",
    "reports.pdf.blank_form": "reports.clinical.pdf.blank_form",
    "reports.pdf.episode_report": "reports.clinical.pdf.episode_report",
    "reports.pdf.forms": "reports.clinical.pdf.forms",
    "reports.pdf.patient_page": "reports.clinical.pdf.patient_page",
    "reports.pdf.urls": "reports.clinical.pdf.urls",
    "reports.pdf.views": "reports.clinical.pdf.views",
    "reports.plots": "reports.charts.statistics",
    "reports.similar": "reports.clinical.similar",
}

# By released module, a released name and today's: `name`, or `module:name` if it went elsewhere.
# A module that is listed here but has not moved sets `__getattr__ = released_names(__name__)`.
NAMES = {
    "clinic.guards": {
        "GUARDS": "TRIGGERS",
        "Guard": "Trigger",
        "drop_guards": "drop_triggers",
        "install_guards": "install_triggers",
    },
    "clinic.store": {
        "close_store": "close_database",
        "open_store": "open_database",
        "prepare_store": "prepare_database",
    },
    "questionnaires.entry.actions": {"move": "questionnaires.planning.moving:move_result"},
    "questionnaires.entry.result_views": {"move": "questionnaires.planning.moving:move_page"},
    "questionnaires.imports.columns": {
        "AnswerLayout": "questionnaires.imports.answer_layout:AnswerLayout"
    },
    "questionnaires.kiosk.views": {
        "check_in_and_hand_over": "questionnaires.reception.desk:check_in_and_hand_over"
    },
    "questionnaires.kiosk.views.desk": {
        "live_board": "questionnaires.reception.room:live_board",
        "waiting_room": "questionnaires.reception.room:waiting_room",
    },
    "questionnaires.reminders.courier": {"Courier": "EmailSender"},
    "questionnaires.sittings": {
        "new_sitting": "new_administration",
        "apply_score": "questionnaires.results.scoring:apply_score",
    },
    "reports.exports.disguise": {"Disguise": "Deidentifier"},
    "reports.exports.views": {"patient_export": "reports.manage.patient_export:patient_export"},
    "reports.pdf.engine": {"Press": "Resources"},
}

_ONE, _MANY = {"sitting": "administration"}, {"sittings": "administrations"}

# By released module and name, a released argument or attribute and today's.
ARGUMENTS = {
    "questionnaires.entry.actions": {"enter": _ONE},
    "questionnaires.kiosk.admission": {"is_blank": _ONE, "set_aside": _ONE},
    "questionnaires.kiosk.tickets": {"Ticket": _ONE},
    "questionnaires.progress": {"recompute": _MANY},
    "reports.chart.plan": {"chart_data": _MANY, "plan_chart": _MANY},
    "reports.episode.items": {"items_of": _MANY},
    "reports.episode.rows": {"Row": _ONE},
    "reports.episode.summary": {"Summary": _MANY},
    "reports.exports.loading": {"series": _MANY},
    "reports.measurement.versions": {"Version": _MANY},
    "reports.pdf.patient_page": {"topic": _MANY},
}
