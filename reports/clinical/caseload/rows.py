"""One episode's line in the caseload."""

from dataclasses import dataclass
from datetime import date

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from clinic.page_paths import path_to
from patients.models import Episode
from questionnaires.instruments import Trend, Verdict, plain
from questionnaires.models import Plan
from questionnaires.results import attention
from reports.charts.scores.sparkline import draw_sparkline
from reports.clinical.episode.phrases import short_day
from reports.clinical.episode.reasons import Reason, fall_from_best, foremost, reasons_for


@dataclass(frozen=True)
class Row:
    episode: Episode
    url: str
    # The plan whose score is shown, and that the link opens.
    plan: Plan
    reasons: list[Reason]
    seen: str
    sparkline: SafeString
    change: str
    latest_on: str
    due_on: str

    @property
    def acknowledge_url(self) -> str:
        return path_to("episode_acknowledge", self.episode.uid)


def row_of(episode: Episode, plans: list[Plan], today: date) -> Row:
    plan, reasons = foremost(plans, today), reasons_for(episode, plans, today)
    instrument = plan.definition
    scores = [score for _day, score in plan.series]
    due_on = min((each.due_on for each in plans if each.due_on), default=None)
    return Row(
        episode,
        episode.get_absolute_url(),
        plan,
        reasons,
        seen=attention.fingerprint(plans, today) if reasons else "",
        sparkline=mark_safe(
            draw_sparkline(scores, *instrument.range, plan.mdc, instrument.direction)
        ),
        change=_change(plan),
        latest_on=short_day(plan.latest_on, today) if plan.latest_on else "",
        due_on=short_day(due_on, today) if due_on else "",
    )


def _change(plan: Plan) -> str:
    """In words, since a plus is good on one row's instrument and bad on the next's."""
    has_fallen = plan.trend in (Trend.DECLINING, Trend.SETBACK, Trend.BELOW_BEST)
    if has_fallen and plan.verdict != Verdict.WORSENED:
        return _("%s worse than its best") % plain(fall_from_best(plan))
    if not plan.change:
        return ""
    is_better = plan.change * plan.definition.direction > 0
    sentence = _("%s better than baseline") if is_better else _("%s worse than baseline")
    return sentence % plain(abs(plan.change))
