"""Which languages a patient is offered, and which one their pages are in."""

from collections.abc import Iterable, Sequence

from django.conf import settings
from django.conf.locale import LANG_INFO
from django.utils import translation

from clinic.languages import page_language
from clinic.models import Clinic
from questionnaires import definitions
from questionnaires.active_wording import active_wordings
from questionnaires.instruments import Instrument


def offered(clinic: Clinic | None = None, keys: Iterable[str] = ()) -> dict[str, str]:
    """The languages of the pages. With a clinic, `of_forms` for the instruments with these keys."""
    if clinic is None:
        return dict(settings.LANGUAGES)
    return of_forms(clinic, [definitions.get(clinic, key) for key in keys])


def of_forms(clinic: Clinic, instruments: Sequence[Instrument]) -> dict[str, str]:
    """The languages of the pages, then any other that a form has, with their own names."""
    codes = [code for instrument in instruments for code in instrument.languages]
    codes += sorted(
        each.language for each in active_wordings(clinic, [each.key for each in instruments])
    )
    return own_names([*dict(settings.LANGUAGES), *codes])


def own_names(codes: Iterable[str]) -> dict[str, str]:
    """Each language's name for itself."""
    pages = dict(settings.LANGUAGES)
    return {
        code: pages.get(code) or str(LANG_INFO.get(code, {}).get("name_local", code))
        for code in codes
    }


def speak(language: str) -> None:
    """For the rest of this request."""
    translation.activate(page_language(language))


def direction_of(language: str) -> str:
    return "rtl" if language.split("-")[0] in settings.LANGUAGES_BIDI else "ltr"
