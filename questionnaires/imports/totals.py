"""A row's total: checked against its items, or else taken as a result with no items."""

import re
from typing import NamedTuple

from clinic.tables import Row, TableError, is_missing, parse_number, quoted
from questionnaires import instruments
from questionnaires.instruments import Answers, Instrument, Score, plain

from .source import Source
from .units import RAW, unit_in, without_unit

_UNIT_IN_CELL = re.compile(r"(?:/|out of)\s*\d+|%|percent|points?|pts", re.IGNORECASE)


class Total(NamedTuple):
    # As the file gives it.
    value: float
    unit: str
    # In the instrument's own unit.
    score: float


class Totals:
    def __init__(self, source: Source, instrument: Instrument) -> None:
        self.source = source
        self.instrument = instrument
        # The score is the plain sum of the points, so "raw" and "points" say nothing new.
        rule = instrument.scoring
        self._is_a_sum = (rule.method, rule.factor, rule.offset) == ("sum", 1, 0)
        self._highest: float | None = None
        self._has_fractions = self._has_unit = False

    def field_in(self, row: Row) -> str:
        """Our own export has a total as it was given, beside its score."""
        return "total" if is_missing(self.source.text(row, "total_value")) else "total_value"

    def read(self, row: Row) -> Total | None:
        field = self.field_in(row)
        return self.source.require(row, field, lambda text: self._total(row, field, text))

    def disagreement(self, row: Row, answers: Answers, score: Score) -> str | None:
        """Why the row's total cannot be right, if it has one. Any unit will do if none is said."""
        text = self.source.text(row, "total")
        if text == plain(score.value):
            return None
        figure = _UNIT_IN_CELL.sub("", text).strip() if not is_missing(text) else ""
        try:
            total = parse_number(text if re.fullmatch(r"(\d+ +)?1/2", text) else figure)
        except TableError as error:
            return str(error)
        if total is None:
            return None
        # A "total" may be the plain sum of the points. A "score" may be only where the two run
        # the same way, or else an LLFI scored backwards would pass.
        is_score = self.source.heading("total", int(row.cells[-1])).lower().endswith("score")
        sum_will_do = self.instrument.scoring.factor > 0 or not is_score
        if sum_will_do and total == sum(filter(None, self.instrument.counted(answers))):
            return None
        if score.value is None:
            return f"The total is {quoted(text)}, but the items give no score: {score.reason}."
        # Either may have been rounded.
        decimals = min(len(plain(total).partition(".")[2]), self.instrument.decimals)
        margin = 10**-decimals / 2 + 1e-9
        if abs(total - score.value) <= margin:
            return None
        percent = instruments.percentage(self.instrument, score.value)
        if percent is not None and abs(total - percent) <= margin:
            try:
                if set(self._units_said(row, "total", text)) <= {"percent", "100"}:
                    return None
            except TableError as error:
                return str(error)
        return f"The total is {quoted(text)}, but the items give {plain(score.value)}."

    def warnings(self) -> list[str]:
        """Totals that are all in range, and yet look as if they were on another scale."""
        instrument, highest = self.instrument, self._highest
        if highest is None:
            return []
        low, high = map(plain, instrument.range)
        scale = f"The {instrument.short_name} is stored as a score from {low} to {high}."
        if highest <= 1 < instrument.range[1] and self._has_fractions:
            return [f"No total is above 1, so they may be fractions. {scale}"]
        if self._has_unit or self._is_a_sum or instrument.is_total_only:
            return []
        if self._has_fractions and all(p % 1 == 0 for p in instrument.points):
            return []
        if highest <= (most := instrument.sum_span.high) < instrument.range[1]:
            return [f"No total is above {plain(most)}, so they may be plain sums. {scale}"]
        return []

    def _total(self, row: Row, field: str, text: str) -> Total:
        value = parse_number(without_unit(text))
        if value is None:
            raise TableError(f"{quoted(text)} is not a number.")
        try:
            value, unit = self._in_its_unit(value, self._units_said(row, field, text))
            score = instruments.total(self.instrument, value, unit)
        except instruments.InvalidAnswers as error:
            raise TableError(str(error)) from None
        self._highest = max(value, self._highest or value)
        self._has_fractions |= not value.is_integer()
        self._has_unit |= bool(unit)
        return Total(value, unit or self.instrument.unit, score)

    def _units_said(self, row: Row, field: str, text: str) -> list[str]:
        """By the cell, the heading, a column of units and the admin."""
        source = self.source
        column = source.text(row, "total_unit")
        said = {unit_in(text), unit_in(source.whole_heading(field, int(row.cells[-1])))}
        for stated in (source.shape.unit, "" if is_missing(column) else column):
            said.add(unit_in(f"/{stated}" if stated.isdecimal() else stated))
            if stated == column and not unit_in(stated) and not stated.isdecimal():
                self._note_strange(stated)
        return sorted(filter(None, said))

    def _in_its_unit(self, value: float, said: list[str]) -> tuple[float, str]:
        """The total and its unit, on which all that was said must agree."""
        instrument = self.instrument
        readings = {instruments.out_of(instrument, value, int(t)) for t in said if t.isdecimal()}
        # A sum such as 16/45 has become a score, and "points" adds nothing to that.
        is_converted = any(converted != value for converted, _ in readings)
        for unit in said:
            if not (unit.isdecimal() or (is_converted and unit != "percent")):
                readings.add((value, self._known(unit)))
        if len(readings) > 1:
            raise TableError("This total is said to be both in points and in percent.")
        if not readings and instrument.needs_unit:
            raise TableError(
                f"{instrument.short_name} totals are quoted both in points and in percent. Choose "
                'the unit (--unit), add a column "Unit", or write 32% or 16/50.'
            )
        return next(iter(readings), (value, ""))

    def _note_strange(self, unit: str) -> None:
        if unit and len(self.instrument.units) > 1:
            raise TableError(f"{quoted(unit)} is not a unit. Write points or percent.")

    def _known(self, unit: str) -> str:
        """The instrument's name for a unit as `unit_in` gives it."""
        instrument, units = self.instrument, self.instrument.units
        if unit in units:
            return unit
        if unit == RAW and (self._is_a_sum or instrument.needs_unit or instrument.is_total_only):
            return "points"
        if unit == "percent" and instrument.range[1] == 100:
            return instrument.unit
        words = {RAW: "a raw sum", "percent": "a percentage", "points": "points"}
        low, high = map(plain, instrument.range)
        raise TableError(
            f"This is {words[unit]}, but the {instrument.short_name} is "
            f"stored as a score from {low} to {high}. Give that score, or the items."
        )
