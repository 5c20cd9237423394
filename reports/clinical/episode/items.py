"""Each item across the forms: what is hardest now, and what has moved most."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from questionnaires.instruments import Answer, Instrument, Points
from questionnaires.models import Administration, Plan

HIGHLIGHTS = 4


@dataclass(frozen=True)
class Item:
    number: int
    label: str
    # Its points on each form; None for a blank.
    answers: list[Answer | None]
    # On the first and the latest scored form, from the baseline on.
    first: Answer | None
    last: Answer | None
    # Of the latest answer: 0 for the best function, 1 for the worst.
    difficulty: float | None
    # Points moved towards better function, so that a gain is positive on every instrument.
    gain: float | None


@dataclass(frozen=True)
class Items:
    days: list[date]
    rows: list[Item]
    rates_difficulty: bool = True
    # How many of the forms have a score, from the baseline on.
    scored: int = 0
    # The day of the first of those.
    first_on: date | None = None

    @property
    def hardest(self) -> list[Item]:
        return _top(self.rows, lambda item: item.difficulty or 0) if self.rates_difficulty else []

    @property
    def most_improved(self) -> list[Item]:
        return self._moved(1)

    @property
    def most_worsened(self) -> list[Item]:
        return self._moved(-1)

    def _moved(self, way: int) -> list[Item]:
        return _top(self.rows, lambda item: (item.gain or 0) * way)


def _top(items: list[Item], size: Callable[[Item], float]) -> list[Item]:
    """The largest few. Items that tie are named all together or not at all."""
    ranked = sorted((item for item in items if size(item) > 0), key=size, reverse=True)
    top: list[Item] = []
    for _, tied in groupby(ranked, size):
        if len(more := [*top, *tied]) > HIGHLIGHTS:
            break
        top = more
    return top


def items_of(plan: Plan, administrations: Sequence[Administration]) -> Items:
    """Totals have no items, so they are left out."""
    instrument, since = plan.definition, plan.baseline_on or date.min
    scored = [each for each in administrations if each.score is not None and each.date >= since]
    forms = [each for each in administrations if _has_items(each, instrument)]
    ends = [each for each in scored if _has_items(each, instrument)]
    rows = []
    count = max((len(form.answers) for form in forms), default=0)
    for number, label in enumerate(labels_of(plan)[:count], 1):
        first, last = (_answer(ends[at], number) if ends else None for at in (0, -1))
        hardness, gain = difficulties(instrument, number), None
        if len(ends) > 1 and isinstance(first, Points) and isinstance(last, Points) and hardness:
            way = 1 if instrument.best_of(number) > instrument.worst_of(number) else -1
            gain = round((last - first) * way, 6)
        answers = [_answer(form, number) for form in forms]
        rows.append(Item(number, label, answers, first, last, hardness.get(last), gain))
    # What was hardest on an earlier form is not what is hardest now.
    rates_difficulty = instrument.rates_difficulty and scored[-1:] == ends[-1:]
    first_on = ends[0].date if ends else None
    return Items([form.date for form in forms], rows, rates_difficulty, len(ends), first_on)


def labels_of(plan: Plan) -> list[str]:
    """Our short labels, or the patient's own activities where they have named them."""
    return list(plan.activities) or [item.label for item in plan.definition.items]


def difficulties(instrument: Instrument, number: int = 1) -> dict[Answer | None, float]:
    """Each answer's distance from the item's best, from 0 to 1. Empty if it is not scored."""
    if not instrument.items[number - 1].scored:
        return {}
    best, worst = instrument.best_of(number), instrument.worst_of(number)
    return {
        points: abs((points - best) / (worst - best)) for points in instrument.points_of(number)
    }


def _has_items(result: Administration, instrument: Instrument) -> bool:
    own = result.definition
    return not result.is_total and (own is instrument or own.scale == instrument.scale)


def _answer(form: Administration, number: int) -> Answer | None:
    """A patient who named fewer activities has fewer answers."""
    return form.answers[number - 1] if number <= len(form.answers) else None
