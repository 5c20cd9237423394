"""Reads and writes the part of an open form that changes while a patient answers it."""

import json
from dataclasses import dataclass
from datetime import datetime

from django.db import connection
from django.utils import timezone

from clinic.database import plain_sql
from clinic.database.selects import Select
from patients.models import Patient
from questionnaires import definitions
from questionnaires.instruments import Answer, Instrument
from questionnaires.models import Administration

from .form_tickets import Ticket
from .models import Draft, Invitation, Tablet

_FORMS, _DRAFTS = Administration._meta.db_table, Draft._meta.db_table

# What was done before a cancellation still counts, however long the network held it up.
_FIND = f"""
    SELECT form.answers, draft.stamps, draft.activities, form.id, form.clinic_id, form.instrument,
        form.instrument_version, form.answered_by, form.started_at, draft.seconds, draft.active_at
    FROM {_FORMS} form JOIN {_DRAFTS} draft ON draft.sitting_id = form.id
    WHERE form.uid = %s AND form.plan_id = %s AND form.state = 'open' AND EXISTS (
        SELECT 1 FROM {Invitation._meta.db_table} invitation
        JOIN {Patient._meta.db_table} patient ON patient.id = invitation.patient_id
        WHERE invitation.uid = %s AND NOT patient.is_deceased
            AND (NOT invitation.is_cancelled OR invitation.expires_at > %s)
    )"""
_NOT_REVOKED = f" AND EXISTS (SELECT 1 FROM {Tablet._meta.db_table} WHERE uid = %s)"
_WHOLE = Select(Administration, where="id = %s")
_SAVE_FORM = f"""
    UPDATE {_FORMS} SET answers = %s, answered_by = %s, started_at = %s, updated_at = %s
    WHERE id = %s"""
_SAVE_DRAFT = f"""
    UPDATE {_DRAFTS} SET stamps = %s, activities = %s, seconds = %s, active_at = %s
    WHERE sitting_id = %s"""


@dataclass
class OpenForm:
    """Columns of an open administration and of its draft."""

    answers: list[Answer | None]
    stamps: list[int]
    activities: list[str]
    pk: int
    clinic_id: int
    instrument: str
    instrument_version: int
    answered_by: str
    started_at: datetime | None
    seconds: float
    active_at: datetime

    @property
    def definition(self) -> Instrument:
        return definitions.version(self.clinic_id, self.instrument, self.instrument_version)


def lock(ticket: Ticket, acted: datetime) -> OpenForm | None:
    """The ticket's form, held until the transaction ends. None if the ticket may not write."""
    sql, values = _FIND, [ticket.administration, ticket.plan_id, ticket.invitation, acted]
    if ticket.tablet:
        sql, values = sql + _NOT_REVOKED, [*values, ticket.tablet]
    if connection.features.has_select_for_update:
        sql += " FOR NO KEY UPDATE OF form, draft"
    row = plain_sql.first_row(sql, *values)
    return OpenForm(*map(json.loads, row[:3]), *row[3:]) if row else None


def administration_of(form: OpenForm) -> Administration:
    """The whole row, as last saved."""
    return _WHOLE.get(form.pk)


def save(form: OpenForm) -> None:
    answers, stamps, activities = map(json.dumps, (form.answers, form.stamps, form.activities))
    now = timezone.now()
    plain_sql.execute(_SAVE_FORM, answers, form.answered_by, form.started_at, now, form.pk)
    plain_sql.execute(_SAVE_DRAFT, stamps, activities, form.seconds, form.active_at, form.pk)


def delete(form: OpenForm) -> None:
    """Delete the draft of a form that is finished."""
    plain_sql.execute(f"DELETE FROM {_DRAFTS} WHERE sitting_id = %s", form.pk)
