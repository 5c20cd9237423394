from datetime import datetime

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from clinic.models import Addressable, Clinic
from patients.models import Patient
from questionnaires.models import Administration, Plan

from . import limits


class Invitation(Addressable):
    """A patient's way in to some forms: a check-in, or a personal link."""

    class Interruption(models.TextChoices):
        STOPPED = "stopped"
        WRONG_PERSON = "wrong_person"

    clinic = models.ForeignKey(Clinic, models.CASCADE, related_name="+", db_index=False)
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="invitations")
    is_check_in = models.BooleanField(default=False)
    language = models.CharField(max_length=12)
    token_hash = models.CharField(max_length=64, unique=True)
    code_hash = models.CharField(max_length=64, blank=True)
    code_expires_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField(default=timezone.now)
    # Once it is cancelled, the moment at which it was.
    expires_at = models.DateTimeField(db_index=True)
    is_cancelled = models.BooleanField(default=False)
    wrong_tries = models.PositiveSmallIntegerField(default=0)
    is_locked = models.BooleanField(default=False)
    # When the date of birth was last given rightly.
    confirmed_at = models.DateTimeField(null=True)
    # When staff let the patient in without it. Cleared once that has been used.
    vouched_at = models.DateTimeField(null=True)
    # Why the patient left their forms, until the forms are sent or opened again.
    interruption = models.CharField(max_length=12, choices=Interruption, blank=True)
    # The tablet that had the forms last, so that reception can find it after the turn has ended.
    tablet_name = models.CharField(max_length=40, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["clinic", "code_hash"], condition=~Q(code_hash=""), name="one_use_of_a_code"
            )
        ]
        indexes = [
            models.Index(
                fields=["clinic", "expires_at"],
                condition=Q(is_check_in=True) | Q(is_locked=True) | Q(interruption="wrong_person"),
                name="invitation_at_the_desk",
            )
        ]

    def __str__(self) -> str:
        return f"invitation {self.uid}"

    @property
    def is_current(self) -> bool:
        return not self.is_cancelled and self.expires_at > timezone.now()

    @property
    def is_vouched_for(self) -> bool:
        return _since(self.vouched_at, timezone.now() - limits.VOUCH_LIFE)


# What `Step.is_pending` and the pages read, and no more of a plan's many columns.
STEP_FIELDS = (
    *("invitation", "outcome", "outlasts_discharge", "named_activities"),
    *("plan__instrument", "plan__is_active", "plan__activities"),
    *("plan__clinic", "plan__instrument_version"),
    *(f"plan__episode__{name}" for name in ("patient", "discharged_on", "region", "side")),
    "plan__episode__patient__is_deceased",
)


class StepQuerySet(models.QuerySet["Step"]):
    def with_plans(self, *more: str) -> "StepQuerySet":
        return self.select_related("plan__episode__patient").only(*STEP_FIELDS, *more)


class Step(models.Model):
    """One form that an invitation asks for."""

    class Outcome(models.TextChoices):
        DONE = "done"
        DECLINED = "declined"

    invitation = models.ForeignKey(Invitation, models.CASCADE, related_name="steps", db_index=False)
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+")
    # The day of the invitation, then the day the patient began. An older result does not meet it.
    asked_on = models.DateField()
    outcome = models.CharField(max_length=8, choices=Outcome, blank=True)
    finished_at = models.DateTimeField(null=True)
    # Once the patient has begun, a discharge does not cut them off. Nor does it stop a follow-up.
    outlasts_discharge = models.BooleanField(default=False)
    # The plan's activities were typed here, so discarding the visit's answers clears them.
    named_activities = models.BooleanField(default=False)

    objects = StepQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["invitation", "plan"], name="one_step_per_plan")
        ]

    def __str__(self) -> str:
        return f"step {self.pk}"

    @property
    def is_pending(self) -> bool:
        episode = self.plan.episode
        return (
            not self.outcome
            and self.plan.is_active
            and (episode.is_open or self.outlasts_discharge)
            and episode.patient_id == self.invitation.patient_id
            and not episode.patient.is_deceased
        )


class Draft(models.Model):
    """What an open administration needs beyond its answers, while a patient is giving them."""

    # The administration, under the name that released code and data know.
    sitting = models.OneToOneField(
        Administration, models.CASCADE, primary_key=True, related_name="draft"
    )
    # When each answer was given, in milliseconds, so that a late one never replaces a newer.
    stamps = models.JSONField()
    # The boxes in which the patient names their activities, as typed so far.
    activities = models.JSONField(default=list)
    seconds = models.FloatField(default=0)
    active_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"draft {self.pk}"


class TabletQuerySet(models.QuerySet["Tablet"]):
    def paired(self) -> "TabletQuerySet":
        return self.filter(key_hash__isnull=False)


class Tablet(Addressable):
    """A clinic's device. Revoking it deletes the row."""

    clinic = models.ForeignKey(Clinic, models.CASCADE, related_name="tablets")
    name = models.CharField(_("name"), max_length=40)
    pairing_hash = models.CharField(max_length=64, null=True, blank=True, unique=True)
    pairing_expires_at = models.DateTimeField(null=True)
    key_hash = models.CharField(max_length=64, null=True, blank=True, unique=True)
    seen_at = models.DateTimeField(null=True)

    # The turn of the patient who holds it. Each turn has a new `turn_key`, which its pages carry,
    # so that a page left over from one turn can do nothing in the next.
    invitation = models.OneToOneField(Invitation, models.SET_NULL, null=True, related_name="tablet")
    turn_key = models.CharField(max_length=32, blank=True, db_index=True)
    is_confirmed = models.BooleanField(default=False)
    touched_at = models.DateTimeField(null=True)

    objects = TabletQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["clinic", "name"], name="one_tablet_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def turn(self) -> str:
        return self.turn_key if self.invitation_id else ""

    @property
    def is_online(self) -> bool:
        return _since(self.seen_at, timezone.now() - limits.ONLINE_WITHIN)

    @property
    def is_in_use(self) -> bool:
        return bool(self.turn) and _since(self.touched_at, timezone.now() - limits.IDLE_LIMIT)


class WrongGuess(models.Model):
    """A code that matched nothing, counted against the tablet or address that sent it."""

    source = models.CharField(max_length=64, db_index=True)
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"wrong guess {self.pk}"


def _since(moment: datetime | None, earliest: datetime) -> bool:
    return moment is not None and moment > earliest
