"""Check-in and the waiting room."""

import re
from urllib.parse import urlsplit

import pytest

from questionnaires.kiosk import invitations, pairing, turns
from questionnaires.kiosk.models import Invitation
from questionnaires.reception.board import board_of
from tests.support.cast import client_for, make_episode, make_patient, make_result, summing_to
from tests.support.tablets import (
    answer_by_link,
    later,
    link_to,
    open_form,
    send_to_tablet,
    tablet_client,
)


@pytest.fixture
def desk(reception):
    return client_for(reception)


def check_in(desk, patient, **fields):
    return desk.post(f"/waiting-room/check-in/{patient.uid}/", fields, follow=True).text


def link_on(page):
    return urlsplit(re.search(r'id="link" hidden>([^<]+)', page)[1]).path


def status(clinic):
    (row,) = board_of(clinic).rows
    return row.status.word, row.status.detail


def test_check_in_asks_only_what_is_due_and_offers_the_rest(desk, patient):
    episode = make_episode(patient, instruments=["pain", "llfi", "lefs"])
    make_result(episode, summing_to(46))
    page = check_in(desk, patient)
    assert "LLFI, Pain</p>" in page
    assert "Also ask LEFS" in page
    assert "LLFI, Pain, LEFS" in check_in(desk, patient, plan=episode.plans.last().uid)


def test_with_nothing_due_reception_can_ask_anyway(desk, episode, plan):
    make_result(episode, summing_to(46))
    assert "Nothing is due today" in check_in(desk, episode.patient)
    assert not Invitation.objects.exists()
    answer_by_link(link_on(check_in(desk, episode.patient, plan=plan.uid)), summing_to(50))
    assert episode.plans.get().forms == 2


def test_another_patient_s_plan_cannot_be_asked(desk, clinic, plan):
    assert "no open episode" in check_in(desk, make_patient(clinic), plan=plan.uid)


def test_checking_in_twice_is_one_check_in_and_does_not_cut_the_patient_off(desk, episode):
    check_in(desk, episode.patient)
    form = open_form(link_on(check_in(desk, episode.patient)))
    check_in(desk, episode.patient)
    assert Invitation.objects.count() == 1
    assert "Wanda" in form.client.get(form.path).text


def test_a_form_can_be_asked_again_while_another_is_still_to_do(desk, patient):
    lefs = make_episode(patient, instruments=["lefs", "pain"]).plans.get(instrument="lefs")
    link = link_on(check_in(desk, patient))
    open_form(link).send([3] * 10, action="send_with_blanks")
    check_in(desk, patient, plan=lefs.uid)
    answer_by_link(link, [4])
    answer_by_link(link, summing_to(46))
    assert list(lefs.administrations.order_by("pk").values_list("score", flat=True)) == [None, 46]


def test_a_colleague_gets_a_new_code_which_replaces_the_old(client, desk, episode, therapist):
    old = link_on(check_in(desk, episode.patient))
    colleague, address = client_for(therapist), f"/waiting-room/{Invitation.objects.get().uid}/"
    assert 'id="code"' not in colleague.get(address).text
    new = link_on(colleague.post(address, {"renew": ""}, follow=True).text)
    assert [client.get(link).status_code for link in (old, new)] == [404, 200]
    assert 'id="code"' not in desk.get(address).text


def test_staff_are_told_which_instrument_lacks_the_patient_s_language(desk, clinic, grip):
    patient = make_patient(clinic, language="pl")
    make_episode(patient, instruments=["llfi", grip])
    assert re.findall(r"The (\w+) has no Polish wording", check_in(desk, patient)) == ["GTS"]


def test_the_board_follows_a_patient_from_check_in_to_done(clinic, patient, plan, tablet):
    invitations.check_in("command", patient, [plan])
    assert status(clinic) == ("Checked in", "")
    assert invitations.being_seen(clinic) == {patient.pk}
    send_to_tablet(plan, name="Blue")
    assert status(clinic) == ("Sent", "On Blue")
    form = open_form("/tablet/", tablet)
    assert status(clinic) == ("Answering", "On Blue")
    with later(seconds=90):
        assert status(clinic) == ("Stuck", "Blue is offline")
    with later(minutes=5):
        assert status(clinic) == ("Stuck", "Stopped answering on Blue")
    form.send(summing_to(46))
    assert status(clinic) == ("Done", "")
    assert [free.name for free in board_of(clinic).ready_tablets] == ["Blue"]
    assert invitations.being_seen(clinic) == set()


