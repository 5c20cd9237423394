"""The items of one row."""

import re
from functools import cached_property

from clinic.tables import Row, TableError, is_missing, name_key, quoted
from questionnaires.instruments import NOT_APPLICABLE, Answer, Answers, Score, plain

from .answers import Scale
from .instrument_names import names_instrument
from .source import Source
from .totals import Totals

# As name_key spells them, so "00" is 0.0. REDCap's 1 is "unverified", which is finished.
_UNFINISHED = {"0", "00", "false", "no", "incomplete", "partial", "falsz", "yanlis"}
# Qualtrics's response types, as codes and as labels.
_TRIALS = {"1", "2", "8", "9", "12", "17", "surveypreview", "surveytest", "spam", "offlinepreview"}


class Items:
    def __init__(self, source: Source, scale: Scale) -> None:
        self.source = source
        self.scale = scale
        self.totals = Totals(source, scale.instrument)
        fields = (f"q{number}" for number in range(1, len(scale.instrument.items) + 1))
        # None in a file of totals, and only the first few where patients name their own.
        self._fields = [field for field in fields if field in source.places]
        self._places = [source.places[field] for field in self._fields]
        self._last_name = ""
        self._never_answered = list(range(len(self._fields)))
        self._says_if_finished = not source.places.keys().isdisjoint(("finished", "response_type"))
        # Where the instrument has no such answer, an item that did not apply is a blank.
        self._lists_not_applicable = (
            scale.instrument.not_applicable and "not_applicable" in source.places
        )
        self._whole_but_unfinished = 0
        self._has_unmarked_lines = False

    def read(self, row: Row) -> list[Answer | None] | None:
        """An answer for each column of items, or None if any was refused."""
        texts = list(map(row.cells.__getitem__, self._places))
        answers: list[Answer | None] | None
        try:
            answers = list(map(dict.__getitem__, self.scale.known, texts))
        except KeyError:
            answers = None
        if answers is None or "None" in texts:
            answers = self._read_each(row, texts)
        if answers and (unmarked := self.scale.instrument.scoring.unmarked_on_paper) is not None:
            self._has_unmarked_lines |= None in answers and any(texts) and unmarked not in answers
        if answers and self._never_answered:
            self._never_answered = [item for item in self._never_answered if answers[item] is None]
        if answers and self._lists_not_applicable:
            numbers = self.source.text(row, "not_applicable").split()
            pairs = enumerate(answers, 1)
            return [NOT_APPLICABLE if a is None and str(n) in numbers else a for n, a in pairs]
        return answers

    def has_any(self, row: Row) -> bool:
        return any(row.cells[place] for place in self._places)

    def is_total(self, row: Row, answers: Answers) -> bool:
        """Whether a total stands in place of the items. REDCap sums a blank form to 0."""
        if answers.count(None) < len(answers):
            return False
        text = self.source.text(row, field := self.totals.field_in(row))
        return not is_missing(text) and not (answers and field == "total" and text == "0")

    def notes(self) -> list[str]:
        notes = self.scale.notes()
        is_some = 0 < len(self._never_answered) < len(self._fields)
        if is_some and self.source.size > 3 and not self.scale.instrument.named_at_least:
            empty = ", ".join(self.source.heading(self._fields[i]) for i in self._never_answered)
            notes.append(f"No row has an answer under {empty}.")
        return notes

    def warnings(self) -> list[str]:
        warnings, shape = self.totals.warnings(), self.source.shape
        is_coded = any(shape.codings.values())
        if shape.codes_from_one and not is_coded and self.scale.could_be_coded_from_one():
            warnings.append(
                f"{shape.codes_from_one} numbers answers from 1 unless told otherwise, and no "
                f"answer here is 0. Make sure that these are the {self.scale.instrument.short_name}"
                "'s own points. If not, export the answers as text, or state the coding (--coding)."
            )
        if self._has_unmarked_lines:
            points = plain(self.scale.instrument.scoring.unmarked_on_paper)
            warnings.append(
                "Some rows have only ticks and empty cells, and an empty cell is a missing answer. "
                f"If it is an unmarked line, import them with the coding answers:blank={points}."
            )
        if count := self._whole_but_unfinished:
            warnings.append(
                f"Of the rows marked as unfinished, {count:,} had every answer. To take such "
                "rows, read no column for whether a form is finished (--column finished=)."
            )
        return warnings

    def check_instrument(self, text: str) -> None:
        instrument = self.scale.instrument
        if text != self._last_name and not names_instrument(text, instrument):
            raise TableError(f"This row is for {quoted(text)}, not the {instrument.short_name}.")
        self._last_name = text

    def why_passed_over(self, row: Row) -> str | None:
        """Why a survey tool's row is no result, if it says so itself."""
        text = self.source.text
        if "[not completed]" in (text(row, "date"), text(row, "completed_at")):
            return "marked as unfinished"
        if not self._says_if_finished:
            return None
        if name_key(text(row, "finished")) in _UNFINISHED:
            filled = [row.cells[place] for place in self._places] or [text(row, "total")]
            self._whole_but_unfinished += all(filled)
            return "marked as unfinished"
        if name_key(text(row, "response_type")) in _TRIALS:
            return "marked as a preview, a test or spam"
        return None

    def disagreement(self, row: Row, answers: Answers, score: Score) -> str | None:
        return self.totals.disagreement(row, answers, score)

    def _read_each(self, row: Row, texts: list[str]) -> list[Answer | None] | None:
        answers = []
        for number, (field, text) in enumerate(zip(self._fields, texts, strict=True), 1):
            try:
                answer = self.scale.read(text, number)
                # It is how Python writes a blank, and also some instruments' best answer.
                if text == "None" and self._holds_points:
                    raise TableError(
                        f'Among points, "None" could be a blank or the answer worth '
                        f"{plain(answer)}. Write the points, or leave the cell empty."
                    )
                answers.append(answer)
            except TableError as error:
                self.source.refuse_cell(row, field, str(error))
        return answers if len(answers) == len(texts) else None

    @cached_property
    def _holds_points(self) -> bool:
        cells = (row.cells[place] for row in self.source.rows() for place in self._places)
        return any(re.fullmatch(r"\d+([.,]\d+)?", text) for text in cells)
