from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from clinic.models import AuditEvent
from questionnaires.models import Administration, Plan
from questionnaires.results import progress
from tests.support.cast import make_episode, make_patient, make_result, summing_to
from tests.support.tables import answers_csv

HISTORY = answers_csv(
    ("0042", "2025-03-17", 55), ("0042", "2025-03-03", 46), ("0042", "2025-03-10", 54)
)
pytestmark = pytest.mark.usefixtures("patient")


def series(**filters):
    results = Administration.objects.filter(**filters).order_by("date", "pk")
    return list(results.values_list("score", "verdict"))


def everything():
    models = (Administration, Plan, AuditEvent)
    return [list(model.objects.order_by("pk").values()) for model in models]


def test_results_are_scored_and_judged_in_date_order_in_a_new_open_episode(load, patient):
    assert load("lefs", HISTORY).out == "3 LEFS results added, 1 new episode.\n"
    assert series() == [(46, "baseline"), (54, "within_error"), (55, "improved")]
    episode = patient.episodes.get()
    assert (episode.opened_on, episode.is_open) == (date(2025, 3, 3), True)
    assert set(Administration.objects.values_list("mode", "state")) == {("import", "completed")}


def test_what_an_import_stores_is_what_a_rebuild_would(load):
    load("lefs", HISTORY)
    before = everything()
    progress.refresh(progress.lock(Plan.objects.get().pk))
    assert everything() == before


def test_importing_twice_changes_nothing_and_does_not_bring_back_a_voided_result(load):
    load("lefs", HISTORY)
    Administration.objects.filter(score=54).update(state="voided", void_reason="Wrong patient")
    before = everything()
    assert load("lefs", HISTORY).out == "0 LEFS results added, 3 already there.\n"
    assert everything() == before


def test_an_earlier_result_joins_its_episode_and_becomes_the_baseline(load, patient):
    episode = make_episode(patient, opened_on=date(2025, 3, 1))
    make_result(episode, summing_to(55), on=date(2025, 3, 20))
    load("lefs", answers_csv(("0042", "2025-03-03", 46)))
    assert series(plan__episode=episode) == [(46, "baseline"), (55, "improved")]
    assert Plan.objects.values_list("baseline_score", "change").get() == (46, 9)


def test_a_result_after_discharge_opens_another_episode(load, patient):
    ended = {"discharged_on": date(2025, 3, 10), "discharge_reason": "completed"}
    old = make_episode(patient, opened_on=date(2025, 3, 1), **ended)
    load("lefs", HISTORY)
    assert series(plan__episode=old) == [(46, "baseline"), (54, "within_error")]
    assert series(plan__episode__discharged_on=None) == [(55, "baseline")]


def test_recent_results_that_would_lead_to_e_mails_are_pointed_out(load, clinic):
    make_patient(clinic, record_number="E", email="e@example.org", email_consent=True)
    rows = [(number, clinic.today(), 46) for number in ("0042", "E")]
    assert "1 patient who agreed to e-mail" in load("lefs", answers_csv(*rows), "--dry-run").notes
    ended = answers_csv(("E", "2020-03-03", "2020-04-01", 46), before="mrn,date,episode_discharged")
    assert load("lefs", ended).notes == ""


def test_two_knees_are_never_guessed_between(load, patient):
    left, _right = (
        make_episode(patient, opened_on=date(2025, 3, 1), side=side) for side in ("left", "right")
    )
    assert "More than one episode" in load("lefs", HISTORY).notes
    load("lefs", answers_csv(("0042", "2025-03-03", "L", 46), before="mrn,date,side"))
    assert Administration.objects.get().plan.episode == left


def test_an_lefs_coded_1_to_5_is_refused_not_shifted(load):
    said = load("lefs", answers_csv(("0042", "2025-03-03", [1, 2, 3, 4] * 4 + [5, 1, 1, 5])))
    assert "coded 1 to 5" in said.notes
    assert "Line 2, column q17" in said.notes and "Line 2, column q20" in said.notes
    assert series() == []


def test_forms_with_one_sum_are_scored_alike_only_if_both_are_whole(load):
    # 38 from 19 items is 40 from 20.
    rows = [("0042", "2025-03-03", 38, 38), ("0042", "2025-03-10", 40, [2] * 19 + [None])]
    load("lefs", answers_csv(*rows, ("0042", "2025-03-17", 38, 38), before="mrn,date,total"))
    stored = Administration.objects.order_by("date").values_list("score", "answered", "prorated")
    assert list(stored) == [(38, 20, False), (40, 19, True), (38, 20, False)]


def test_an_item_listed_as_not_applicable_is_a_blank_where_the_form_has_no_such_answer(load):
    row = ("0042", "2025-03-03", 20, [2] * 19 + [None])
    load("lefs", answers_csv(row, before="mrn,date,not_applicable"))
    assert Administration.objects.values_list("score", "answers").get() == (40, [2] * 19 + [None])


def test_a_patient_whose_rows_span_several_batches_has_one_series(load):
    days = (date(2025, 1, 1) + timedelta(days=n) for n in reversed(range(250)))
    rows = (("0042", day, 30 if day == date(2025, 1, 1) else 50) for day in days)
    assert load("lefs", answers_csv(*rows)).out == "250 LEFS results added, 1 new episode.\n"
    assert series() == [(30, "baseline")] + [(50, "improved")] * 249