@pytest.mark.parametrize("way_out", ["back to the start", "revoked"])
def test_a_patient_who_is_sent_a_tablet_again_and_not_let_in_has_stopped(
    clinic, plan, tablet, way_out
):
    invitation = send_to_tablet(plan, name="Blue")
    open_form("/tablet/", tablet).post("leave")
    turns.send("command", invitation, clinic.tablets.get())
    assert status(clinic) == ("Sent", "On Blue")
    if way_out == "revoked":
        pairing.revoke("command", clinic.tablets.get())
    else:
        tablet.post("/tablet/", {"turn": clinic.tablets.get().turn, "leave": ""})
    assert status(clinic) == ("Stopped", "Left the forms on Blue")


def test_a_release_makes_the_tablet_ask_for_the_date_of_birth_again(clinic, plan, tablet):
    invitation = send_to_tablet(plan, name="Blue")
    Invitation.objects.update(is_locked=True)
    shown = clinic.tablets.get().turn
    invitations.release("command", invitation)
    assert tablet.post("/tablet/pulse/", {"turn": shown}).json()["turn"] not in ("", shown)
    assert 'name="dob_day"' in tablet.get("/tablet/").text


def test_the_board_says_when_a_patient_declined(clinic, plan, tablet):
    send_to_tablet(plan, name="Blue")
    open_form("/tablet/", tablet).post("decline")
    assert status(clinic) == ("Declined", "")


def test_reception_sees_the_same_whatever_the_answers_are(desk, plan, tablet):
    send_to_tablet(plan, name="Blue")
    form, pages = open_form("/tablet/", tablet), []
    for points in (0, 4):
        form.save(q1=points, q2=points)
        pages.append(desk.get("/waiting-room/live/").text)
    assert "LEFS: 2 of 20" in pages[0]
    assert pages[0] == pages[1]
    form.send(summing_to(77))
    words = re.sub(r"<[^>]*>", " ", desk.get("/waiting-room/live/").text)
    assert "Done" in words
    assert not re.search(r"\d", words)


def test_an_unchanged_board_is_not_sent_again_and_polling_keeps_no_sign_in_alive(desk):
    address = re.search(r'hx-get="([^"]+)"', desk.get("/waiting-room/").text)[1]
    with later(minutes=20):
        assert desk.get(address).status_code == 204
    with later(minutes=31):
        assert desk.get(address).status_code == 302


@pytest.mark.parametrize("waiting", [1, 6])
def test_the_waiting_room_takes_a_fixed_number_of_queries(
    desk, clinic, waiting, django_assert_num_queries
):
    for number in range(waiting):
        plans = make_episode(make_patient(clinic), instruments=["lefs", "pain"]).plans.all()
        tablet = tablet_client(clinic, str(number))
        send_to_tablet(*plans, name=str(number))
        open_form("/tablet/", tablet).send(summing_to(46))
        link_to(*plans)
    with django_assert_num_queries(14):
        assert desk.get("/waiting-room/").text.count("Answering") == waiting


def test_clearing_the_search_does_not_push_the_waiting_room_down(desk, patient):
    assert 'name="matches_only"' in desk.get("/waiting-room/").text
    cleared = desk.post("/patients/", {"q": "", "matches_only": ""}, headers={"HX-Request": "true"})
    assert (cleared.status_code, cleared.text) == (200, "")


def test_a_finished_patient_leads_a_therapist_to_the_chart(desk, therapist, plan, tablet):
    send_to_tablet(plan, name="Blue")
    open_form("/tablet/", tablet).send(summing_to(46))
    assert plan.get_absolute_url() in client_for(therapist).get("/waiting-room/").text
    assert plan.get_absolute_url() not in desk.get("/waiting-room/").text


def test_reception_can_print_the_form_for_a_patient_who_cannot_use_a_screen(desk, plan):
    page = check_in(desk, plan.episode.patient)
    (address,) = re.findall(r'href="([^"]+)"[^>]*>Print a blank LEFS', page)
    assert address.endswith(f"?plan={plan.uid}")
    assert desk.get(address).content.startswith(b"%PDF")


def test_an_empty_waiting_room_says_what_to_do_next(desk, admin):
    assert "An admin pairs one" in desk.get("/waiting-room/").text
    assert 'href="/manage/tablets/"' in client_for(admin).get("/waiting-room/").text
    assert "Nobody is due a form" in desk.get("/waiting-room/").text


def test_with_no_tablet_free_reception_can_look_again(desk, plan):
    (address,) = re.findall(r'href="([^"]+)">Look again', check_in(desk, plan.episode.patient))
    tablet_client(plan.clinic, "Blue")
    assert "Send to Blue" in desk.get(address).text
