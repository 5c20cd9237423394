"""Fills a store from the demo's generator, with a caseload that grows as its history does."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from django.db import connection

from clinic.database.preparing import close_database, prepare_database
from clinic.models import Clinic, Role
from questionnaires.models import Plan
from reports.analytics.expected.refitting import refit_models
from reports.demo.filling import BATCH, DEFAULT_PATIENTS, fill_demo
from reports.demo.rows import StoryWriter
from reports.demo.stories import CASELOAD, Story, tell_story

# One event per form, as if each had been submitted.
AUDIT = """
INSERT INTO clinic_auditevent
    (clinic_id, at, source, action, subject_type, subject_uid, patient_uid, detail)
SELECT a.clinic_id, a.completed_at, 'patient', 'result.submit', 'administration', a.uid, p.uid, ''
FROM questionnaires_administration a
JOIN questionnaires_plan ON questionnaires_plan.id = a.plan_id
JOIN patients_episode ON patients_episode.id = episode_id
JOIN patients_patient p ON p.id = patient_id
WHERE a.completed_at IS NOT NULL ORDER BY a.completed_at
"""


def empty_clinic() -> None:
    prepare_database()
    fill_demo(0)


def fill(rows: int, only: str) -> None:
    """Exactly `rows` administrations. With `only`, all are completed forms of that instrument."""
    empty_clinic()
    clinic = Clinic.objects.get()
    writer = StoryWriter(clinic, list(clinic.memberships.filter(role=Role.THERAPIST)))
    batch = {}
    for index, story in enumerate(_stories(only)):
        batch[index] = replace(story, forms=story.forms[:rows])
        rows -= len(batch[index].forms)
        if len(batch) == BATCH or not rows:
            writer.write(batch)
            batch = {}
        if not rows:
            break
    with connection.cursor() as cursor:
        cursor.execute(AUDIT)


def finish() -> None:
    """Leave it as a running clinic's would be. A store of one instrument is never served."""
    if Plan.objects.values("instrument").distinct().count() > 1:
        refit_models()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # as autovacuum would have, long before
    close_database()


def _stories(only: str) -> Iterator[Story]:
    """One default demo after another, with each one's open episodes spread through it."""
    gap = DEFAULT_PATIENTS // len(CASELOAD)
    for index in count():
        turn, place = divmod(index, gap)
        story = tell_story(turn, turn % len(CASELOAD) if place == 0 else len(CASELOAD) + place)
        if story.course:
            # The demo fixes their ages, and a third of a waiting room would share a birthday.
            older = replace(story.case.person, age_in_days=story.case.person.age_in_days + turn)
            story = replace(story, case=replace(story.case, person=older))
        if only:
            forms = [form for form in story.forms if (form.key, form.state) == (only, "completed")]
            story = replace(story, keys=(only,), forms=forms)
        if story.forms or not only:
            yield story