def test_a_total_that_disagrees_with_its_items_is_reported(load):
    rows = ("0042", "2025-03-03", 46, 46), ("0042", "2025-03-10", 45, 54)
    said = load("lefs", answers_csv(*rows, before="mrn,date,total"))
    assert said.notes == 'Line 3, column total: The total is "45", but the items give 54.\n'
    assert series() == []


@pytest.mark.parametrize(
    ("total", "options", "agrees"),
    [
        ("25", [], True),
        ("25%", [], True),
        ("25/100", [], True),
        ("25/80", [], False),
        ("25", ["--unit", "points"], False),
    ],
)
def test_a_total_may_be_the_percentage_unless_it_is_said_to_be_points(load, total, options, agrees):
    rows = answers_csv(("0042", "2025-03-03", total, 20), before="mrn,date,total")
    said = load("lefs", rows, *options)
    assert ("but the items give 20" in said.notes) != agrees
    assert series() == [(20, "baseline")] * agrees


@pytest.mark.parametrize(
    ("number", "day", "message"),
    [
        ("9", "2025-03-03", "Import the patients first"),
        ("42", "2025-03-03", 'If "0042" is meant'),
        ("0042", "2999-01-01", "in the future"),
        ("0042", "1940-01-01", "before the patient was born"),
        ("0042", "", "missing"),
    ],
)
def test_one_bad_row_stops_the_whole_file(load, number, day, message):
    said = load("lefs", answers_csv(("0042", "2025-01-01", 40), (number, day, 46)))
    assert "Line 3" in said.notes and message in said.notes
    assert series() == []


def test_another_clinics_patient_is_a_stranger(load, outsider):
    make_patient(outsider.clinic, record_number="77")
    assert "No patient has" in load("lefs", answers_csv(("77", "2025-03-03", 46))).notes


def test_other_answers_for_a_stored_day_are_refused(load):
    load("lefs", HISTORY)
    assert "other answers" in load("lefs", answers_csv(("0042", "2025-03-10", 50))).notes
    assert len(series()) == 3


def test_a_repeated_row_counts_once_unless_it_has_an_id_of_its_own(load):
    twice = [("0042", "2025-03-03", 46)] * 2
    assert "repeating an earlier row" in load("lefs", answers_csv(*twice)).notes
    assert len(series()) == 1
    named = answers_csv(*((n, *row) for n, row in enumerate(twice)), before="result_id,mrn,date")
    assert load("lefs", named).out == "1 LEFS result added, 1 already there.\n"


def test_the_forms_language_chooses_the_mdc(load, clinic):
    make_patient(clinic, record_number="P", language="pl")
    visits = [("2025-03-03", [0.5] * 25), ("2025-03-10", [1] * 10 + [0] * 15)]
    load("llfi", answers_csv(*((n, *visit) for n in ("0042", "P") for visit in visits), items=25))
    assert series(language="en") == [(50, "baseline"), (60, "improved")]
    assert series(language="pl") == [(50, "baseline"), (60, "within_error")]


def test_a_result_is_not_assumed_to_be_in_one_of_our_own_translations(load, clinic):
    make_patient(clinic, record_number="P", language="pl")
    load("lefs", answers_csv(("P", "2025-03-03", [2] * 20)))
    assert series(language="en") == [(40, "baseline")]


def test_none_among_points_is_not_taken_for_no_difficulty(load):
    rows = ("0042", "2025-03-03", ["None"] * 20), ("0042", "2025-03-10", [3] * 19 + ["None"])
    said = load("lefs", answers_csv(*rows))
    assert 'Line 2, column q1: Among points, "None" could be a blank' in said.notes
    assert "Line 3, column q20" in said.notes
    assert series() == []
    load("lefs", answers_csv(("0042", "2025-03-03", ["Moderate"] * 10 + ["None"] * 10)))
    assert series() == [(60, "baseline")]


def test_ratings_of_other_activities_never_join_a_series(load):
    def rate(*visits):
        rows = (("0042", day, *names.split(), [rating] * 5) for day, names, rating in visits)
        before = "mrn,date," + ",".join(f"activity{n}" for n in range(1, 6))
        return load("psi", answers_csv(*rows, items=5, before=before))

    first = ("2025-03-03", "Golf Stairs Dancing Driving Gardening", 2)
    other = ("2025-03-10", "Golf Stairs Reading Driving Gardening", 8)
    assert "Line 3, column activity3: This episode rates" in rate(first, other).notes
    rate(first)
    assert "Line 2, column activity3: This episode rates" in rate(other).notes
    rate(("2025-03-10", first[1].upper(), 8))
    assert series() == [(80, "baseline"), (20, "improved")]


def test_queries_do_not_grow_with_the_rows(load, clinic):
    def queries(numbers):
        for number in numbers:
            make_patient(clinic, record_number=number)
        with CaptureQueriesContext(connection) as captured:
            load("lefs", answers_csv(*((n, f"2025-03-0{d}", 40) for n in numbers for d in (1, 8))))
        return len(captured)

    queries(["warm-up"])
    assert queries(["a"]) == queries([f"b{n}" for n in range(30)])
