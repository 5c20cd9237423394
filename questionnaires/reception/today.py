"""Today's list: who is booked and what each is due. With nothing booked, it lists who is due.

It takes the same few queries however long the day is. Rows are plain text, made without building
models or translating again, since a busy desk shows hundreds of them.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from clinic.models import Clinic
from clinic.page_paths import path_to
from patients.models import Appointment, Subscription

from .board import Board
from .lines import Line, as_html
from .needs import Need, Needs, most_recently_due

MOST_DUE = 12
Status = Appointment.Status


@dataclass(frozen=True)
class Today:
    lines: list[Line]
    is_diary: bool
    has_more: bool = False
    unmatched: int = 0
    failing: list[Subscription] = field(default_factory=list)

    @property
    def html(self) -> str:
        return as_html(self.lines)


class _Booked(NamedTuple):
    uid: str
    starts_at: datetime
    ends_at: datetime | None
    status: str
    label: str
    number: str
    practitioner: str
    therapist: int | None
    patient: int | None
    patient__uid: str
    patient__given_name: str
    patient__family_name: str
    patient__record_number: str
    patient__is_deceased: bool


def today_of(clinic: Clinic, board: Board) -> Today:
    day = clinic.today()
    booked = _booked(clinic, day)
    columns = (
        Cast(name, TextField()) if name.endswith("uid") else name for name in _Booked._fields
    )
    rows = list(map(_Booked._make, booked.order_by("starts_at", "pk").values_list(*columns)))
    failing = list(clinic.subscriptions.exclude(error="").prefetch_related("therapist__user"))
    if not rows:
        lines = list(_due_lines(clinic, day, board))
        return Today(lines[:MOST_DUE], False, len(lines) > MOST_DUE, failing=failing)
    lines = list(_diary_lines(clinic, day, board, rows))
    return Today(lines, True, unmatched=sum(not row.patient for row in rows), failing=failing)


def _booked(clinic: Clinic, day: date) -> QuerySet[Appointment]:
    return clinic.appointments.on(clinic, day).exclude(status=Status.CANCELLED)


def _with_dashes(uid: str) -> str:
    """SQLite keeps none. Making a UUID to print it would take several times as long."""
    return uid if "-" in uid else f"{uid[:8]}-{uid[8:12]}-{uid[12:16]}-{uid[16:20]}-{uid[20:]}"


def _diary_lines(clinic: Clinic, day: date, board: Board, rows: list[_Booked]) -> Iterable[Line]:
    needs = Needs(clinic, day, _booked(clinic, day).values("patient"), board)
    members = clinic.memberships.values_list("pk", "user__name", "user__email")
    staff: dict[int | None, str] = {pk: name or email for pk, name, email in members}
    zone, all_day, no_name = clinic.zone, _("All day"), _("No name")
    outcomes = {status: str(status.label) for status in (Status.ARRIVED, Status.DID_NOT_ATTEND)}
    unmatched, deceased = Need(_("Not matched"), "warning"), Need(_("Deceased"), "none")
    for row in rows:
        key = _with_dashes(row.uid)
        start, own = row.starts_at.astimezone(zone), path_to("appointment", key)
        is_all_day = row.ends_at and row.ends_at - row.starts_at >= timedelta(hours=23)
        time = all_day if is_all_day else f"{start.hour:02}:{start.minute:02}"
        therapist = staff.get(row.therapist) or row.practitioner
        if row.patient is None:
            name = row.label or row.number or no_name
            yield Line(key, time, name, own, therapist, *unmatched, appointment_address=own)
            continue
        patient = _with_dashes(row.patient__uid)
        need = deceased if row.patient__is_deceased else needs.of(row.patient)
        therapist = therapist or staff.get(needs.therapists.get(row.patient), "")
        can_act = not row.patient__is_deceased and (row.status != Status.ARRIVED or need.is_due)
        yield Line(
            key,
            time,
            f"{row.patient__given_name} {row.patient__family_name}".strip(),
            path_to("patient", patient),
            " · ".join(filter(None, (row.patient__record_number, therapist))),
            *need,
            path_to("check_in", patient) if can_act else "",
            outcomes.get(row.status, ""),  # type: ignore[call-overload]
            own,
        )


def _due_lines(clinic: Clinic, day: date, board: Board) -> Iterable[Line]:
    here = {row.invitation.patient_id for row in board.waiting}
    for patient, need in most_recently_due(clinic, day, here, MOST_DUE + 1):
        key, born = str(patient.uid), date_format(patient.date_of_birth)
        yield Line(
            key,
            "",
            patient.name,
            path_to("patient", key),
            f"{patient.record_number} · {born}",
            *need,
            action=path_to("check_in", key),
        )
