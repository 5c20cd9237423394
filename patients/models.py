from datetime import date
from typing import Any

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from clinic.models import Addressable, Clinic, Membership
from clinic.page_paths import path_to

from .appointments.models import Appointment, DiaryLink, Subscription
from .choices import (
    Acuity,
    DischargeReason,
    Prognosis,
    Region,
    Sex,
    Side,
    acuity_between,
)

__all__ = ["Appointment", "DiaryLink", "Episode", "Patient", "SearchWord", "Subscription"]


class Patient(Addressable):
    clinic = models.ForeignKey(Clinic, models.CASCADE, related_name="patients")
    record_number = models.CharField(_("record number"), max_length=40)
    # Blank for someone who has only one name, which is stored as the family name.
    given_name = models.CharField(_("given name"), max_length=100)
    family_name = models.CharField(_("family name"), max_length=100)
    date_of_birth = models.DateField(_("date of birth"))
    sex = models.CharField(_("sex"), max_length=6, choices=Sex, blank=True)
    language = models.CharField(_("language"), max_length=12, default="en")
    email = models.EmailField(_("e-mail address"), blank=True)
    email_consent = models.BooleanField(_("Agrees to get questionnaires by e-mail"), default=False)
    # In the international form; see `phones.read_phone`.
    phone = models.CharField(_("mobile phone"), max_length=20, blank=True)
    text_consent = models.BooleanField(_("Agrees to get questionnaires by text"), default=False)
    is_deceased = models.BooleanField(_("Has died"), default=False)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["clinic", "record_number"], name="one_record_number"),
            models.CheckConstraint(condition=~Q(record_number=""), name="has_record_number"),
        ]
        indexes = [
            models.Index(fields=["clinic", "date_of_birth"], name="patient_by_birth"),
            models.Index(fields=["clinic", "updated_at", "id"], name="patient_by_update"),
        ]

    def __str__(self) -> str:
        # Never the name: this text can end up in a log.
        return f"patient {self.uid}"

    def get_absolute_url(self) -> str:
        return path_to("patient", self.uid)

    @property
    def name(self) -> str:
        return f"{self.given_name} {self.family_name}".strip()

    def age_on(self, day: date) -> int:
        born = self.date_of_birth
        return day.year - born.year - ((day.month, day.day) < (born.month, born.day))


class SearchWord(models.Model):
    """One folded word of a patient's name or record number, so that search can use an index."""

    clinic = models.ForeignKey(Clinic, models.CASCADE, related_name="+", db_index=False)
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="search_words")
    word = models.CharField(max_length=100)

    class Meta:
        indexes = [
            models.Index(
                fields=["clinic", "word"],
                opclasses=["int8_ops", "varchar_pattern_ops"],
                name="search_by_word",
            )
        ]

    def __str__(self) -> str:
        return f"search word {self.pk}"


class Episode(Addressable):
    """One problem, from first visit to discharge."""

    clinic = models.ForeignKey(Clinic, models.CASCADE, related_name="episodes")
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="episodes")
    therapist = models.ForeignKey(
        Membership, models.PROTECT, null=True, blank=True, related_name="episodes"
    )
    # Blank only for episodes that an import opened.
    region = models.CharField(_("body region"), max_length=10, choices=Region, blank=True)
    side = models.CharField(_("side"), max_length=5, choices=Side, blank=True)
    diagnosis = models.CharField(_("diagnosis"), max_length=200, blank=True)
    onset = models.DateField(_("date the problem began"), null=True, blank=True)
    # Null where nobody has said, as in most imported episodes.
    surgery = models.BooleanField(_("Had surgery for this problem"), null=True, default=False)
    prognosis = models.SmallIntegerField(_("prognosis"), choices=Prognosis, null=True, blank=True)
    # Values of `Condition`. Empty where none was recorded.
    conditions = models.JSONField(_("other conditions"), default=list, blank=True)
    payer = models.CharField(_("payer"), max_length=80, blank=True)
    referrer = models.CharField(_("referrer"), max_length=80, blank=True)
    opened_on = models.DateField(_("first visit"))
    # Follows from onset and first visit; stored so that reports can group by it.
    acuity = models.CharField(max_length=8, choices=Acuity, blank=True, editable=False)
    discharged_on = models.DateField(_("discharge date"), null=True, blank=True)
    discharge_reason = models.CharField(
        _("reason"), max_length=12, choices=DischargeReason, blank=True
    )
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(discharged_on=None, discharge_reason="")
                | Q(discharged_on__isnull=False, discharged_on__gte=F("opened_on"))
                & ~Q(discharge_reason=""),
                name="discharge_has_reason_and_follows_opening",
            ),
        ]
        indexes = [
            models.Index(fields=["clinic", "opened_on"], name="episode_by_opening"),
            models.Index(fields=["clinic", "updated_at", "id"], name="episode_by_update"),
        ]

    def __str__(self) -> str:
        return f"episode {self.uid}"

    def save(self, **options: Any) -> None:
        self.acuity = acuity_between(self.onset, self.opened_on)
        super().save(**options)

    def get_absolute_url(self) -> str:
        return path_to("episode", self.uid)

    @property
    def is_open(self) -> bool:
        return self.discharged_on is None

    @property
    def title(self) -> str:
        """The region and side, such as "Knee, left"."""
        # get_region_display would translate every choice, for each row of a list.
        region = Region(self.region).label if self.region else _("Region not recorded")
        return f"{region}, {Side(self.side).label.lower()}" if self.side else str(region)
