"""The key under the chart. It lists only what this chart shows."""

from collections.abc import Callable, Sequence
from functools import partial

from reports.charts import shapes
from reports.charts.scores import measure
from reports.charts.scores.data import Chart
from reports.charts.scores.margin import Note

ROW = 19
SYMBOL = 20
GAP = 14
VERDICTS = ("baseline", "improved", "below_best", "within_error", "worsened")

Symbol = Callable[[float, float], str]


def draw(
    chart: Chart,
    with_comparison: bool,
    left: float,
    right: float,
    y: float,
    notes: Sequence[Note] = (),
) -> tuple[list[str], float]:
    """The key's elements, and the height at which it ends."""
    parts, x = [], left
    named = [(_band if n.colour == shapes.ACCENT else _goal, ", ".join(n.lines)) for n in notes]
    for symbol, label in [*named, *_entries(chart, with_comparison)]:
        label = measure.shorten(label, right - left - SYMBOL)
        width = SYMBOL + measure.width(label)
        if x > left and x + width > right:
            x, y = left, y + ROW
        parts += [symbol(x + 8, y), shapes.text(x + SYMBOL, y + 4, label)]
        x += width + GAP
    return parts, y + ROW / 2


def _entries(chart: Chart, with_comparison: bool) -> list[tuple[Symbol, str]]:
    words, shown = chart.words, {point.verdict for point in chart.points}
    entries: list[tuple[Symbol, str]] = [
        (partial(shapes.marker, r=5.5, verdict=verdict), words.verdict(verdict))
        for verdict in VERDICTS
        if verdict in shown
    ]
    if any(point.is_total for point in chart.points):
        entries.append((_total, words.total))
    if any(point.is_follow_up for point in chart.points):
        entries.append((_follow_up, words.follow_up))
    if chart.unscored:
        entries.append((shapes.cross, words.unscored))
    if any(point.error for point in chart.points):
        entries.append((_error_bar, words.error_bar))
    if chart.comparison and with_comparison:
        entries.append((_comparison, chart.comparison.label))
    return entries


def _band(x: float, y: float) -> str:
    swatch = shapes.path(f"M{x - 8:.1f} {y - 5}h16v10h-16Z", f'fill="{shapes.TINT}"')
    edges = f"M{x - 8:.1f} {y - 5}h16m0 10h-16"
    return swatch + shapes.path(edges, f'stroke="{shapes.ACCENT}" stroke-width=".8"')


def _goal(x: float, y: float) -> str:
    return shapes.path(f"M{x - 8:.1f} {y}h16", shapes.GOAL_STROKE)


def _error_bar(x: float, y: float) -> str:
    return shapes.path(shapes.error_bar(x, y - 6, y + 6, 3), f'stroke="{shapes.MUTED}"')


def _total(x: float, y: float) -> str:
    return shapes.text(x, y + 4, shapes.TOTAL_MARK, shapes.INK, "middle")


def _follow_up(x: float, y: float) -> str:
    return shapes.path(f"M{x - 8:.1f} {y}h16", shapes.FOLLOW_UP_STROKE)


def _comparison(x: float, y: float) -> str:
    swatch = shapes.path(f"M{x - 8:.1f} {y - 6}h16v12h-16Z", shapes.COMPARISON_FILL)
    return swatch + shapes.path(f"M{x - 8:.1f} {y}h16", shapes.MEDIAN_STROKE)
