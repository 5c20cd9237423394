"""Chooses the wording in which a form is asked."""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _

from clinic.database.selects import Select
from clinic.errors import Refusal
from clinic.models import Clinic

from . import definitions
from .instruments import Instrument
from .instruments.catalogue import shipped
from .models import Wording

_IN_USE = Select(
    Wording,
    defer=["content"],
    where="clinic_id = %s AND instrument IN %s AND is_active ORDER BY id",
)
_ACTIVE = Select(
    Wording, where="clinic_id = %s AND instrument = %s AND language = %s AND is_active"
)


class NoWording(Refusal):
    """The instrument has no words that a patient could be shown."""


def languages_of(clinic: Clinic, key: str, instrument: Instrument | None = None) -> list[str]:
    """The languages in which this clinic can ask the instrument."""
    instrument = instrument or definitions.get(clinic, key)
    fitting = (each.language for each in _loaded(clinic, [key]) if each.fits(instrument))
    return list(dict.fromkeys((*instrument.languages, *fitting)))


def can_ask(clinic: Clinic, instruments: Iterable[Instrument]) -> set[str]:
    """The keys of those that can go on the tablet. No query if all have built-in wording."""
    given = list(instruments)
    unworded = {each.key: each for each in given if each.items and not each.has_wording}
    loaded = _loaded(clinic, unworded) if unworded else ()
    fitting = {each.instrument for each in loaded if each.fits(unworded[each.instrument])}
    return fitting | {each.key for each in given if each.has_wording}


def languages_of_imports(clinic: Clinic, key: str) -> list[str]:
    """The languages that an imported result may be assumed to be in, where its file names none.

    A form answered elsewhere was not in one of our model translations, so those do not count
    unless the instrument was studied in that language or the clinic has loaded its own wording.
    """
    instrument = definitions.get(clinic, key)
    if instrument.has_wording and (instrument.companion or key not in shipped()):
        return languages_of(clinic, key, instrument)
    studied = (threshold.language for threshold in instrument.thresholds)
    return list(
        dict.fromkeys(("en", *studied, *(each.language for each in _loaded(clinic, [key]))))
    )


def published(clinic: Clinic, key: str, language: str) -> Wording | None:
    """The loaded wording that is in use, if there is one."""
    active = _active(clinic, key, language)
    return active if active and active.source == Wording.Source.PUBLISHED else None


def wording_for(
    clinic: Clinic, key: str, language: str, instrument: Instrument | None = None
) -> Wording:
    """The published wording if loaded, else the built-in; in English if it lacks `language`.

    `instrument` is the version to be asked, by default the newest. Raises NoWording.
    """
    newest = None if instrument else definitions.get(clinic, key)
    instrument = instrument or newest
    assert instrument
    active = _active(clinic, key, language)
    if active and _is_current(active, instrument):
        return active
    newest = newest or definitions.get(clinic, key)
    if not instrument.shares_wording_with(newest):
        rows = clinic.wordings.filter(instrument=key, language=language).order_by("-version")
        for row in rows.filter(source=Wording.Source.PUBLISHED):
            if row.fits(instrument):
                return row
    if language in instrument.languages:
        return _stored_built_in(clinic, instrument, language, in_use=instrument == newest)
    others = [each for each in languages_of(clinic, key, instrument) if each != language]
    if others:
        return wording_for(clinic, key, "en" if "en" in others else others[0], instrument)
    if instrument.is_total_only:
        raise NoWording(_("%s is recorded only as a total.") % instrument.short_name)
    message = _("%s cannot be shown to a patient until an admin loads its wording. Use paper.")
    raise NoWording(message % instrument.short_name)


@transaction.atomic
def _stored_built_in(
    clinic: Clinic, instrument: Instrument, language: str, in_use: bool
) -> Wording:
    """Built-in text is copied into a row, so a result keeps its words when a release changes."""
    lock_wordings(clinic.pk)
    # An admin may have loaded the published wording since the first look.
    active = _active(clinic, instrument.key, language)
    if active and _is_current(active, instrument):
        return active
    new = built_in_wording(clinic, instrument.key, language, instrument)
    earlier = versions_of(new).filter(source=Wording.Source.BUILT_IN)
    wording = next((each for each in earlier if _is_current(each, instrument)), new)
    if wording is new:
        new.version = _next_number(new)
    if in_use:
        return _put_in_use(wording)
    wording.save()
    return wording


def built_in_wording(
    clinic: Clinic, key: str, language: str, instrument: Instrument | None = None
) -> Wording:
    """The definition's own wording, as an unsaved row."""
    instrument = instrument or definitions.get(clinic, key)
    return Wording(
        clinic=clinic,
        instrument=key,
        instrument_version=instrument.version,
        language=language,
        source=Wording.Source.BUILT_IN,
        content=instrument.text(language).model_dump(mode="json"),
    )


@transaction.atomic(savepoint=False)
def activate(wording: Wording) -> Wording:
    """Put a wording in place of the active one. A new one is saved as the next version."""
    lock_wordings(wording.clinic_id)
    newest = definitions.get(wording.clinic, wording.instrument)
    if wording.pk is None:
        wording.version, wording.instrument_version = _next_number(wording), newest.version
    elif not wording.fits(newest):
        raise Refusal(_("That wording was for an earlier version, with other items or answers."))
    return _put_in_use(wording)


def _put_in_use(wording: Wording) -> Wording:
    versions_of(wording).update(is_active=False)
    wording.is_active = True
    wording.save()
    return wording


def versions_of(wording: Wording) -> QuerySet[Wording]:
    """Every saved version of the same instrument in the same language."""
    return Wording.objects.filter(
        clinic=wording.clinic_id, instrument=wording.instrument, language=wording.language
    )


def lock_wordings(clinic_id: int) -> None:
    """Keep others from changing this clinic's wordings until the transaction ends."""
    Clinic.objects.select_for_update(no_key=True).get(pk=clinic_id)


def active_wordings(clinic: Clinic, keys: Iterable[str]) -> list[Wording]:
    """These instruments' stored wording in each language, without its text."""
    return _IN_USE.all(clinic.pk, list(keys))


def _loaded(clinic: Clinic, keys: Iterable[str]) -> list[Wording]:
    return [
        each for each in active_wordings(clinic, keys) if each.source == Wording.Source.PUBLISHED
    ]


def _next_number(wording: Wording) -> int:
    return (versions_of(wording).aggregate(last=Max("version"))["last"] or 0) + 1


def _active(clinic: Clinic, key: str, language: str) -> Wording | None:
    if wording := _ACTIVE.first(clinic.pk, key, language):
        wording.clinic = clinic
    return wording


def _is_current(wording: Wording, instrument: Instrument) -> bool:
    if not wording.fits(instrument):
        return False
    is_published = wording.source == Wording.Source.PUBLISHED
    return is_published or wording.text == instrument.wording.get(wording.language)
