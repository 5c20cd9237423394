"""Picks one page of the caseload. Each query walks an index and stops early."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Exists, Q, QuerySet

from clinic.database.selects import Select
from clinic.models import Clinic, Membership, Role
from patients.models import Episode
from patients.search import matching
from questionnaires.models import Plan
from questionnaires.models.plan import ORDERS
from questionnaires.results import attention

PER_PAGE = 20
MOST_COUNTED = 50
MOST_MATCHES = 500
# Episodes seldom have more, so one query is nearly always enough.
PLANS_AN_EPISODE = 12
# The staff who have a caseload.
TREATING = Q(is_active=True, role__in=[Role.THERAPIST, Role.ADMIN])

_EPISODE_FIELDS = (
    *("uid", "region", "side", "acuity", "therapist__user__name", "therapist__user__email"),
    *("therapist__is_active", "therapist__role", "patient__is_deceased"),
    *("patient__given_name", "patient__family_name", "patient__record_number"),
)
_PLAN_FIELDS = (
    *("clinic", "instrument_version"),
    *("uid", "episode", "instrument", "is_active", "is_open", "request", "due_on", "overdue_on"),
    *("flags", "acknowledged", "series", "forms", "last_on", "latest_on", "latest_score"),
    *("change", "last_step", "mdc", "verdict", "goal_score", "built_in_wording", "mixed_wording"),
    *("trend", "best_score", "best_on", "level_since"),
)
_EPISODES = Select(
    Episode, "patient", "therapist__user", only=_EPISODE_FIELDS, where="episode.id IN %s"
)
_PLANS = Select(Plan, only=_PLAN_FIELDS, where="episode_id IN %s")


@dataclass(frozen=True)
class Listing:
    episodes: list[tuple[Episode, list[Plan]]]
    has_next: bool
    # Counted up to one more than MOST_COUNTED.
    needing_a_look: int
    too_many_matches: bool


def list_episodes(
    clinic: Clinic,
    therapist: Membership | None,
    query: str,
    order: str,
    page: int,
    unassigned: bool = False,
) -> Listing:
    """An episode takes the place of whichever of its plans sorts first."""
    plans, matches = Plan.objects.all(), []
    if query:
        found = Episode.objects.filter(patient__in=matching(clinic, query), discharged_on=None)
        matches = list(found.values_list("pk", flat=True)[: MOST_MATCHES + 1])
        plans = plans.filter(episode__in=matches)
    else:
        plans = plans.filter(is_open=True)
    if therapist:
        plans = plans.filter(therapist=therapist)
    elif not query:
        plans = plans.filter(clinic=clinic)
    if unassigned:
        plans = plans.filter(without_therapist(clinic))
    end = page * PER_PAGE
    rows = plans.order_by(*ORDERS[order]).values_list("episode")
    ids = list(dict.fromkeys(pk for (pk,) in _first_rows(rows, end + 1)))
    return Listing(
        _load(ids[end - PER_PAGE : end]),
        has_next=len(ids) > end,
        needing_a_look=_count_needing_a_look(plans, clinic.today()),
        too_many_matches=len(matches) > MOST_MATCHES,
    )


def without_therapist(clinic: Clinic) -> Q:
    """For plans or episodes. A therapist who has left, or is now reception, counts as none."""
    return Q(therapist=None) | Q(therapist__in=clinic.memberships.exclude(TREATING))


def has_unassigned(clinic: Clinic) -> bool:
    """Whether an open episode is on nobody's own caseload. Each half has its own index."""
    never = clinic.plans.filter(is_open=True, therapist=None)
    left = Plan.objects.filter(is_open=True, therapist__in=clinic.memberships.exclude(TREATING))
    return Clinic.objects.filter(Exists(never) | Exists(left), pk=clinic.pk).exists()


def _first_rows(rows: QuerySet[Plan, Any], episodes: int) -> list[Any]:
    """The first rows, which begin with an episode's id: all, or enough for so many episodes."""
    limit = episodes * PLANS_AN_EPISODE
    while len(found := list(rows[:limit])) == limit and len({row[0] for row in found}) < episodes:
        limit *= 4
    return found


def _count_needing_a_look(plans: QuerySet[Plan], today: date) -> int:
    rows = plans.order_by(*ORDERS["attention"]).values_list("episode", "urgency", "overdue_on")
    first = _first_rows(rows, MOST_COUNTED + 1)
    flagged = {pk for pk, urgency, day in first if attention.needs_a_look(urgency, day, today)}
    return min(len(flagged), MOST_COUNTED + 1)


def _load(ids: list[int]) -> list[tuple[Episode, list[Plan]]]:
    by_id = {episode.pk: episode for episode in _EPISODES.all(ids)}
    plans: dict[int, list[Plan]] = {pk: [] for pk in ids}
    for plan in _PLANS.all(ids):
        plans[plan.episode_id].append(plan)
    # An episode can be erased between these queries.
    return [(by_id[pk], plans[pk]) for pk in ids if pk in by_id and plans[pk]]
