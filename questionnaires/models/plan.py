from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from clinic.models import Addressable, Clinic, Membership
from clinic.page_paths import path_to
from patients.models import Episode
from questionnaires.instruments import Answer, Instrument

from .definition import version

# The orders in which open plans are listed. Each has an index, so a page never sorts.
ORDERS = {
    "attention": ("urgency", "overdue_on", "id"),
    "name": ("sort_name", "id"),
    "recent": ("-sort_day", "-id"),
    "change": ("sort_gain", "id"),
}


class Plan(Addressable):
    """One instrument in one episode: when it is asked, the goal, and progress so far."""

    class Request(models.TextChoices):
        RETEST = "retest", _("Retest")
        FINAL = "final", _("Final form")

    clinic = models.ForeignKey(Clinic, models.CASCADE, related_name="plans")
    episode = models.ForeignKey(Episode, models.CASCADE, related_name="plans", db_index=False)
    instrument = models.CharField(max_length=20)
    # New forms use this version. It only ever moves to one whose scores can be compared.
    instrument_version = models.PositiveSmallIntegerField(default=1)
    is_active = models.BooleanField(default=True)
    # An old imported course that nobody has taken up again: nothing is due, and nothing is flagged.
    is_dormant = models.BooleanField(default=False)
    # Weeks from the first visit, and the gap in weeks after the last of them (0 for no more).
    weeks = models.JSONField(default=list)
    then_every = models.PositiveSmallIntegerField(default=4)
    # A form asked for outside the schedule.
    request = models.CharField(max_length=6, choices=Request, blank=True)
    requested_for = models.DateField(null=True, blank=True)
    goal_score = models.FloatField(null=True, blank=True)
    goal_on = models.DateField(null=True, blank=True)
    # The baseline has changed since the goal was set.
    goal_needs_review = models.BooleanField(default=False)
    # The ISO dates of the episode's events that start a new baseline. Copied here so that
    # `progress.recompute` needs no query.
    restarts = models.JSONField(default=list, blank=True)
    # The ISO days of the patient's booked or attended appointments, copied for the same reason.
    visits = models.JSONField(default=list, blank=True)
    # The patient's own items, for an instrument where they name them.
    activities = models.JSONField(default=list, blank=True)
    # The flags that a therapist has seen since the last result.
    acknowledged = models.JSONField(default=list, blank=True)
    # The day on which being overdue was last acknowledged.
    overdue_seen_on = models.DateField(null=True, blank=True)

    # Progress: derived by `progress.recompute`, and stored so that lists are fast.
    # Set by a migration that changes how progress is derived; see `stale_plans`.
    is_stale = models.BooleanField(default=False)
    due_on = models.DateField(null=True)
    last_on = models.DateField(null=True)
    scored = models.PositiveIntegerField(default=0)
    baseline_score = models.FloatField(null=True)
    baseline_on = models.DateField(null=True)
    latest_score = models.FloatField(null=True)
    latest_on = models.DateField(null=True)
    change = models.FloatField(null=True)
    last_step = models.FloatField(null=True)
    mdc = models.FloatField(null=True)
    verdict = models.CharField(max_length=12, blank=True)
    mcid_reached = models.BooleanField(null=True)
    room_to_improve = models.BooleanField(default=True)
    first_improved_on = models.DateField(null=True)
    days_to_improve = models.PositiveIntegerField(null=True)
    # [ISO date, score] from the baseline on. `scored` also counts those before a new baseline.
    series = models.JSONField(default=list)
    # The day of the event that set earlier scores aside, if one did.
    restarted_on = models.DateField(null=True)
    # From `instruments.Course`: a `Trend`, the best score since the baseline, a plateau's start.
    trend = models.CharField(max_length=10, blank=True)
    best_score = models.FloatField(null=True)
    best_on = models.DateField(null=True)
    level_since = models.DateField(null=True)
    # Discharged without a final form, so the last score stands.
    carried_forward = models.BooleanField(default=False)
    built_in_wording = models.BooleanField(default=False)
    mixed_wording = models.BooleanField(default=False)
    # Tallies of completed forms, so that the outcomes dashboard never scans results.
    forms = models.PositiveIntegerField(default=0)
    forms_with_blanks = models.PositiveIntegerField(default=0)
    forms_timed = models.PositiveIntegerField(default=0)
    seconds_total = models.PositiveIntegerField(default=0)

    # Its place in the caseload: derived too, by `attention.place`.
    is_open = models.BooleanField(default=True)
    therapist = models.ForeignKey(
        Membership, models.PROTECT, null=True, related_name="+", db_index=False
    )
    flags = models.JSONField(default=list)
    urgency = models.PositiveSmallIntegerField(default=0)
    overdue_on = models.DateField(default=date.max)
    sort_name = models.CharField(max_length=40, blank=True)
    sort_day = models.DateField(default=date.min)
    sort_gain = models.FloatField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["episode", "instrument"], name="one_plan_per_instrument"
            )
        ]
        indexes = [
            models.Index(fields=["id"], condition=models.Q(is_stale=True), name="plan_stale"),
            # Also finds discharged plans with a follow-up due, which those by `is_open` miss.
            models.Index(
                fields=["clinic", "due_on"],
                condition=models.Q(due_on__isnull=False),
                name="plan_by_due_day",
            ),
            # For the band of similar patients, which looks at past episodes only.
            models.Index(
                fields=["clinic", "instrument", "baseline_on", "baseline_score"],
                condition=models.Q(is_open=False),
                name="plan_by_baseline",
            ),
            # Covers all that the outcomes dashboard adds up, so it reads no row.
            models.Index(
                fields=[
                    *("clinic", "instrument", "episode", "scored", "change", "days_to_improve"),
                    *("verdict", "room_to_improve", "mcid_reached", "forms", "forms_with_blanks"),
                    *("forms_timed", "seconds_total"),
                ],
                name="plan_outcomes",
            ),
            # Every therapist's caseload asks whether there are any, and mostly there are none.
            models.Index(
                fields=["clinic", "therapist", *ORDERS["attention"]],
                condition=models.Q(is_open=True, therapist=None),
                name="plan_without_therapist",
            ),
            *(
                models.Index(
                    fields=[scope, *fields],
                    condition=models.Q(is_open=True),
                    name=f"plan_{scope}_by_{order}",
                )
                for scope in ("clinic", "therapist")
                for order, fields in ORDERS.items()
            ),
        ]

    def __str__(self) -> str:
        return f"plan {self.uid}"

    def get_absolute_url(self) -> str:
        return f"{path_to('episode', self.episode.uid)}?plan={self.uid}"

    @property
    def definition(self) -> Instrument:
        return version(self.clinic_id, self.instrument, self.instrument_version)

    def blank_answers(self) -> list[Answer | None]:
        """One for each item, or for each that the patient has named."""
        instrument = self.definition
        named = self.activities if instrument.named_at_least else ()
        return [None] * len(named or instrument.items)
