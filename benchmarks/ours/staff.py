"""What a therapist does, as requests. The page timings and the load test both use them."""

from functools import cache, partial
from random import Random

from django.conf import settings
from django.core.cache import caches
from django.test import Client
from django.urls import reverse
from django.utils.crypto import get_random_string

from benchmarks.browser import Browser, Reply, in_process
from benchmarks.queries import Sample, sample
from clinic.models import Membership, Role
from clinic.wsgi import application
from patients.models import Episode

EPISODES = 200
# A path, the text that proves the page is the right one, and the fields if it is a POST.
Visit = tuple[str, str, dict[str, str] | None]
random = Random(1)


def therapist() -> Membership:
    return Membership.objects.filter(role=Role.THERAPIST).earliest("pk")


def sign_in() -> dict[str, str]:
    """The cookies of a new session."""
    client = Client()
    client.force_login(therapist().user, settings.AUTHENTICATION_BACKENDS[-1])
    name = settings.SESSION_COOKIE_NAME
    return {name: client.cookies[name].value, "csrftoken": get_random_string(32)}


@cache
def visits() -> dict[str, list[Visit]]:
    episodes = _episodes_under_way()
    patients = [episode.patient for episode in episodes]
    # As people type them: the start of a name, a whole name, a record number, a date of birth.
    searches = [
        (p.family_name[:3], p.name, p.record_number, p.date_of_birth.isoformat())[turn % 4]
        for turn, p in enumerate(patients)
    ]
    outcomes = f"{reverse('outcomes')}?instrument=lefs"
    return {
        "episode": [(e.get_absolute_url(), "<svg", None) for e in episodes],
        "similar": [(f"{e.get_absolute_url()}?similar=1", "<svg", None) for e in episodes],
        "caseload": [(reverse("caseload"), "/episodes/", None)],
        "search": [(reverse("patients"), 'href="/patients/', {"q": text}) for text in searches],
        "waiting_room": [(reverse("waiting_room"), "/patients/", None)],
        "dashboard": [(outcomes, "Within error", None)],
        "dashboard_all_time": [(f"{outcomes}&since=", "Within error", None)],
        "pdf": [(reverse("episode_pdf", args=[e.uid]), "%PDF", None) for e in episodes],
    }


def page(name: str, times: int) -> list[Sample]:
    chosen = random.choices(visits()[name], k=times)
    return [sample(partial(_visit_afresh, each)) for each in chosen]


def _visit_afresh(visit: Visit) -> Reply:
    caches["default"].clear()  # or a large dashboard would be added up only once
    return _browser().visit(*visit)


@cache
def _browser() -> Browser:
    return Browser(in_process(application), sign_in())


def _episodes_under_way() -> list[Episode]:
    """Open episodes with five or more LEFS scores, from all over the store."""
    found = Episode.objects.filter(
        discharged_on=None, plans__instrument="lefs", plans__scored__gte=5
    )
    keys = list(found.order_by("pk").values_list("pk", flat=True))
    chosen = random.sample(keys, min(EPISODES, len(keys)))
    return list(Episode.objects.filter(pk__in=chosen).select_related("patient").order_by("pk"))
