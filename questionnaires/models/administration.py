from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from clinic.models import Addressable, Clinic, Membership
from clinic.page_paths import path_to
from questionnaires.instruments import Instrument, Measurement

from .definition import version
from .plan import Plan
from .wording import Wording

SERIES_ORDER = ("date", "completed_at", "pk")
BUILT_IN_MARK = "built-in wording: thresholds are indicative"
UNCHECKED_MARK = "unchecked wording: thresholds are indicative"


class Administration(Addressable):
    """One form. Once completed its answers never change: a correction voids it and adds one."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        COMPLETED = "completed", _("Completed")
        DECLINED = "declined", _("Declined")
        ABANDONED = "abandoned", _("Not finished")
        VOIDED = "voided", _("Voided")

    class Mode(models.TextChoices):
        TABLET = "tablet", _("Tablet")
        LINK = "link", _("Own device")
        PAPER = "paper", _("Paper")
        INTERVIEW = "interview", _("Interview")
        IMPORT = "import", _("Imported")
        TYPED = "typed", _("Typed total")

    class WordingSource(models.TextChoices):
        BUILT_IN = "built-in", _("Built-in wording")
        PUBLISHED = "published", _("Published wording")
        UNKNOWN = "unknown", _("Wording not recorded")

    class AnsweredBy(models.TextChoices):
        PATIENT = "patient", _("The patient")
        HELPED = "helped", _("The patient, with help")
        PROXY = "proxy", _("Someone else, for the patient")

    clinic = models.ForeignKey(
        Clinic, models.CASCADE, related_name="administrations", db_index=False
    )
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="administrations")
    instrument = models.CharField(max_length=20)
    instrument_version = models.PositiveSmallIntegerField()
    # Null where it was not asked in any wording that the clinic holds, as with an import.
    wording = models.ForeignKey(Wording, models.RESTRICT, null=True, related_name="+")
    wording_source = models.CharField(max_length=9, choices=WordingSource)
    language = models.CharField(max_length=12)
    mode = models.CharField(max_length=9, choices=Mode)
    state = models.CharField(max_length=9, choices=State, default=State.OPEN)
    # The clinic's own calendar day.
    date = models.DateField()
    answers = models.JSONField(default=list)
    # Blank where it was not recorded.
    answered_by = models.CharField(max_length=7, choices=AnsweredBy, blank=True)
    # A score that was worked out elsewhere has no answers. It is kept as given, with its origin.
    is_total = models.BooleanField(default=False)
    total_value = models.FloatField(null=True)
    total_unit = models.CharField(max_length=7, blank=True)
    total_source = models.CharField(max_length=200, blank=True)

    score = models.FloatField(null=True)
    answered = models.PositiveSmallIntegerField(default=0)
    prorated = models.BooleanField(default=False)
    subscales = models.JSONField(default=dict)
    # Against the plan's baseline, so `progress.recompute` rewrites these three.
    change = models.FloatField(null=True)
    mdc = models.FloatField(null=True)
    verdict = models.CharField(max_length=12, blank=True)

    started_at = models.DateTimeField(null=True)
    completed_at = models.DateTimeField(null=True)
    seconds_taken = models.PositiveIntegerField(null=True)
    entered_by = models.ForeignKey(
        Membership, models.PROTECT, null=True, related_name="+", db_index=False
    )
    void_reason = models.CharField(max_length=200, blank=True)
    replaces = models.OneToOneField("self", models.SET_NULL, null=True, related_name="replacement")
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["plan"], condition=Q(state="open"), name="one_open_sitting_per_plan"
            ),
            models.CheckConstraint(
                condition=Q(score=None) | Q(state__in=["completed", "voided"]),
                name="only_a_completed_sitting_has_a_score",
            ),
            models.CheckConstraint(
                condition=~Q(state="voided") | ~Q(void_reason=""), name="voiding_has_a_reason"
            ),
            models.CheckConstraint(
                condition=Q(is_total=False, total_value=None)
                | Q(is_total=True, total_value__isnull=False),
                name="a_total_has_a_value",
            ),
        ]
        indexes = [
            models.Index(
                fields=["clinic", "instrument"],
                condition=Q(score=None),
                name="sitting_without_score",
            ),
            models.Index(
                fields=["clinic", "instrument"],
                condition=Q(is_total=True),
                name="administration_total",
            ),
            models.Index(fields=["clinic", "updated_at", "id"], name="sitting_by_update"),
            models.Index(fields=["clinic", "date", "id"], name="sitting_by_date"),
        ]

    def __str__(self) -> str:
        return f"administration {self.uid}"

    def get_absolute_url(self) -> str:
        return path_to("result", self.uid)

    @property
    def definition(self) -> Instrument:
        return version(self.clinic_id, self.instrument, self.instrument_version)

    @property
    def wording_mark(self) -> str:
        """Why its thresholds are only indicative, or nothing."""
        if self.wording_source == self.WordingSource.BUILT_IN:
            return "" if self.instrument and self.definition.exact_wording else BUILT_IN_MARK
        return UNCHECKED_MARK if self.wording and self.wording.needs_check else ""

    @property
    def measurement(self) -> Measurement:
        wording = self.wording if self.wording_source == Wording.Source.PUBLISHED else None
        return Measurement(
            self.score,
            self.language,
            wording=(self.wording_source, wording.pk if wording else None),
            own_threshold=wording.own_threshold if wording else None,
            definition=self.definition if self.instrument else None,
        )
