import re
import time
from datetime import timedelta
from html import unescape
from io import BytesIO
from urllib.parse import urlsplit

import pytest
from django.db import connection
from django.http import QueryDict
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from django.utils.html import strip_tags
from pypdf import PdfReader

from clinic.models import AuditEvent
from questionnaires.active_wording import wording_for
from questionnaires.planning.events import record_event
from questionnaires.results.submitting import new_administration, submit
from reports.analytics.outcomes import kept
from reports.analytics.outcomes.episodes import TITLES
from reports.analytics.outcomes.estimates import Share
from tests.support.cast import client_for, make_result, summing_to
from tests.support.histories import make_history


@pytest.fixture
def show(therapist):
    client = client_for(therapist)
    return lambda path="/outcomes/", **query: client.get(path, query)


@pytest.fixture
def caseload(clinic, therapist, teammate, outsider):
    make_history(clinic, [30, 35, 50], therapist=therapist)
    make_history(clinic, [46, 55], therapist=therapist, ended="dropped_out")
    make_history(clinic, [46, 54], therapist=therapist, ended="")
    make_history(clinic, [46, 37], therapist=teammate, region="foot")
    make_history(clinic, [75, 77], therapist=teammate)
    make_history(clinic, [40, [2] * 17 + [None] * 3], ended="dropped_out")
    make_history(clinic, [], ended="")
    make_history(clinic, [10, 70], days_ago=500)
    make_history(outsider.clinic, [10, 70])


def test_every_episode_of_the_last_year_is_accounted_for(caseload, show):
    context = show().context
    assert context["all"].shares == {
        "with_baseline": Share(6, 7),
        "followed": Share(5, 7),
        "dropped_out": Share(2, 7),
        "no_room": Share(1, 5),
        "improved": Share(2, 4),
        "within_error": Share(1, 4),
        "worsened": Share(1, 4),
        "reached_mcid": Share(2, 4),
        "with_blanks": Share(1, 13),
        "unscorable": Share(1, 13),
    }
    assert context["all"].tally.still_open == 2
    assert context["all"].tally.dropped_out_followed == 1
    assert context["all"].mean_change.value == (20 + 9 + 8 - 9 + 2) / 5
    assert context["days"][1] == (7 + 14) / 2


def test_each_filter_narrows_the_episodes(clinic, caseload, teammate, show):
    def episodes(**query):
        return show(**query).context["all"].tally.episodes

    long_ago = clinic.today() - timedelta(500)
    assert episodes(since="") == 8
    assert episodes(since=long_ago, until=long_ago) == 1
    assert episodes(region="foot") == 1
    assert episodes(therapist=teammate.uid) == 2
    assert episodes(state="discharged") == 5
    assert episodes(acuity="chronic") == 0
    assert episodes(instrument="llfi") == 0


def test_a_small_group_shows_counts_and_therapists_come_with_a_warning(caseload, show):
    response = show(by="therapist")
    groups = response.context["breakdowns"][0].groups
    assert [(group.name, group.tally.episodes) for group in groups] == [
        ("Tess Teammate", 2),
        ("Theo Therapist", 3),
        ("Not recorded", 2),
    ]
    text = strip_tags(response.text)
    assert "Case mix is not adjusted for" in text
    assert "2 of 4" in text
    assert "50%" not in text


def test_a_fall_on_the_ilbpdi_is_an_improvement(clinic, show):
    episode = make_history(clinic, [], instruments=["ilbpdi"], region="low_back", ended="")
    make_result(episode, summing_to(40, 18), "ilbpdi", on=episode.opened_on)
    make_result(episode, summing_to(24, 18), "ilbpdi")
    response = show()
    assert response.context["all"].shares["improved"] == Share(1, 1)
    assert "None is known" in response.text
    assert "The MDC of 15.9 is derived by us" in response.text


def test_completion_and_time_taken_stand_beside_the_papers_figures(clinic, episode, show):
    def administration(**fields):
        made = new_administration(
            episode.plans.get(), wording_for(clinic, "lefs", "en"), "tablet", clinic.today()
        )
        made.__dict__.update(fields)
        return made

    for seconds in (100, 140, 86_400):
        submit("patient", administration(seconds_taken=seconds), summing_to(40))
    administration(state="declined").save()
    administration(state="open").save()
    response = show()
    assert response.context["completion"] == Share(3, 4)
    assert response.context["mean_seconds"] == 120
    assert "184 s" in response.text


