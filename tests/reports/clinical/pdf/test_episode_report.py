from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from clinic.models import AuditEvent
from patients.actions import discharge
from reports.clinical.pdf.episode_report import episode_report
from tests.reports.pdf.documents import episode_with, reader, texts
from tests.support.cast import client_for, make_episode, make_result, summing_to


def test_the_report_gives_verdict_chart_goal_scores_items_and_sources(therapist, clinic):
    clinic.letterhead = "12 River Street\nExampleton"
    clinic.save()
    episode = episode_with(therapist, [46, [4] + [3] * 5 + [4] * 4 + [2] * 10], goal=64)
    response = client_for(therapist).get(reverse("episode_pdf", args=[episode.uid]))
    report, for_patient = texts(response.content)
    first = episode.plans.get().baseline_on
    for words in (
        "Progress report",
        "12 River Street · Exampleton",
        "Improved by 9 points",
        "MDC ±9",
        "Goal of 64",
        "55 +9 9 Improved",
        f"Most improved {first.day} {first:%b} Latest Lifting from floor 2 4",
        "Binkley 1999",
        "Built-in wording: thresholds are indicative",
    ):
        assert words in report
    assert "You are doing better than when you started." in for_patient
    assert "only a guide" in for_patient
    assert "MDC" not in for_patient


def test_printing_is_audited_and_only_the_pages_name_the_patient(therapist, episode):
    response = client_for(therapist).get(reverse("episode_pdf", args=[episode.uid]))
    name = f"progress-report-{episode.clinic.today()}.pdf"
    assert response["Content-Disposition"] == f'inline; filename="{name}"'
    assert response["Cache-Control"] == "no-store"
    assert reader(response.content).metadata.title == "Progress report"
    assert "No result yet." in texts(response.content)[0]
    event = AuditEvent.objects.get(action="report.print")
    assert (event.actor, event.patient_uid) == (therapist, episode.patient.uid)


def test_the_therapist_chooses_comment_paper_and_pages(therapist):
    url = reverse("episode_pdf_options", args=[episode_with(therapist, [46, 55]).uid])
    choices = {"comment": "Six more visits,\nplease.", "paper": "letter"}
    pdf = client_for(therapist).post(url, choices).content
    (page,) = reader(pdf).pages
    assert (page.mediabox.width, page.mediabox.height) == (612, 792)
    assert "Six more visits, please." in texts(pdf)[0]


def test_typed_markup_is_printed_as_text(therapist):
    markup = '<b>x</b> & "y"; } <img src="picture.png">'
    episode = episode_with(therapist, [46], diagnosis=markup, patient={"family_name": markup})
    report = texts(episode_report(therapist, episode, comment=markup))[0]
    # The name, the diagnosis, the comment and the foot of the page.
    assert report.replace(" ", "").count(markup.replace(" ", "")) == 4


def test_after_a_drop_out_it_is_a_discharge_report_whose_last_score_stands(therapist, clinic):
    episode = episode_with(therapist, [46, 37])
    discharge(therapist, episode, clinic.today(), "dropped_out")
    report, for_patient = texts(episode_report(therapist, episode))
    assert "Discharge report" in report
    assert "Worsened by 9 points" in report
    assert "without a final form" in report
    assert "Things are harder for you" in for_patient


def test_companion_scales_share_the_page_with_their_instrument(therapist, clinic):
    episode = episode_with(therapist, [46, 50, 55])
    for day, pain, status in ((episode.opened_on, 7, 3), (clinic.today(), 2, 8)):
        make_result(episode, [pain], "pain", day)
        make_result(episode, [status], "status", day)
    report, for_patient = texts(episode_report(therapist, episode))
    assert "Improved by 5 points" in report
    assert "Your pain You are doing better" in for_patient


def test_a_form_without_a_score_is_listed_with_its_reason(therapist):
    episode = episode_with(therapist, [[None] * 3 + [2] * 17])
    (report,) = texts(episode_report(therapist, episode))
    assert "No score yet" in report


def test_more_results_take_no_more_queries(therapist):
    client, counts = client_for(therapist), []
    for scores in ([46], [46], [46, 50, 52, 55]):
        url = reverse("episode_pdf", args=[episode_with(therapist, scores).uid])
        with CaptureQueriesContext(connection) as queries:
            client.get(url)
        counts.append(len(queries))
    # The first request also starts the sign-in's clock.
    assert counts[1] == counts[2] <= 10


def test_the_command_writes_the_latest_episode(patient, clinic, tmp_path):
    old = make_episode(patient, opened_on=clinic.today() - timedelta(400), region="hip")
    make_result(make_episode(patient), summing_to(46))
    make_result(old, summing_to(20))
    output = tmp_path / "report.pdf"
    call_command("report", patient="0042", output=output)
    assert "Baseline of 46" in texts(output.read_bytes())[0]
    assert output.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    ("number", "message"), [("42", "no patient with the record number"), ("0042", "no episode")]
)
def test_the_command_says_why_there_is_no_report(patient, tmp_path, number, message):
    with pytest.raises(CommandError, match=message):
        call_command("report", patient=number, output=tmp_path / "report.pdf")
    assert not list(tmp_path.iterdir())


def test_the_command_names_a_folder_that_is_not_there(episode, tmp_path):
    with pytest.raises(CommandError, match="missing"):
        call_command("report", patient="0042", output=tmp_path / "missing" / "report.pdf")
