"""When a plan's form is next due. The allowances in days are ours; the papers give none."""

from collections.abc import Collection, Iterable
from datetime import date, timedelta

from clinic.database.selects import Select
from clinic.models import Clinic
from patients.choices import DischargeReason
from patients.models import Patient
from questionnaires import definitions
from questionnaires.instruments.definition import Schedule
from questionnaires.models import DefaultSchedule, Plan

from . import follow_ups
from .turns import Turn, turns

# Appointments drift, so check-in asks for a form a little before its day.
ASK_EARLY = timedelta(days=2)
# A link goes out this long before the visit at which its form is due.
EVE = timedelta(days=1)
# A form answered this little before a scheduled day counts for it: Monday's covers Thursday's.
COVERS = timedelta(days=3)
# A form is overdue once it is more than this late.
GRACE = timedelta(days=3)
# A score at most this old on the day of discharge counts as the final one.
FINAL_WITHIN = timedelta(days=7)
# An imported episode whose last result is older than this is dormant.
DORMANT_AFTER = timedelta(days=90)
_WITH_A_DUE_DAY = Select(
    Plan, "episode", where="episode.patient_id IN %s AND plan.due_on IS NOT NULL"
)


def defaults_of(clinic: Clinic) -> dict[str, Schedule | DefaultSchedule]:
    """The schedule that a new plan gets, by instrument."""
    published = {key: each.schedule for key, each in definitions.catalogue(clinic).items()}
    return published | {own.instrument: own for own in clinic.default_schedules.all()}


def due_plans(patient: Patient, today: date) -> list[Plan]:
    """What check-in asks today."""
    return [] if patient.is_deceased else due_by_patient([patient.pk], today).get(patient.pk, [])


def due_by_patient(patient_ids: Collection[int], day: date) -> dict[int, list[Plan]]:
    """What is due at a visit on this day, for those who have anything due. One query."""
    due: dict[int, list[Plan]] = {}
    for plan in in_asking_order(_WITH_A_DUE_DAY.all(list(patient_ids))):
        if is_due(plan, day):
            due.setdefault(plan.episode.patient_id, []).append(plan)
    return due


def in_asking_order(plans: Iterable[Plan]) -> list[Plan]:
    """The oldest episode first, and companion scales last in each."""
    return sorted(plans, key=lambda plan: (plan.episode_id, plan.definition.companion, plan.pk))


def is_due(plan: Plan, today: date) -> bool:
    """Whether a patient who comes, or opens their link, on this day is asked the form."""
    if plan.due_on is None:
        return False
    if not plan.is_open:
        return plan.due_on <= today < plan.due_on + follow_ups.ASKED_FOR
    if plan.due_on <= today:
        return True
    # A retest has its own window.
    if plan.due_on == plan.requested_for:
        return False
    if is_due_at_visit(plan):
        # A nearer visit is booked, so an earlier one leaves the form to it.
        if today.isoformat() in plan.visits:
            return False
        scheduled = scheduled_day(plan)
        return plan.due_on - EVE <= today or bool(scheduled and scheduled - ASK_EARLY <= today)
    # A baseline belongs to the first visit.
    return plan.last_on is not None and plan.due_on <= today + ASK_EARLY


def is_due_at_visit(plan: Plan) -> bool:
    return plan.due_on is not None and plan.due_on.isoformat() in plan.visits


def advance(plan: Plan, has_new_result: bool) -> None:
    """Drop a request that has been met, and set the day on which the plan is next due.

    A dormant plan is woken by a new result, unless that too is old, and by a request for a form.
    """
    if plan.is_dormant and (has_new_result or plan.request):
        plan.is_dormant = not plan.request and is_old(plan.last_on, plan.clinic.today())
    met = plan.requested_for and plan.last_on and plan.last_on >= plan.requested_for
    if (has_new_result and met) or not (plan.is_active and plan.episode.is_open):
        plan.request, plan.requested_for = "", None
    plan.due_on = next_due(plan)


def next_due(plan: Plan) -> date | None:
    """The next scheduled day, or the visit nearest to it; sooner if a form has been asked for."""
    if not plan.episode.is_open:
        return (
            plan.due_on if plan.due_on and plan.due_on in follow_ups.unanswered_days(plan) else None
        )
    if not plan.is_active or plan.is_dormant or plan.episode.patient.is_deceased:
        return None
    if not is_scheduled(plan):
        return plan.requested_for if plan.request else None
    if plan.last_on is None:
        if plan.request == Plan.Request.RETEST and plan.due_on and plan.requested_for:
            # A retest needs a first form to be compared with, so it never puts that one off.
            return min(plan.due_on, plan.requested_for)
        return plan.requested_for or plan.episode.opened_on
    turn = _next_turn(plan)
    due_on = turn.nearest_visit([*map(date.fromisoformat, plan.visits)]) if turn else None
    return min(filter(None, (due_on, plan.requested_for)), default=None)


def is_scheduled(plan: Plan) -> bool:
    """False for a plan that only holds totals."""
    return bool(plan.weeks or plan.then_every) and not plan.definition.is_total_only


def scheduled_day(plan: Plan) -> date | None:
    """Where the schedule alone puts the next form after the first."""
    turn = _next_turn(plan)
    return turn.day if turn else None


def late_after(plan: Plan, due_on: date) -> date:
    """The last day on which the form is not yet overdue. An early visit never brings it forward."""
    if is_due_at_visit(plan) and due_on != plan.requested_for:
        due_on = max(due_on, scheduled_day(plan) or due_on)
    return due_on + GRACE


def is_old(last_on: date | None, today: date) -> bool:
    """Whether an imported episode with this last result is dormant."""
    return last_on is not None and today - last_on > DORMANT_AFTER


def is_final(scored_on: date | None, discharged_on: date) -> bool:
    return scored_on is not None and scored_on >= discharged_on - FINAL_WITHIN


def last_score_stands(plan: Plan) -> bool:
    """Whether the episode ended without a final form, leaving an earlier score as its outcome."""
    episode = plan.episode
    if episode.discharged_on is None or plan.latest_on is None:
        return False
    dropped_out = episode.discharge_reason == DischargeReason.DROPPED_OUT
    return dropped_out or not is_final(plan.latest_on, episode.discharged_on)


def _next_turn(plan: Plan) -> Turn | None:
    """The first that the last result does not stand for, so that missed forms don't pile up."""
    if plan.last_on is None:
        return None
    # A form answered at a visit, or on its eve, stands for the scheduled day nearest that visit.
    visit = next(
        (d for d in (plan.last_on + EVE, plan.last_on) if d.isoformat() in plan.visits), None
    )
    for turn in turns(plan.episode.opened_on, plan.weeks, plan.then_every):
        if turn.day > plan.last_on + COVERS and not (visit and visit >= turn.first):
            return turn
    return None
