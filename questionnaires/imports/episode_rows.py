"""What one row of a file says about its patient and its episode."""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import lru_cache, partial
from typing import Any, NamedTuple

from django.db.models import TextChoices

from clinic.models import Clinic
from clinic.tables import Row, TableError, is_missing, name_key, quoted
from patients.choices import DischargeReason, Region, Side

from . import choice_cells, person_cells
from .identity import Claims
from .source import Source, Value

PLACE_FIELDS = {
    "episode": "Episode",
    "region": "Body region",
    "side": "Side",
    "diagnosis": "Diagnosis",
    "onset": "Date the problem began",
    "surgery": "Had surgery",
    "prognosis": "Prognosis",
    "conditions": "Other conditions",
    "payer": "Payer",
    "referrer": "Referrer",
    "episode_opened": "First visit",
    "episode_discharged": "Discharge date",
    "discharge_reason": "Discharge reason",
    "therapist_email": "Therapist's name or e-mail",
}
REMEMBERED_TEXTS = 500
_DATE_FIELDS = ("date", "completed_at", "onset", "episode_opened", "episode_discharged")
# What a column "Discharged" of yes and no says while the episode goes on.
_NOT_YET = {"no", "n", "false", "0", "open", "ongoing", "active", "00000000"}


class Place(NamedTuple):
    """What the row says about its episode."""

    label: str
    region: str
    side: str
    opened_on: date | None
    discharged_on: date | None
    discharge_reason: str
    therapist: str
    diagnosis: str
    onset: date | None
    surgery: bool | None
    prognosis: int | None
    conditions: tuple[str, ...] = ()
    payer: str = ""
    referrer: str = ""


class EpisodeRows:
    def __init__(self, clinic: Clinic, source: Source) -> None:
        self.source = source
        self._zone, self._today = clinic.zone, clinic.today()
        self.claims = Claims(source, clinic.date_order, self._today)
        # A two-digit year a little ahead is a slip to report, not a visit a century ago.
        latest = self._today + timedelta(days=3650)
        self.dates = {f: source.date_column(clinic.date_order, latest, f) for f in _DATE_FIELDS}
        self.dates["date_of_birth"] = self.claims.dates
        self.when = lru_cache(maxsize=2048)(self._when)
        self._detail = self._detail_readers()
        self.place = source.reader(PLACE_FIELDS, self._place)

    def _when(self, field: str, text: str) -> tuple[date, datetime | None]:
        day, clock = self.dates[field].parse(text)
        at = None
        if clock and 1900 < day.year < 9999:
            zone = self.source.shape.zones.get(field) or self._zone
            at = datetime.combine(day, clock, clock.tzinfo or zone)
            day = at.astimezone(self._zone).date()
        if day > self._today:
            raise TableError(f"{quoted(text)} is in the future.")
        return day, at

    def _place(self, row: Row) -> Place:
        opened = self.source.read(row, "episode_opened", partial(self.when, "episode_opened"))
        discharged = self.source.read(row, "episode_discharged", self._discharge)
        if opened and discharged and discharged[0] < opened[0]:
            self.source.refuse(row.line, "episode_discharged", "This is before the first visit.")
        detail = self._detail
        return Place(
            self.source.read(row, "episode", str) or "",
            detail["region"](row) or "",
            detail["side"](row) or "",
            opened[0] if opened else None,
            discharged[0] if discharged else None,
            detail["discharge_reason"](row) or "",
            self.source.read(row, "therapist_email", str) or "",
            detail["diagnosis"](row) or "",
            detail["onset"](row),
            detail["surgery"](row),
            detail["prognosis"](row),
            detail["conditions"](row) or (),
            detail["payer"](row) or "",
            detail["referrer"](row) or "",
        )

    def _detail_readers(self) -> dict[str, Callable[[Row], Any]]:
        """These columns hold few different texts, so each text is read once."""
        parsers: dict[str, Callable[[str], object]] = {
            "region": partial(choice_cells.one_of, Region),
            "side": partial(choice_cells.one_of, Side),
            "discharge_reason": partial(choice_cells.one_of, DischargeReason),
            "diagnosis": person_cells.phrase,
            "onset": lambda text: self.when("onset", text)[0],
            "surgery": person_cells.yes_or_no,
            "prognosis": choice_cells.prognosis,
            "conditions": self._conditions,
            "payer": person_cells.short_phrase,
            "referrer": person_cells.short_phrase,
        }
        return {
            field: self.source.reader(
                [field], partial(self._aside, field=field, parse=parse), REMEMBERED_TEXTS
            )
            for field, parse in parsers.items()
        }

    def _conditions(self, text: str) -> tuple[str, ...]:
        known, others = choice_cells.conditions(text)
        for name in others:
            self.source.leave_out("not on the list of conditions", name)
        return known

    def _discharge(self, text: str) -> tuple[date, datetime | None] | None:
        return None if name_key(text) in _NOT_YET else self.when("episode_discharged", text)

    def _choice(self, row: Row, field: str, choices: type[TextChoices]) -> str:
        return self._aside(row, field, partial(choice_cells.one_of, choices)) or ""

    def _aside(self, row: Row, field: str, parse: Callable[[str], Value]) -> Value | None:
        """Other systems use these headings for other things, so a strange value is only noted."""
        if field not in self.source.places:
            return None
        text = self.source.text(row, field)
        try:
            return None if is_missing(text) else parse(text)
        except TableError as error:
            self.source.note(f'Left out a value under "{self.source.heading(field)}": {error}')
            return None
