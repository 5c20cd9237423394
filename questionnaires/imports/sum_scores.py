"""Scoring a great many forms, of which most have no blank and so share a few scores."""

from typing import cast

from questionnaires import instruments
from questionnaires.instruments import Answers, Instrument, Points, Score


class SumScores:
    """Where a whole form's score follows from its sum, each sum is scored only once."""

    def __init__(self, instrument: Instrument) -> None:
        self._instrument = instrument
        self._items = len(instrument.items)
        self._sum_decides = instrument.counts_as_given and not (
            instrument.subscales or instrument.patient_names_items or instrument.is_total_only
        )
        self._known: dict[float, Score] = {}

    def of(self, answers: Answers) -> Score | None:
        """None if the sum does not decide it. Each answer must be one that `Scale` has read."""
        if not self._sum_decides or len(answers) != self._items or None in answers:
            return None
        total = sum(cast("list[Points]", answers))
        if total not in self._known:
            self._known[total] = instruments.score(self._instrument, answers)
        return self._known[total]
