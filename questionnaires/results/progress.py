"""Derives verdicts and a plan's progress from its results."""

from collections.abc import Sequence
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone

from clinic.database.selects import Select
from patients.models import Episode
from questionnaires import instruments
from questionnaires.instruments import Course, Standing, Trend, Verdict
from questionnaires.models import Administration, Plan
from questionnaires.models.administration import SERIES_ORDER

from . import attention, follow_ups, schedules

# A form that took longer was put down for a while, so its time says nothing.
LONGEST_TIMED_SECONDS = 1800
# One row of `locked_plans`, and one plan's `completed_results`.
_LOCKED = Select(Plan, "clinic", "episode__patient", where="plan.id = %s", lock=["episode", "plan"])
_COMPLETED = Select(
    Administration,
    "wording",
    defer=["wording__content"],
    where="plan_id = %s AND state = 'completed' ORDER BY date, completed_at, administration.id",
)


def locked_plans() -> QuerySet[Plan]:
    """Plans with their clinic, episode and patient, held until the transaction ends."""
    plans = Plan.objects.select_related("clinic", "episode__patient")
    # The episode first, as a discharge takes them, so that neither works from a stale copy.
    return plans.select_for_update(of=["episode", "self"], no_key=True)


def lock(plan_id: int) -> Plan:
    return _LOCKED.get(plan_id)


def lock_episode(episode_id: int) -> Episode:
    """The episode, and so all its plans, held until the transaction ends."""
    episodes = Episode.objects.select_for_update(of=["self"], no_key=True)
    return episodes.select_related("clinic", "patient").get(pk=episode_id)


def completed_results() -> QuerySet[Administration]:
    """The results that count, in series order."""
    results = Administration.objects.filter(state=Administration.State.COMPLETED)
    return results.select_related("wording").defer("wording__content").order_by(*SERIES_ORDER)


def completed(plan: Plan) -> list[Administration]:
    return _COMPLETED.all(plan.pk)


def course_of(plan: Plan, results: Sequence[Administration]) -> Course:
    """The one reading of a plan's results, on which all that is stored or shown rests."""
    series = [(result.date, result.measurement) for result in results]
    return Course(plan.definition, series, map(date.fromisoformat, plan.restarts))


def split_at_discharge(
    plan: Plan, results: Sequence[Administration]
) -> tuple[list[Administration], list[Administration]]:
    """The results that the episode's outcome rests on, and the follow-ups that came after them."""
    discharged_on = plan.episode.discharged_on
    treated = [each for each in results if not follow_ups.is_follow_up(each.date, discharged_on)]
    return treated, list(results[len(treated) :])


def has_relapsed(plan: Plan, results: Sequence[Administration]) -> bool:
    """Whether the latest follow-up is really worse than the last score of the treatment."""
    treated, later = (
        [result.measurement for result in part if result.score is not None]
        for part in split_at_discharge(plan, results)
    )
    if not (treated and later and later[-1].shares_scale_with(treated[-1])):
        return False
    return instruments.compare(plan.definition, treated[-1], later[-1]).verdict == Verdict.WORSENED


def refresh(plan: Plan, new: Administration | None = None) -> None:
    """Recompute and save a locked plan. `new` is a result, not yet saved, that completes now."""
    changed = add(plan, new) if new else recompute(plan, completed(plan))
    if new:
        new.save()
    save_verdicts(changed)
    plan.save()


def add(plan: Plan, new: Administration) -> list[Administration]:
    """Judge a new result and set the locked plan's progress, saving neither.

    Returns the earlier results whose verdicts changed, as they do when `new` is back-dated.
    """
    results = sorted([*completed(plan), new], key=lambda result: result.date)
    return [result for result in recompute(plan, results) if result is not new]


def save_verdicts(results: Sequence[Administration]) -> None:
    for result in results:
        result.updated_at = timezone.now()
    Administration.objects.bulk_update(results, ["change", "mdc", "verdict", "updated_at"])


