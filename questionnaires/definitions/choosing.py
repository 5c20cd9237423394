"""The short list that a clinic uses, and what intake suggests for each region."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.conf import settings
from django.db.models import Exists

from clinic.database.selects import Select
from clinic.models import Clinic
from patients.choices import Region
from questionnaires.instruments import Instrument
from questionnaires.instruments.catalogue import shipped
from questionnaires.models import Definition, Selection
from questionnaires.models.definition import Stored

from .finding import entries

_SELECTION = Select(Selection, where="clinic_id = %s")


def selection_of(clinic: Clinic) -> Selection:
    return _SELECTION.first(clinic.pk) or Selection(clinic=clinic)


def in_use(clinic: Clinic) -> dict[str, Instrument]:
    """What the admin has ticked. Until then: the library's starters, and all the clinic's own."""
    return used_among(entries(clinic), selection_of(clinic))


def used_among(found: Mapping[str, Stored], selection: Selection) -> dict[str, Instrument]:
    return {
        key: entry.instrument
        for key, entry in found.items()
        if entry.source != Definition.Source.MISSING
        and selection.uses.get(key, entry.instrument.starter or _is_own(entry))
    }


def _is_own(entry: Stored) -> bool:
    """A library instrument to which the clinic has given a threshold is still the library's."""
    return entry.source == Definition.Source.FILE or entry.instrument.key not in shipped()


def recorded(clinic: Clinic) -> dict[str, Instrument]:
    """Those in use, and any other that an episode has."""
    found = entries(clinic)
    keys = set(used_among(found, selection_of(clinic)))
    # One look in an index for each, where DISTINCT would read all of it.
    asked = {
        f"has_{key}": Exists(clinic.plans.filter(instrument=key)) for key in found.keys() - keys
    }
    row: Mapping[str, Any] = Clinic.objects.filter(pk=clinic.pk).values("pk", **asked).get()
    return {key: each.instrument for key, each in found.items() if key in keys or row[f"has_{key}"]}


def suggestions(clinic: Clinic) -> dict[str, dict[str, str | None]]:
    """The key that intake offers first, by region and then by the patient's language."""
    selection = selection_of(clinic)
    used = used_among(entries(clinic), selection)
    return {
        region: {
            language: chosen
            if (chosen := selection.defaults.get(region)) in used
            else fitting(used.values(), region, language)
            for language, _ in settings.LANGUAGES
        }
        for region in Region.values
    }


def fitting(among: Iterable[Instrument], region: str, language: str) -> str | None:
    """One that a patient can answer at once, made for this region and studied in their language."""

    def drawbacks(each: Instrument) -> tuple[bool, ...]:
        studied_in = {threshold.language for threshold in each.thresholds}
        is_general = region not in each.regions
        return (
            not each.has_wording,
            is_general,
            language not in each.languages,
            language not in studied_in,
        )

    suitable = [
        each for each in among if each.items and (region in each.regions or each.any_region)
    ]
    best = min(suitable, key=drawbacks, default=None)
    return best.key if best else None
