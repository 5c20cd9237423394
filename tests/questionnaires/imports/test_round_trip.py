"""Our own exports, imported into an empty clinic."""

from datetime import timedelta

import pytest

from clinic.models import Clinic
from questionnaires.planning.new_plans import add_plan
from questionnaires.results.submitting import new_administration, submit, submit_total
from reports.demo.filling import fill_demo
from tests.support.cast import make_episode, make_patient, make_result, summing_to
from tests.support.exports import exported, rows_of, void

# Identifiers are new and staff are the clinic's own. The rest do not bear on a score.
NOT_CARRIED = {"patient_uid", "result_uid", "episode", "therapist", "therapist_email"}
NOT_CARRIED |= {"wording_version", "seconds_taken", "visits"}


def comparable(clinic, table):
    rows = rows_of(clinic, table)
    return sorted(
        sorted(item for item in row.items() if item[0] not in NOT_CARRIED) for row in rows
    )


@pytest.fixture
def move(command, tmp_path):
    def run(source, tables, **options):
        target = Clinic.objects.create(name="Empty", slug="empty", timezone=source.timezone)
        for table in tables:
            (tmp_path / "export").write_bytes(exported(source, table, **options))
            for slug in ("empty", "empty", source.slug):
                said = command("import", table, tmp_path / "export", "--clinic", slug)
                assert not said.refusal and "Warning" not in said.notes, said.notes
            assert said.out.startswith("0 ")
            assert comparable(target, table) == comparable(source, table)
        return target

    return run


@pytest.mark.slow
@pytest.mark.django_db
def test_the_demo_clinic_comes_back_with_the_same_scores_and_episodes(move):
    fill_demo(25)
    demo = Clinic.objects.get()
    used = sorted(set(demo.administrations.values_list("instrument", flat=True)))
    assert {"llfi", "lefs", "ilbpdi"} <= set(used)
    target = move(demo, ["patients", *used])
    answered = demo.episodes.filter(plans__forms__gt=0).distinct()
    assert target.episodes.count() == answered.count()


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_awkward_text_two_knees_and_twin_results_come_back(move, clinic, kind):
    names = {"given_name": "=Żaneta+1", "family_name": 'O\'Neill, "Jr"'}
    patient = make_patient(clinic, record_number="007", **names)
    day = clinic.today() - timedelta(days=3)
    for side, totals in (("left", (46, 46, 55)), ("right", (46, 30))):
        episode = make_episode(patient, side=side, diagnosis="-sprain; grade 2")
        for total in totals:
            make_result(episode, summing_to(total), on=day)
    void(make_result(episode, summing_to(80)))
    index = make_result(episode, [1, 2, 3, 4, 5], key="psi").plan
    index.activities = ["Stairs", "Kneeling", "Dog walks", "Driving", "Bowls"]
    index.save()
    target = move(clinic, ["patients", "lefs", "psi"], format=kind)
    assert (target.episodes.count(), target.administrations.count()) == (2, 6)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_totals_phones_and_answers_that_do_not_apply_come_back(move, clinic, kind):
    patient = make_patient(clinic, phone="+447400123456", text_consent=True)
    details = {"conditions": ["diabetes", "lung"], "payer": "Acme", "referrer": "Dr Sorrel"}
    episode = make_episode(patient, instruments=(), region="wrist_hand", **details)
    for key, answers in (("faam_sport", [2] * 7 + ["na"]), ("odi", [1] * 9 + [None])):
        plan = add_plan("command", episode, key)
        submit("command", new_administration(plan, None, "paper", clinic.today(), "en"), answers)
    for key, value, unit in (
        ("odi", 0, "points"),
        ("ndi", 33, "percent"),
        ("eq5d_index", -0.07, ""),
    ):
        plan = add_plan("command", episode, key)
        submit_total("command", plan, value, unit, "A letter", clinic.today())
    plan = add_plan("command", episode, "psfs")
    plan.activities = ["Stairs", "Bowls"]
    plan.save()
    make_result(episode, [3, 4], key="psfs")
    target = move(
        clinic, ["patients", "faam_sport", "odi", "ndi", "eq5d_index", "psfs"], format=kind
    )
    assert (target.episodes.count(), target.administrations.count()) == (1, 6)
