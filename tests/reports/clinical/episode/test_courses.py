"""Courses that the baseline alone would tell wrongly, on every page that tells them."""

from datetime import timedelta

import pytest
from django.urls import reverse

from questionnaires.planning.actions import set_goal
from questionnaires.planning.discharge import discharge
from questionnaires.planning.events import record_event
from questionnaires.planning.moving import move_result
from questionnaires.results.entry import actions as entry
from reports.clinical.episode.summary import summarise
from reports.clinical.pdf.episode_report import episode_report
from tests.questionnaires.results.entry.test_entering import enter
from tests.reports.pdf.documents import reader, texts
from tests.support.cast import client_for, make_patient, make_result, summing_to
from tests.support.courses import make_course, set_clock, words

SLIDE = {0: 30, 7: 50, 14: 64, 21: 58, 28: 52, 35: 46, 42: 40}
OPERATED = {0: 52, 7: 60, 21: 14, 35: 28, 49: 42}


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    set_clock(monkeypatch, "2026-06-30 12:00")


def page_of(plan):
    return client_for(plan.episode.therapist).get(plan.get_absolute_url())


def on_day(plan, day):
    return plan.episode.opened_on + timedelta(day)


@pytest.mark.parametrize(
    ("key", "scores", "flag", "for_staff", "for_patient"),
    [
        (
            "lefs",
            SLIDE,
            "Declining: LEFS 24 points worse than its best",
            "24 points worse than the best score, 64 on 2 June. Still 10 points better",
            "Your score has got worse since its best. It is still better",
        ),
        (
            "lefs",
            {0: 25, 14: 36, 42: 35, 70: 36, 98: 35},
            "Plateau: LEFS has been level since 5 May",
            "The score has been level since 5 May: a plateau (our rule).",
            "Your score has changed little since 5 May",
        ),
        (
            "lefs",
            {0: 19, 14: 46, 28: 30},
            "Setback: LEFS 16 points worse",
            "16 points worse than the best score, 46 on 16 June. Still 11 points better",
            "Your score has got worse since its best. It is still better",
        ),
        (
            "pain",
            {0: 2, 14: 9},
            "Worsened: Pain 7 points worse",
            "Worsened by 7 points since 16 June",
            "Things are harder for you",
        ),
        (
            "ilbpdi",
            {0: 33, 28: 43, 56: 48},
            "No clear improvement: ILBPDI 15 points worse",
            "15 points worse than on 5 May. We cannot tell whether that is real",
            "Your score is worse than when you started.",
        ),
    ],
)
def test_every_page_tells_the_same_course(therapist, key, scores, flag, for_staff, for_patient):
    plan = make_course(therapist, scores, key)
    page, caseload = page_of(plan), client_for(therapist).get(reverse("caseload"))
    *report, patients = texts(episode_report(therapist, plan.episode))
    assert flag in words(caseload) and flag in words(page)
    for told in (words(page), page.context["note"], report[0]):
        assert for_staff in told
    assert for_patient in patients and "Please talk about it" in patients
    assert "about the same" not in patients.lower()


def drawn(page, *parts):
    """How many of each are on the chart, which must agree with the phone's."""
    wide, narrow = (
        [chart.count(f'data-part="{part}"') for part in parts]
        for chart in page.text.split('class="narrow-chart"')
    )
    assert wide == narrow
    return wide


def test_nothing_after_the_best_of_a_slide_is_green_and_the_goal_starts_from_here(therapist):
    plan = make_course(therapist, SLIDE)
    page = page_of(plan)
    assert drawn(page, "improved", "below_best") == [2 + 1, 4 + 1]  # with the legend's
    assert page.text.count("status-improved") == 2
    assert "status-improved" not in client_for(therapist).get(reverse("caseload")).text
    assert "Suggested: 49." in words(page)


def test_a_sudden_fall_suggests_an_event_which_starts_a_new_baseline(therapist):
    plan, client = make_course(therapist, OPERATED), client_for(therapist)
    assert "LEFS went from 60 on 19 May to 14 on 2 June" in words(page_of(plan))
    url = reverse("event_record", args=[plan.episode.uid])
    data = {"kind": "surgery", "starts_baseline": "on", "note": "Knee replaced"}
    assert "in the future" in words(client.post(url, data | {"on": on_day(plan, 50)}))
    page = client.post(url, data | {"on": on_day(plan, 14)}, follow=True)
    *report, patients = texts(episode_report(therapist, plan.episode))
    for told in (words(page), page.context["note"], report[0]):
        assert "Improved by 28 points since 2 June" in told and "Knee replaced" in told
        assert "first score since the surgery on 26 May" in told and "went from" not in told
    assert drawn(page, "event", "band") == [1, 2]
    assert [row.score for row in page.context["summary"].rows] == [*OPERATED.values()]
    assert "better than your new starting score" in patients and "Operation" in patients
    remove = reverse("event_remove", args=[plan.episode.events.get().uid])
    assert "Worsened by 10 points" in words(client.post(remove, follow=True))


def test_one_form_and_a_discharge_leave_no_final_score(therapist):
    plan = make_course(therapist, {0: 46})
    discharge(therapist, plan.episode, plan.clinic.today(), "completed", without_final=True)
    assert "only a baseline: there is no final score" in words(page_of(plan))


