"""Telling whether what an import read about a patient still holds when it comes to write."""

from collections import defaultdict
from collections.abc import Collection

from clinic.database.lists import any_of
from clinic.models import Clinic
from patients.models import Episode
from questionnaires.models import Administration, Plan

# All that an import's decisions rest on. A plan's other fields follow from these.
_PATIENT = (
    *("given_name", "family_name", "date_of_birth", "sex", "language"),
    *("email", "email_consent", "phone", "text_consent", "is_deceased"),
)
_BELOW = (
    (
        Episode,
        "patient",
        (
            *("region", "side", "opened_on", "discharged_on", "discharge_reason", "therapist"),
            *("acuity", "conditions", "payer", "referrer"),
        ),
    ),
    (
        Plan,
        "episode",
        (
            "is_active",
            "is_dormant",
            "weeks",
            "then_every",
            "request",
            "requested_for",
            "goal_score",
            "activities",
            "acknowledged",
            "overdue_seen_on",
            "restarts",
            "visits",
            "instrument_version",
        ),
    ),
    (Administration, "plan", ("state",)),
)


def versions(clinic: Clinic, numbers: Collection[str]) -> dict[str, int]:
    """For each stored patient, a number that changes with their details, episodes or results.

    It is made from the rows themselves, so it does not matter how they came to be written.
    """
    found: dict[str, int] = defaultdict(int)
    owners = {}
    patients = clinic.patients.filter(record_number__in=any_of(numbers))
    for row in patients.values_list("pk", "record_number", *_PATIENT):
        owners[row[0]] = row[1]
        found[row[1]] = hash(row)
    for model, parent, fields in _BELOW:
        rows = model.objects.filter(**{f"{parent}__in": any_of(owners)})
        parents, owners = owners, {}
        for row in rows.values_list("pk", parent, *fields):
            owners[row[0]] = parents[row[1]]
            found[parents[row[1]]] ^= hash(repr(row))
    return dict(found)
