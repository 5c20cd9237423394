"""Stored definitions, and how a row finds the version that it was made with."""

import json
from functools import lru_cache
from typing import NamedTuple

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from clinic.database import plain_sql
from clinic.models import Clinic
from questionnaires.instruments import Instrument, UnknownInstrument
from questionnaires.instruments.catalogue import shipped
from questionnaires.instruments.documents import fields_of, validate


class Definition(models.Model):
    """One version of an instrument. A trigger keeps it from changing; an edit makes a new row."""

    class Source(models.TextChoices):
        LIBRARY = "library", _("Library")
        CLINIC = "clinic", _("Added by the clinic")
        FILE = "file", _("From the server's folder")
        # A stand-in for a file that was gone at the upgrade. The real definition replaces it.
        MISSING = "missing", _("Definition missing")

    # Null for the library, which all clinics share.
    clinic = models.ForeignKey(
        Clinic, models.CASCADE, null=True, related_name="definitions", db_index=False
    )
    key = models.CharField(max_length=20)
    version = models.PositiveSmallIntegerField()
    source = models.CharField(max_length=7, choices=Source)
    # JSON, kept as text: PostgreSQL would reorder its languages, and text can key a cache.
    content = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["clinic", "key", "version"], name="one_own_version"),
            models.UniqueConstraint(
                fields=["key", "version"],
                condition=models.Q(clinic=None),
                name="one_library_version",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.key} version {self.version}"


class Stored(NamedTuple):
    instrument: Instrument
    source: str


# A clinic's own definitions, by key and then by rising version.
Own = dict[str, dict[int, Stored]]

# What this process last read, by clinic. A version never changes, so an entry can only be
# incomplete, and then it is read again. That is why no machine needs telling of a new one.
_last_read: dict[int, Own] = {}
_OF_CLINIC = f"""
    SELECT key, version, source, content FROM {Definition._meta.db_table}
    WHERE clinic_id = %s ORDER BY key, version"""


def content_of(instrument: Instrument) -> str:
    return json.dumps(fields_of(instrument), ensure_ascii=False)


def read_own(clinic_id: int) -> Own:
    own: Own = {}
    for key, number, source, content in plain_sql.raw_rows(_OF_CLINIC, clinic_id):
        own.setdefault(key, {})[number] = Stored(_parsed(content, number), source)
    _last_read[clinic_id] = own
    return own


def forget(clinic_id: int) -> None:
    _last_read.pop(clinic_id, None)


def version(clinic_id: int, key: str, number: int) -> Instrument:
    """One exact version. It costs a query only the first time that this process meets it."""
    own = _last_read.get(clinic_id)
    if own is not None and (found := _known(own, key, number)):
        return found
    return _known(read_own(clinic_id), key, number) or earlier_in_library(key, number)


@lru_cache(maxsize=256)
def earlier_in_library(key: str, number: int) -> Instrument:
    """A version that another release shipped."""
    row = Definition.objects.filter(clinic=None, key=key, version=number).first()
    if row is None:
        raise UnknownInstrument(f"There is no version {number} of the instrument {key!r}.")
    return _parsed(row.content, number)


def _known(own: Own, key: str, number: int) -> Instrument | None:
    if key in own and number in own[key]:
        return own[key][number].instrument
    current = shipped().get(key)
    return current if current and current.version == number else None


@lru_cache(maxsize=1024)
def _parsed(content: str, number: int) -> Instrument:
    return validate(json.loads(content)).model_copy(update={"version": number})
