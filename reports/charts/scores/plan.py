"""Draws a plan's results."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.safestring import SafeString, mark_safe

from clinic.models import Clinic
from questionnaires.instruments import Course, Verdict, threshold_for
from questionnaires.models import Administration, Event, Plan
from questionnaires.results import progress
from reports.charts.scores import data
from reports.charts.scores.data import Chart, Comparison, Goal, Point, Scale
from reports.charts.scores.draw import draw_chart
from reports.charts.scores.words import Words


def plan_chart(
    clinic: Clinic,
    plan: Plan,
    administrations: Sequence[Administration],
    comparison: Comparison | None = None,
    events: Sequence[Event] = (),
    with_narrow: bool = False,
) -> SafeString:
    """The SVG, or nothing before the first score. Pass it `progress.completed(plan)`.

    `with_narrow` adds a second, which the stylesheet shows on a phone in place of the first.
    """
    if (chart := chart_data(clinic, plan, administrations, events)) is None:
        return mark_safe("")
    chart = replace(chart, comparison=comparison)
    narrow = draw_chart(chart, plot_height=220, is_narrow=True) if with_narrow else ""
    return mark_safe(draw_chart(chart) + narrow)


def chart_data(
    clinic: Clinic,
    plan: Plan,
    administrations: Sequence[Administration],
    events: Sequence[Event] = (),
) -> Chart | None:
    instrument, course = plan.definition, progress.course_of(plan, administrations)
    if not course.scored:
        return None
    treated, follow_ups = progress.split_at_discharge(plan, administrations)
    falling, words = course.falling(), _words(course, clinic.date_order == Clinic.DateOrder.MDY)
    lines = [data.Event(event.date, event.get_kind_display()) for event in events]
    if follow_ups and plan.episode.discharged_on:
        # A fall after discharge does not recolour the treatment.
        falling -= set(range(len(treated))) - progress.course_of(plan, treated).falling()
        lines.append(data.Event(plan.episode.discharged_on, words.discharge))
    points = [
        _point(course, at, at in falling, administrations[at].is_total, at >= len(treated))
        for at in course.scored
    ]
    name = instrument.short_name + ", %" * (instrument.unit == "percent")
    return Chart(
        Scale(name, *instrument.range, instrument.better == "higher"),
        points,
        goal=None if plan.goal_score is None else Goal(plan.goal_score, plan.goal_on),
        unscored=[result.date for result in administrations if result.score is None],
        words=words,
        events=lines,
    )


def _point(course: Course, at: int, is_falling: bool, is_total: bool, is_follow_up: bool) -> Point:
    measurement, standing = course.measurements[at], course.standings[at]
    own = threshold_for(course.instrument, measurement)
    verdict = "" if standing.verdict == Verdict.NO_THRESHOLD else standing.verdict.value
    # A baseline is judged by no threshold, so it carries its own.
    threshold = standing.from_baseline.threshold if standing.from_baseline else own
    return Point(
        course.days[at],
        measurement.score or 0,
        verdict="below_best" if is_falling and verdict == Verdict.IMPROVED else verdict,
        error=own.error if own else None,
        mdc=threshold.mdc if threshold else None,
        is_total=is_total,
        is_follow_up=is_follow_up,
    )


def _words(course: Course, month_first: bool) -> Words:
    words = Words(month_first=month_first)
    if course.instrument.has_important_change:
        under = "Under threshold"
        name = "MCID" if course.instrument.has_only_mcid else "Threshold"
        return replace(words, within_error=under, band=under, threshold=name)
    used = [each.from_baseline.threshold for each in course.standings if each.from_baseline]
    used.append(threshold_for(course.instrument, course.measurements[course.scored[0]]))
    if any(threshold and threshold.derived for threshold in used):
        return replace(words, threshold="Derived MDC")
    # An MDC is at 90% unless it says otherwise.
    other = next((each for each in used if each and each.level != 90), None)
    return replace(words, threshold=other.name) if other else words
