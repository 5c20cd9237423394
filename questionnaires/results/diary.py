"""Copies each patient's visits onto their open plans, so that due days follow the diary."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date

from clinic.database.lists import any_of
from clinic.models import Clinic
from patients.models import Appointment, Episode
from questionnaires.models import Plan

from . import attention, progress, schedules

BATCH = 500


def visit_days(clinic: Clinic, patient_ids: Collection[int]) -> dict[int, set[date]]:
    """The days of each patient's booked or attended appointments, in one query."""
    days: dict[int, set[date]] = defaultdict(set)
    standing = Appointment.objects.standing().filter(patient__in=any_of(patient_ids))
    for patient_id, starts_at in standing.values_list("patient", "starts_at"):
        days[patient_id].add(starts_at.astimezone(clinic.zone).date())
    return days


def visits_of(episode: Episode, days: Iterable[date] | None = None) -> list[str]:
    """What `Plan.visits` holds. A bulk writer passes the patient's `visit_days` to save a query."""
    if not episode.is_open:
        return []
    if days is None:
        days = visit_days(episode.clinic, [episode.patient_id])[episode.patient_id]
    return sorted(day.isoformat() for day in days if day >= episode.opened_on)


def follow_diary(clinic: Clinic, patient_ids: Iterable[int]) -> None:
    """Call it inside the transaction that changed these patients' appointments."""
    ids = sorted(patient_ids)
    for start in range(0, len(ids), BATCH):
        batch = ids[start : start + BATCH]
        set_visits(batch, visit_days(clinic, batch))


def set_visits(patient_ids: Collection[int], days: Mapping[int, set[date]]) -> None:
    plans = progress.locked_plans().filter(episode__patient__in=patient_ids, is_open=True)
    for plan in plans.order_by("episode", "pk"):
        visits = visits_of(plan.episode, days[plan.episode.patient_id])
        if visits != plan.visits:
            plan.visits = visits
            plan.due_on = schedules.next_due(plan)
            attention.place(plan)
            moved = {"visits": visits, "due_on": plan.due_on, "overdue_on": plan.overdue_on}
            Plan.objects.filter(pk=plan.pk).update(**moved)
