"""What a patient types: a code, a date of birth, their own activities."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clinic.models import Clinic

from . import limits
from .months import month_number

_EARLIEST_YEAR = 1880


class PatientForm(forms.Form):
    """The device is shared, so the browser must remember nothing."""

    use_required_attribute = False
    # The staff's wording of errors is in English only.
    bound_field_class = forms.BoundField

    def __init__(self, data: Any) -> None:
        super().__init__(data, auto_id="%s", label_suffix="")


class _TextBox(forms.TextInput):
    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        """Django's own templates for three of these take longer than the rest of their page."""
        given = {"name": name, "value": value or "", **self.attrs, **(attrs or {})}
        return format_html('<input type="text"{}>', format_html_join("", ' {}="{}"', given.items()))


def _text(label: Any, missing: Any, longest: int, **attrs: str) -> forms.CharField:
    widget = _TextBox({"autocomplete": "off", "spellcheck": "false", **attrs})
    return forms.CharField(
        label=label, max_length=longest, widget=widget, error_messages={"required": missing}
    )


class CodeForm(PatientForm):
    code = _text(_("Your code"), _("Type the code from reception."), 20, inputmode="numeric")


class PairingForm(PatientForm):
    code = _text(_("Pairing code"), _("Type the pairing code."), 20, autocapitalize="characters")


class BirthDateForm(PatientForm):
    dob_day = _text(_("Day"), _("Type the day."), 4, inputmode="numeric")
    dob_month = _text(_("Month"), _("Type the month."), 20, inputmode="numeric")
    dob_year = _text(_("Year"), _("Type the year."), 6, inputmode="numeric")

    def __init__(self, data: Any, date_order: str) -> None:
        super().__init__(data)
        if date_order == Clinic.DateOrder.MDY:
            self.order_fields(["dob_month", "dob_day"])

    def clean_dob_day(self) -> int:
        return self._number("dob_day", 1, 31, gettext("The day must be a number from 1 to 31."))

    def clean_dob_month(self) -> int:
        if (month := month_number(self.cleaned_data["dob_month"])) is None:
            raise forms.ValidationError(
                gettext("The month must be a number from 1 to 12, or its name.")
            )
        return month

    def clean_dob_year(self) -> int:
        problem = gettext("The year must have four digits, such as 1952.")
        return self._number("dob_year", _EARLIEST_YEAR, date.max.year, problem)

    def clean(self) -> None:
        if not self.errors:
            parts = self.cleaned_data
            try:
                parts["born"] = date(parts["dob_year"], parts["dob_month"], parts["dob_day"])
            except ValueError:
                self.add_error("dob_day", gettext("That month does not have this day."))

    def _number(self, name: str, lowest: int, highest: int, problem: str) -> int:
        text = self.cleaned_data[name].rstrip(".")
        if not (text.isdecimal() and lowest <= int(text) <= highest):
            raise forms.ValidationError(problem)
        return int(text)


class ArrivalForm(BirthDateForm):
    family_name = _text(_("Family name"), _("Type your family name."), 200, autocorrect="off")


class ActivitiesForm(PatientForm):
    """`count` boxes, which start with what was `typed` before. All are needed, or the `fewest`."""

    def __init__(self, data: Any, count: int, fewest: int = 0, typed: Sequence[str] = ()) -> None:
        super().__init__(data)
        self.fewest = fewest or count
        self.initial = {f"activity{number}": text for number, text in enumerate(typed, 1)}
        for number in range(1, count + 1):
            label = gettext("Activity %(number)s") % {"number": number}
            key = "next" if number < count else "done"
            field = _text(label, "", limits.ACTIVITY_LENGTH, enterkeyhint=key)
            field.required = False
            self.fields[f"activity{number}"] = field

    @property
    def activities(self) -> list[str]:
        """Without the boxes that were skipped."""
        return [text for text in self.cleaned_data.values() if text]

    def clean(self) -> None:
        empty = [name for name, text in self.cleaned_data.items() if not text]
        for name in empty[: max(0, self.fewest - len(self.activities))]:
            number = name.removeprefix("activity")
            self.add_error(name, gettext("Name activity %(number)s.") % {"number": number})


class TabletForm(forms.Form):
    name = forms.CharField(
        label=_("Name of the tablet"),
        max_length=40,
        help_text=_("What reception will call it, such as “Blue tablet”."),
    )
