"""What a clinic already holds for some of a file's patients, fetched in a few queries."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from uuid import UUID

from django.db.models import Prefetch

from clinic.database.lists import any_of
from clinic.models import Clinic
from patients.models import Episode, Patient
from questionnaires.models import Administration, Plan, Wording
from questionnaires.models.administration import SERIES_ORDER
from questionnaires.results.diary import visit_days


@dataclass
class History:
    patient: Patient
    episodes: list[Episode] = field(default_factory=list)
    # Of one instrument, by their episode's key.
    plans: dict[int, Plan] = field(default_factory=dict)
    # Completed or voided, in series order.
    results: list[Administration] = field(default_factory=list)
    # Over all instruments, by the episode's uid: its last result, and whether all of it is dormant.
    last_results: dict[UUID, date] = field(default_factory=dict)
    dormant: dict[UUID, bool] = field(default_factory=dict)
    # The days of their booked or attended appointments.
    visits: set[date] = field(default_factory=set)


def histories(clinic: Clinic, numbers: Collection[str], key: str) -> dict[str, History]:
    patients = clinic.patients.filter(record_number__in=any_of(numbers))
    by_patient = {patient.pk: History(patient) for patient in patients}
    for patient_id, days in visit_days(clinic, list(by_patient)).items():
        by_patient[patient_id].visits = days
    stored = Episode.objects.filter(patient__in=any_of(by_patient)).prefetch_related("events")
    episodes = {episode.pk: episode for episode in stored}
    for episode in episodes.values():
        history = by_patient[episode.patient_id]
        episode.clinic, episode.patient = clinic, history.patient
        history.episodes.append(episode)
    of_all = Plan.objects.filter(episode__in=any_of(episodes))
    for episode_id, last_on, is_dormant in of_all.values_list("episode", "last_on", "is_dormant"):
        history, uid = by_patient[episodes[episode_id].patient_id], episodes[episode_id].uid
        history.dormant[uid] = is_dormant and history.dormant.get(uid, True)
        if last_on:
            history.last_results[uid] = max(last_on, history.last_results.get(uid, last_on))
    plans = {p.pk: p for p in of_all.filter(instrument=key)}
    for plan in plans.values():
        plan.clinic, plan.episode = clinic, episodes[plan.episode_id]
        by_patient[plan.episode.patient_id].plans[plan.episode_id] = plan
    results = (
        Administration.objects.filter(plan__in=list(plans), state__in=["completed", "voided"])
        .prefetch_related(Prefetch("wording", Wording.objects.defer("content")))
        .order_by(*SERIES_ORDER)
    )
    for result in results:
        result.plan = plans[result.plan_id]
        by_patient[result.plan.episode.patient_id].results.append(result)
    return {history.patient.record_number: history for history in by_patient.values()}
