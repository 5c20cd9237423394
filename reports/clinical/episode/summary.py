"""All that is said about an episode's results. The page, the note and the PDF share it."""

from collections.abc import Iterable
from functools import cached_property

from clinic.database.selects import Select
from patients.models import Episode
from questionnaires.models import Administration, Plan
from questionnaires.results.follow_ups import is_follow_up

from . import caveats, follow_up_sentences, goals, items, sentences
from .results import Results

_PLANS = Select(Plan, where="episode_id = %s")
_RESULTS = Select(
    Administration,
    "wording",
    defer=("wording__content", "wording__permission", "wording__created_at", "wording__uid"),
    where="plan_id IN %s AND state IN ('completed', 'voided')"
    " ORDER BY date, completed_at, administration.id",
)


class Summary(Results):
    """One plan's results in words."""

    @cached_property
    def headline(self) -> str:
        """The verdict. A fall from the best comes before it."""
        return sentences.headline(self)

    @cached_property
    def details(self) -> list[str]:
        """The sentences that follow it: the MCID, the trend, and change since the last form."""
        return sentences.details(self)

    @cached_property
    def since_discharge(self) -> list[str]:
        """A sentence on each follow-up that has a score."""
        return follow_up_sentences.since_discharge(self)

    @cached_property
    def goal(self) -> goals.Goal | None:
        return goals.goal_of(self)

    @cached_property
    def warnings(self) -> list[str]:
        """What changes how this verdict must be read. They belong beside it."""
        return caveats.warnings(self)

    @cached_property
    def marks(self) -> list[str]:
        """Short marks that the result carries wherever it goes, such as the built-in wording's."""
        return caveats.marks(self)

    @cached_property
    def sources(self) -> list[str]:
        """A line on the source of each threshold used."""
        return caveats.sources(self)

    @cached_property
    def sample(self) -> caveats.Context | None:
        return caveats.sample(self)

    @cached_property
    def items(self) -> items.Items:
        return items.items_of(self.plan, self.administrations)


def worrying_first(summaries: Iterable[Summary]) -> list[Summary]:
    """The order of the note and the PDF, so that a fall is never at the foot of good news."""
    return sorted(summaries, key=lambda summary: not (summary.is_worrying or summary.has_relapsed))


def summarise(episode: Episode) -> list[Summary]:
    """Each plan's summary in three queries: those with results first, companion scales last."""
    plans = {plan.pk: plan for plan in _PLANS.all(episode.pk)}
    for plan in plans.values():
        plan.episode = episode
    today, events = episode.clinic.today(), list(episode.events.all())
    summaries = {pk: Summary(plan, [], [], today, events) for pk, plan in plans.items()}
    for result in _RESULTS.all(list(plans)):
        summary = summaries[result.plan_id]
        result.plan = summary.plan
        if result.state == Administration.State.VOIDED:
            summary.voided.append(result)
        elif is_follow_up(result.date, episode.discharged_on):
            summary.follow_ups.append(result)
        else:
            summary.administrations.append(result)
    return sorted(
        summaries.values(), key=lambda s: (s.instrument.companion, not s.administrations, s.plan.pk)
    )
