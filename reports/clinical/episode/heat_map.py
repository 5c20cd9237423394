"""Each item's answer on each form, shaded by how far it is from the best."""

from dataclasses import dataclass
from html import escape

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from questionnaires.instruments import Instrument, plain
from questionnaires.templatetags.scores import shown_answer, signed

from .items import difficulties
from .phrases import short_day
from .summary import Summary

DARKEST = 5


@dataclass(frozen=True)
class HeatMap:
    days: list[str]
    body: SafeString
    # Each answer's shade, points and label, from the best to the worst, if all items share them.
    legend: list[tuple[int, str, str]]


def heat_map(summary: Summary) -> HeatMap | None:
    instrument, items = summary.instrument, summary.items
    if len(instrument.items) <= 1 or not items.days:
        return None
    rows, legends = [], []
    for item in items.rows:
        hardness = difficulties(instrument, item.number).items()
        shades = {answer: round(hard * DARKEST) for answer, hard in hardness}
        cells = "".join(_cell(shown_answer(each), shades.get(each)) for each in item.answers)
        rows.append(
            f'<tr><th scope="row"><span>{item.number}</span> {escape(item.label)}</th>{cells}'
            f'<td class="gain">{escape(signed(item.gain or None))}</td></tr>'
        )
        legends.append(shades)
    days = [short_day(day, summary.today) for day in items.days]
    legend = _legend(instrument) if all(each == legends[0] for each in legends) else []
    return HeatMap(days, mark_safe("\n".join(rows)), legend)


def _cell(points: str, shade: int | None) -> str:
    """Not in a template, whose loop over hundreds of these took a tenth of the page's time."""
    if not points:
        return f'<td class="blank" title="{escape(_("Blank"))}">–</td>'
    style = "" if shade is None else f"heat{shade}"
    return f'<td class="{style}">{escape(points)}</td>'


def _legend(instrument: Instrument) -> list[tuple[int, str, str]]:
    text, hardness = instrument.text(), difficulties(instrument)
    labels = dict(instrument.choices(1, instrument.labels if any(text.item_options) else text))
    return [
        (
            round(hard * DARKEST),
            plain(answer),
            labels[answer].removeprefix(plain(answer)).lstrip(" –"),
        )
        for answer, hard in sorted(hardness.items(), key=lambda pair: pair[1])
        if answer is not None
    ]
