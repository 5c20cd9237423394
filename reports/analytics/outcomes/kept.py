"""Keeps a very large dashboard for a minute, since adding it up takes a core from the patients."""

from typing import Any

from django.core.cache import cache
from django.utils import timezone

from clinic.hashing import token_hash
from reports.analytics.outcomes.dashboard import dashboard
from reports.analytics.outcomes.filters import Filters

# Fewer are added up in under a tenth of a second.
KEPT_FROM_EPISODES = 20_000
KEPT_SECONDS = 60


def recent_dashboard(filters: Filters) -> dict[str, Any]:
    """One that is kept has `added_up_at`, which the page must show."""
    key = token_hash(f"{filters.clinic.uid} {filters.definition.version} {filters.as_query()}")
    found: dict[str, Any] | None = cache.get(key)
    if found is None:
        began = timezone.now()
        found = dashboard(filters, [filters.cleaned_data["by"]])
        if found["all"].tally.episodes >= KEPT_FROM_EPISODES:
            found["added_up_at"] = began
            cache.set(key, found, KEPT_SECONDS)
    return found