@pytest.mark.parametrize("path", ["/outcomes/", "/outcomes/pdf/"])
def test_unusable_filters_are_explained(show, outsider, path):
    for query, message in [
        ({"since": "2024-05-01", "until": "2024-04-01"}, "cannot end before it starts"),
        ({"since": "soon"}, "Type “First visit from” as a real date"),
        ({"instrument": "unheard_of"}, "Choose again under “Questionnaire”"),
        ({"therapist": outsider.uid}, "Choose again under “Therapist”"),
        ({"by": "colour"}, "These filters cannot be used"),
    ]:
        response = show(path, **query)
        assert response.status_code == 400
        assert message in response.text


def test_an_empty_clinic_is_told_what_to_do(show):
    assert "No episodes match" in show().text


def test_the_number_of_queries_does_not_grow_with_the_episodes(clinic, show):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            show()
        return len(captured)

    make_history(clinic, [30, 50])
    show()
    few = queries()
    for region in ("hip", "foot", "ankle"):
        make_history(clinic, [30, 50], region=region)
    assert queries() == few <= 15


@pytest.mark.slow
def test_the_pdf_has_every_breakdown_and_is_audited(caseload, show):
    pages = PdfReader(BytesIO(show("/outcomes/pdf/", region="knee").content)).pages
    text = " ".join(page.extract_text() for page in pages)
    for words in ("Region: Knee", "By region", "By acuity", "By quarter", "Case mix", "2 of 3"):
        assert words in text
    assert AuditEvent.objects.filter(action="outcomes.pdf").count() == 1


@pytest.mark.parametrize("by", ["region", "acuity", "therapist", "quarter"])
def test_every_count_opens_as_many_episodes(clinic, caseload, therapist, show, by):
    operated = make_history(clinic, [52, 60, 14, 28, 42], region="")
    record_event(therapist, operated, "surgery", operated.opened_on + timedelta(10), True)
    page, client, opened = show(by=by), client_for(therapist), set()
    for url, text in dict(re.findall(r'class="count" href="(.*?)">(.*?)</a>', page.text)).items():
        query = QueryDict(urlsplit(unescape(url)).query)
        counts_forms = query["show"] in ("completed", "with_blanks", "unscorable")
        is_name = query["show"] == "episodes" and "group" in query
        if by == "region" or "group" in query:
            listed = client.get(unescape(url)).context["page"].paginator.count
            assert listed > 0
            assert counts_forms or is_name or listed == int(re.search(r"\d+", strip_tags(text))[0])
        opened.add(query["show"])
    assert opened == TITLES.keys() - {"declined", "unfinished", "timed", "no_room_worsened"}
    assert show("/outcomes/episodes/", group="gone").context["page"].paginator.count == 0


def test_an_episode_counts_once_from_its_new_baseline(clinic, therapist, show):
    for scores in ([52, 60, 14, 28, 42], [52, 60, 14]):
        episode = make_history(clinic, scores)
        record_event(therapist, episode, "surgery", episode.opened_on + timedelta(10), True)
    page = show()
    tally = page.context["all"].tally
    assert (tally.episodes, tally.followed, tally.improved, tally.change_sum) == (2, 1, 1, 28)
    assert "Each counts once: 2 from a new baseline" in " ".join(strip_tags(page.text).split())


def test_a_small_dashboard_is_always_added_up_afresh(clinic, caseload, show):
    show()
    make_history(clinic, [30, 50])
    page = show()
    assert page.context["all"].tally.episodes == 8
    assert "Added up at" not in page.text


def test_a_very_large_dashboard_is_kept_for_a_minute_and_says_so(
    clinic, caseload, therapist, outsider, monkeypatch
):
    monkeypatch.setattr(kept, "KEPT_FROM_EPISODES", 1)
    began, now = time.time(), timezone.now()
    monkeypatch.setattr(time, "time", lambda: began)
    monkeypatch.setattr(timezone, "now", lambda: now)
    client = client_for(therapist)

    def episodes(client=client, **query):
        return client.get("/outcomes/", query).context["all"].tally.episodes

    assert episodes() == 7
    make_history(clinic, [30, 50])
    began += 59
    assert episodes() == 7
    assert f"Added up at {now.astimezone(clinic.zone):%H:%M}" in client.get("/outcomes/").text
    assert episodes(region="foot") == 1
    assert episodes(client_for(outsider)) == 1
    began += 2
    assert episodes() == 8