@pytest.mark.parametrize(
    ("scores", "by", "status"),
    [
        ({0: 40, 14: 46}, 14, "9 points to go"),
        ({0: 40, 14: 46}, 13, "date missed, 9 points to go"),
        ({0: 40, 14: 56}, 13, "date missed, reached on 30 June"),
        ({0: 40, 7: 56, 14: 57}, 13, "reached"),
        ({0: 40, 7: 56, 14: 50}, 13, "met on 23 June but not kept, 5 points to go"),
    ],
)
def test_a_goal_says_when_its_date_was_missed(therapist, scores, by, status):
    plan = make_course(therapist, scores)
    set_goal(therapist, plan, 55, on_day(plan, by))
    assert summarise(plan.episode)[0].goal.status == status


@pytest.mark.parametrize(
    ("key", "answers", "hardest"),
    [
        ("lefs", [1] * 17 + [3] * 3, []),
        ("lefs", [1] * 18 + [0] * 2, ["Hopping about", "Turning in bed"]),
        ("llfi", [1] + [0] * 24, []),
    ],
)
def test_hardest_now_names_no_ties_and_no_statements(therapist, key, answers, hardest):
    (summary,) = summarise(make_course(therapist, {0: answers}, key).episode)
    assert [item.label for item in summary.items.hardest] == hardest


@pytest.mark.parametrize(
    ("had_surgery", "days_before", "warns"),
    [(True, None, True), (None, None, False), (True, 90, True), (True, 91, False)],
)
def test_the_ilbpdi_warns_within_90_days_of_surgery(therapist, had_surgery, days_before, warns):
    plan = make_course(therapist, {0: 40}, "ilbpdi", region="low_back", surgery=had_surgery)
    if days_before:
        record_event(therapist, plan.episode, "surgery", on_day(plan, -days_before))
    assert ("within 90 days of surgery" in words(page_of(plan))) == warns


def test_who_answered_is_shown_and_survives_correcting_and_moving(therapist):
    plan = make_course(therapist, {})
    page = enter(plan, summing_to(46), answered_by="proxy")
    result = plan.administrations.get()
    report, patients = texts(episode_report(therapist, plan.episode))
    for told in (words(page), words(client_for(therapist).get(result.get_absolute_url())), report):
        assert "answered by someone else" in told
    assert "Someone else answered" in patients
    result = entry.correct(therapist, result, "A slip", summing_to(47), result.date)
    result = move_result(therapist, result, make_course(therapist, {}).episode, "Misfiled")
    assert result.answered_by == "proxy"


@pytest.mark.parametrize("language", ["pl", "tr"])
def test_the_patients_page_is_tagged_with_its_own_language(therapist, language):
    patient = make_patient(therapist.clinic, language=language)
    plan = make_course(therapist, {0: 46}, patient=patient)
    root = reader(episode_report(therapist, plan.episode)).root_object
    parts = [part.get_object() for part in root["/StructTreeRoot"]["/K"][0].get_object()["/K"]]
    tagged = [part.get("/Lang") for part in parts if part["/S"] == "/Part"]
    assert (root["/Lang"], tagged) == ("en", [None, language])


def test_worsened_pain_comes_before_a_steady_score_on_paper(therapist):
    plan = make_course(therapist, {0: 44, 7: 46})
    for day, pain in ((0, 2), (7, 9)):
        make_result(plan.episode, [pain], "pain", on_day(plan, day))
    report, patients = texts(episode_report(therapist, plan.episode))
    for text in (report, page_of(plan).context["note"]):
        assert text.index("Worsened by 7 points") < text.index("2 points better")
        assert "an improvement of 2" not in text
    assert patients.index("Things are harder") < patients.index("Your score is better")
    assert "better than when you started. These questions cannot tell" in patients


def test_the_caseload_gives_a_fall_from_the_best_and_no_green_plateau(therapist):
    make_course(therapist, SLIDE)
    make_course(therapist, {0: 25, 14: 36, 42: 35, 70: 36, 98: 35})
    page = client_for(therapist).get(reverse("caseload"))
    assert "Declining 24 worse than its best" in words(page)
    assert "Plateau 10 better than baseline" in words(page) and "status-improved" not in page.text


@pytest.mark.parametrize(("latest", "is_excused"), [(78, True), (70, False), (50, False)])
def test_a_high_baseline_never_excuses_getting_worse(therapist, latest, is_excused):
    plan = make_course(therapist, {0: 75, 14: latest})
    *report, patients = texts(episode_report(therapist, plan.episode))
    assert "cannot show real improvement" in report[0]
    assert ("not a lack of progress" in report[0]) == is_excused
    assert ("so near the best score" in patients) == is_excused


def test_a_fall_is_said_once_and_names_an_event_that_kept_the_baseline(therapist):
    plan = make_course(therapist, {0: 52, 7: 60, 21: 14})
    record_event(therapist, plan.episode, "surgery", on_day(plan, 14))
    note = page_of(plan).context["note"]
    assert "Worsened by 38 points" in note and note.count("46 points worse") == 1
    assert "The baseline is from before the surgery on 23 June" in note
