"""What one row of a file of answers says."""

from collections import Counter
from datetime import date, datetime
from functools import partial
from typing import NamedTuple

from clinic.models import Clinic
from clinic.tables import Row, is_missing
from questionnaires import instruments
from questionnaires.instruments import Answer
from questionnaires.models import Administration

from . import identity, person_cells
from .episode_rows import PLACE_FIELDS, REMEMBERED_TEXTS, EpisodeRows, Place
from .identity import Claim
from .items import Items
from .languages import language_code
from .source import Source
from .sum_scores import SumScores
from .totals import Total

FIELDS = {
    "record_number": "Record number",
    "date": "Date",
    "language": "Language of the form",
    "total": "Total",
}
# What survey tools and our own exports add.
_OF_THE_FORM = {
    "wording": "Wording",
    "mode": "How it was answered",
    "answered_by": "Who answered",
}
DETAILS = {
    **identity.FIELDS,
    "total_unit": "Unit of a total",
    "total_source": "Source of a total",
    "total_value": "Total as first given",
    "not_applicable": "Items not applicable",
    "finished": "Finished or not",
    "response_type": "Preview, test or real",
    "completed_at": "Time completed",
    "instrument": "Questionnaire",
    **_OF_THE_FORM,
    "voided": "Voided",
    "result_id": "Result's identifier",
    **PLACE_FIELDS,
}
_BEFORE_ITEMS = ("voided", "instrument")


class Result(NamedTuple):
    line: int
    day: date
    at: datetime | None
    answers: list[Answer | None]
    language: str
    wording: str
    mode: str
    place: Place
    # Tells two results with the same day and answers from one row written twice.
    name: str
    activities: list[str]
    answered_by: str = ""
    claim: Claim | None = None
    # In place of answers.
    total: Total | None = None
    total_source: str = ""


class ResultRows(EpisodeRows):
    def __init__(self, clinic: Clinic, source: Source, items: Items) -> None:
        super().__init__(clinic, source)
        self.items = items
        self.skipped: Counter[str] = Counter()
        self._instrument = items.scale.instrument
        self._by_sum = SumScores(self._instrument)
        fields = (f"activity{number}" for number in range(1, len(self._instrument.items) + 1))
        self._activities = [field for field in fields if field in source.places]
        self._date = partial(self.when, "date")
        self._completed = partial(self.when, "completed_at")
        self._is_wanted = source.reader(_BEFORE_ITEMS, self._read_is_wanted)
        self._number = source.reader(["record_number"], self._read_number)
        of_the_form = ["language", *_OF_THE_FORM, *self._activities]
        self._form = source.reader(of_the_form, self._read_form, REMEMBERED_TEXTS)

    def read(self, row: Row) -> tuple[str, Result | int] | None:
        """The record number and the result; for a refused row, its line in place of a result."""
        source, items, before = self.source, self.items, len(self.source.problems)
        if not self._is_wanted(row):
            self.skipped["marked as voided"] += len(source.problems) == before
            return None
        if why := items.why_passed_over(row):
            self.skipped[why if items.has_any(row) else "without any answers"] += 1
            return None
        answers, total = items.read(row), None
        if answers is not None and answers.count(None) == len(answers):
            if items.is_total(row, answers):
                answers, total = [], items.totals.read(row)
            elif not answers or self._no_form(row):
                self.skipped["without any answers"] += 1
                return None
        number = self._number(row)
        completed = source.read(row, "completed_at", self._completed)
        when = (source.read if completed else source.require)(row, "date", self._date) or completed
        language, wording, mode, by, activities = self._form(row)
        place, claim = self.place(row), self.claims.read(row)
        if answers:
            answers = self._checked(row, answers, len(activities))
        if not (number and when) or answers is None or len(source.problems) > before:
            # Whether the patient exists still belongs in the report.
            return (number, row.line) if number else None
        origin = self._aside(row, "total_source", person_cells.phrase) if total else ""
        return number, Result(
            *(row.line, when[0], (completed or when)[1], answers, language, wording, mode, place),
            *(source.text(row, "result_id"), activities, by, claim, total, origin or ""),
        )

    def _read_is_wanted(self, row: Row) -> bool:
        before = len(self.source.problems)
        if self.source.read(row, "voided", person_cells.yes_or_no):
            return False
        self.source.read(row, "instrument", self.items.check_instrument)
        return len(self.source.problems) == before

    def _read_number(self, row: Row) -> str | None:
        return self.source.require(row, "record_number", person_cells.record_number)

    def _read_form(self, row: Row) -> tuple[str, str, str, str, list[str]]:
        activities = [self._aside(row, f, person_cells.phrase) or "" for f in self._activities]
        while activities and not activities[-1]:
            activities.pop()
        return (
            self.source.read(row, "language", language_code) or "",
            self._choice(row, "wording", Administration.WordingSource) or "unknown",
            self._choice(row, "mode", Administration.Mode) or "import",
            self._choice(row, "answered_by", Administration.AnsweredBy),
            activities,
        )

    def _checked(self, row: Row, answers: list[Answer | None], named: int) -> list[Answer | None]:
        """Cut to the activities that the row names, and compared with its total."""
        if self._instrument.named_at_least:
            answers = self._instrument.trimmed(answers + [None] * (named - len(answers)), named)
        if self.source.text(row, "total"):
            score = self._by_sum.of(answers) or instruments.score(self._instrument, answers)
            if why := self.items.disagreement(row, answers, score):
                self.source.refuse_cell(row, "total", why)
        return answers

    def _no_form(self, row: Row) -> bool:
        """REDCap has a row for every visit, whether or not this form was given at it."""
        has_visits = self.source.shape.later_visits
        return bool(has_visits) or is_missing(self.source.text(row, "instrument"))
