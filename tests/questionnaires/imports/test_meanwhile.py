"""What happens to the clinic between an import's check and its write."""

from datetime import date
from itertools import count
from types import SimpleNamespace

import pytest
from django.db import OperationalError, connection

from clinic.errors import Refusal
from patients.housekeeping.erasure import erase_patient
from questionnaires.imports import write_lock
from questionnaires.imports.kinds import OpenFile
from tests.support.cast import make_episode, make_patient, make_result, summing_to
from tests.support.tables import PATIENTS, answers_csv

EARLIER = answers_csv(("0042", "2025-03-03", 46))


@pytest.fixture
def checked(clinic, tmp_path):
    def check(table, text):
        (tmp_path / "table.csv").write_text(text)
        importer = OpenFile(clinic, table, tmp_path / "table.csv").importer("command")
        importer.check()
        return importer

    return check


def test_checking_takes_no_write_lock(checked, patient):
    statements = []

    def watch(execute, sql, *rest):
        statements.append(sql.split()[0])
        return execute(sql, *rest)

    with connection.execute_wrapper(watch):
        checked("lefs", EARLIER)
    assert set(statements) == {"SELECT"}


def test_a_submission_made_meanwhile_is_kept_and_judged_with_the_rest(checked, patient):
    episode = make_episode(patient, opened_on=date(2025, 3, 1))
    importer = checked("lefs", EARLIER)
    result = make_result(episode, summing_to(55))
    importer.store()
    result.refresh_from_db()
    assert result.verdict == "improved"
    assert episode.plans.values_list("baseline_score", "latest_score").get() == (46, 55)


def test_only_the_patient_who_changed_meanwhile_is_planned_again(checked, clinic, patient):
    make_patient(clinic, record_number="7")
    importer = checked("lefs", answers_csv(("0042", "2025-03-03", 46), ("7", "2025-03-03", 20)))
    episode = make_episode(patient, opened_on=date(2025, 3, 1))
    importer.store()
    stored = clinic.administrations.values_list("plan__episode__patient__record_number", "score")
    assert sorted(stored) == [("0042", 46), ("7", 20)]
    assert patient.episodes.get() == episode


def test_a_record_number_taken_meanwhile_is_a_problem(checked, clinic):
    importer = checked("patients", PATIENTS + "7,Al,Bo,1950-01-01,,,\n8,Cy,Do,1950-01-01,,,\n")
    make_patient(clinic, record_number="7")
    importer.store()
    assert "another person" in str(*importer.problems)
    assert clinic.patients.get().given_name == "Wanda"


def test_the_same_file_imported_twice_at_once_is_stored_once(checked, clinic, patient):
    first, second = checked("lefs", EARLIER), checked("lefs", EARLIER)
    first.store()
    with pytest.raises(Refusal, match="Import the file again"):
        second.store()
    assert clinic.administrations.count() == 1


def test_an_erasure_stops_the_import(checked, clinic, patient):
    importer = checked("lefs", EARLIER)
    erase_patient("command", patient)
    with pytest.raises(Refusal, match="Nothing was stored"):
        importer.store()
    assert not clinic.episodes.exists()


def test_a_write_that_fails_at_the_very_end_leaves_nothing(checked, clinic, patient):
    def run_out_of_space(execute, sql, *rest):
        if sql.startswith('INSERT INTO "clinic_auditevent"'):
            raise OperationalError("database or disk is full")
        return execute(sql, *rest)

    importer = checked("lefs", EARLIER)
    with connection.execute_wrapper(run_out_of_space), pytest.raises(OperationalError):
        importer.store()
    assert not clinic.episodes.exists() and not clinic.plans.exists()


def test_on_sqlite_an_import_gives_up_rather_than_outlast_a_waiting_patient(
    checked, clinic, patient, monkeypatch
):
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL has no single write lock")
    importer = checked("lefs", EARLIER)
    ten_seconds_a_batch = SimpleNamespace(monotonic=count(step=10).__next__)
    monkeypatch.setattr(write_lock, "time", ten_seconds_a_batch)
    with pytest.raises(Refusal, match="Split the file"):
        importer.store()
    assert not clinic.episodes.exists()


def test_a_write_that_leaves_no_audit_event_and_no_stamp_is_noticed(checked, patient):
    episode = make_episode(patient, opened_on=date(2025, 3, 1))
    importer = checked("lefs", EARLIER)
    patient.episodes.update(discharged_on=date(2025, 3, 2), discharge_reason="completed")
    importer.store()
    assert patient.clinic.administrations.get().plan.episode != episode


def test_on_sqlite_a_long_file_is_refused_at_once_only_while_patients_answer(
    checked, episode, monkeypatch
):
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL has no single write lock")
    monkeypatch.setattr(write_lock, "ROWS_WHILE_IN_USE", 1)
    long = answers_csv(*(("0042", f"2025-03-0{day}", 46) for day in range(1, 5)))
    assert checked("lefs", long).changes == 4 and write_lock.seconds_for(200_000) > 60
    result = make_result(episode, summing_to(55), mode="tablet")
    episode.clinic.administrations.update(started_at=result.completed_at)
    with pytest.raises(Refusal, match="Patients are answering now"):
        checked("lefs", long)
    assert write_lock.seconds_for(200_000) == 0