def recompute(plan: Plan, administrations: Sequence[Administration]) -> list[Administration]:
    """Judge the plan's results, given in series order, and set its progress.

    Nothing is saved, and nothing is read but `plan.episode.patient`, so bulk writers can call it.
    Returns the results that it changed.
    """
    course = course_of(plan, administrations)
    changed = [
        r for r, each in zip(administrations, course.standings, strict=True) if _judge(r, each)
    ]
    treated, after_discharge = split_at_discharge(plan, administrations)
    if after_discharge:
        course = course_of(plan, treated)
    before, baseline = (plan.series, plan.forms), plan.series[:1]
    has_new_result = len(administrations) > plan.forms
    reading = course.latest

    _summarise(plan, treated[reading.baseline :] if reading else treated, course)
    _store_trend(plan, course)
    _tally(plan, administrations)
    if (plan.series, plan.forms) != before:
        plan.acknowledged = []
    if plan.goal_score is not None and baseline not in ([], plan.series[:1]):
        plan.goal_needs_review = True
    schedules.advance(plan, has_new_result)
    plan.flags = attention.raised(
        plan,
        reading.standing if reading else Standing(Verdict.BASELINE),
        bool(treated) and treated[-1].score is None,
    )
    attention.place(plan)
    plan.is_stale = False
    return changed


def _judge(result: Administration, standing: Standing) -> bool:
    change = standing.from_baseline
    judged = (change.points if change else None, change.mdc if change else None)
    if (*judged, standing.verdict) == (result.change, result.mdc, result.verdict):
        return False
    result.change, result.mdc = judged
    result.verdict = standing.verdict.value
    return True


def _summarise(plan: Plan, results: Sequence[Administration], course: Course) -> None:
    """`results` are those from the baseline on."""
    scored = [result for result in results if result.score is not None]
    first, latest = (scored[0], scored[-1]) if scored else (None, None)
    standing = course.latest.standing if course.latest else Standing(Verdict.BASELINE)
    overall, step = standing.from_baseline, standing.from_previous
    plan.scored = len(course.scored)
    plan.series = [[result.date.isoformat(), result.score] for result in scored]
    plan.baseline_score, plan.baseline_on = (first.score, first.date) if first else (None, None)
    plan.latest_score, plan.latest_on = (latest.score, latest.date) if latest else (None, None)
    plan.change, plan.mdc = (latest.change, latest.mdc) if latest else (None, None)
    plan.last_step = step.points if step else None
    plan.verdict = latest.verdict if latest else Verdict.NOT_SCORABLE.value if results else ""
    plan.mcid_reached = overall.mcid_reached if overall else None
    plan.room_to_improve = (
        instruments.room_to_change(plan.definition, first.measurement, latest.measurement)[0]
        if first and latest
        else True
    )
    plan.first_improved_on = next((s.date for s in scored if s.verdict == Verdict.IMPROVED), None)
    improved_on = plan.first_improved_on
    plan.days_to_improve = (improved_on - first.date).days if improved_on and first else None
    # A baseline is never also the final score.
    plan.carried_forward = overall is not None and schedules.last_score_stands(plan)
    plan.mixed_wording = bool(overall and overall.mixed)
    plan.built_in_wording = any(result.wording_mark for result in (first, latest) if result)


def _store_trend(plan: Plan, course: Course) -> None:
    reading = course.latest
    level = reading.level_since if reading else None
    plan.restarted_on = course.restarted_on
    plan.trend = (reading.trend if reading else Trend.NONE).value
    plan.best_score = course.measurements[reading.best].score if reading else None
    plan.best_on = course.days[reading.best] if reading else None
    plan.level_since = None if level is None else course.days[level]


def _tally(plan: Plan, results: Sequence[Administration]) -> None:
    times = [result.seconds_taken for result in results if result.seconds_taken is not None]
    times = [seconds for seconds in times if seconds <= LONGEST_TIMED_SECONDS]
    plan.forms, plan.last_on = len(results), results[-1].date if results else None
    plan.forms_with_blanks = sum(None in result.answers for result in results)
    plan.forms_timed, plan.seconds_total = len(times), sum(times)
