"""`Select` gives what the ORM gives."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import OperationalError, connection, transaction
from django.http import Http404

from clinic.database import plain_sql
from clinic.database.selects import Select
from patients.models import Episode, Patient
from questionnaires.models import Administration, Plan
from questionnaires.results import progress
from reports.clinical.issued.models import IssuedReport
from tests.support.cast import make_episode, make_patient, make_result, summing_to


def loaded(row):
    """Each value that was read, with its type."""
    names = {field.attname for field in row._meta.concrete_fields} - row.get_deferred_fields()
    return {name: (type(getattr(row, name)), getattr(row, name)) for name in names}


def test_every_value_has_the_type_and_zone_that_the_orm_gives(clinic, django_assert_num_queries):
    result = make_result(make_episode(make_patient(clinic)), summing_to(46))
    related = ("wording", "plan__clinic", "plan__episode__patient")
    theirs = Administration.objects.select_related(*related).get()

    with django_assert_num_queries(1):
        ours = Select(Administration, *related, where="administration.uid = %s").get(result.uid)
        pairs = [
            (r, r.wording, r.plan, r.plan.clinic, r.plan.episode, r.plan.episode.patient)
            for r in (ours, theirs)
        ]
    assert list(map(loaded, pairs[0])) == list(map(loaded, pairs[1]))
    assert ours.completed_at.utcoffset().total_seconds() == 0


@pytest.mark.parametrize(
    ("how", "names"),
    [("only", ("region", "patient__given_name")), ("defer", ("region", "patient__given_name"))],
)
def test_it_reads_the_same_columns(clinic, how, names):
    episode = make_episode(make_patient(clinic))
    ours = Select(Episode, "patient", where="episode.id = %s", **{how: names}).get(episode.pk)
    theirs = getattr(Episode.objects.select_related("patient"), how)(*names).get()
    assert (loaded(ours), loaded(ours.patient)) == (loaded(theirs), loaded(theirs.patient))


def test_a_row_is_kept_when_its_link_is_empty(clinic, therapist, django_assert_num_queries):
    patient = make_patient(clinic)
    keys = [make_episode(patient, each).pk for each in (None, therapist, None)]
    select = Select(Episode, "therapist__user", where="episode.id IN %s ORDER BY episode.id")
    with django_assert_num_queries(1):
        found = [each.therapist and each.therapist.user.name for each in select.all(keys)]
        assert select.all([]) == []
    assert found == [None, therapist.user.name, None]


def test_a_value_stays_a_value(clinic):
    name = "O'Neil %s) OR (1=1"
    patient = make_patient(clinic, family_name=name)
    make_patient(clinic)
    select = Select(Patient, where="family_name IN %s AND date_of_birth = %s AND updated_at = %s")
    assert select.all([name, "%"], patient.date_of_birth, patient.updated_at) == [patient]


def test_no_row(db):
    select = Select(Patient, where="id = %s")
    assert select.first(0) is None
    with pytest.raises(Patient.DoesNotExist):
        select.get(0)
    with pytest.raises(Http404):
        select.get_or_404(0)


def test_a_kind_of_field_that_it_cannot_read_is_refused(db):
    with pytest.raises(TypeError, match="cannot read"):
        Select(IssuedReport, where="id = %s").all(0)


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one lock for all rows")
@pytest.mark.django_db(transaction=True)
def test_a_plan_is_locked_with_its_episode_and_not_its_patient(clinic):
    plan = make_episode(make_patient(clinic)).plans.get()

    def is_free(model):
        try:
            plain_sql.raw_rows(f"SELECT id FROM {model._meta.db_table} FOR UPDATE NOWAIT")
        except OperationalError:
            return False
        finally:
            connection.close()
        return True

    with pytest.raises(transaction.TransactionManagementError):
        progress.lock(plan.pk)
    with transaction.atomic(), ThreadPoolExecutor(1) as other:
        progress.lock(plan.pk)
        assert list(other.map(is_free, (Plan, Episode, Patient))) == [False, False, True]
