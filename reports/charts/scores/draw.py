"""Puts the chart together: a pure function from plain data to an SVG string."""

from dataclasses import replace
from html import escape

from reports.charts import shapes
from reports.charts.scores import axes, bands, events, legend, margin, measure, values
from reports.charts.scores.axes import Frame
from reports.charts.scores.data import Chart
from reports.charts.scores.describe import describe, describe_point
from reports.charts.scores.values import Box, Mark

WIDTH = 720
NARROW_WIDTH = 340
LEFT = 32
TOP = 42


def draw_chart(chart: Chart, plot_height: int = 260, is_narrow: bool = False) -> str:
    """The chart as an `<svg>` element that is safe to put in a page, all its text escaped.

    A narrow one is for a phone. It has no room for a margin, so its key names the band and goal.
    """
    if not chart.points:
        raise ValueError("A chart needs at least one score.")
    width, kind = (NARROW_WIDTH, "narrow-chart") if is_narrow else (WIDTH, "chart")
    in_margin, in_key = ([], margin.notes(chart)) if is_narrow else (margin.notes(chart), [])
    start, end = axes.date_range(chart)
    right = width - margin.width(in_margin)
    frame = Frame(LEFT, TOP, right, TOP + plot_height, chart.scale, start, end)
    xs = axes.positions(frame, [point.day for point in chart.points])
    course = bands.visible_course(chart.comparison, start, end)
    key, bottom = legend.draw(chart, bool(course), LEFT, width, frame.bottom + 54, in_key)
    event_lines, event_names = events.draw(frame, chart)
    description = escape(describe(chart))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" class="{kind}" '
        f'viewBox="0 0 {width} {bottom:.0f}" role="img" aria-label="{description}" fill="none" '
        f'font-size="{shapes.FONT_SIZE}" font-family="Source Sans Pro, sans-serif">'
        f"<title>{description}</title>",
        *_heading(chart, width),
        axes.grid(frame),
        *(
            part
            for phase, span in _spans(chart, frame, xs)
            for part in bands.mdc_band(span, chart.points[phase], xs[phase])
        ),
        *event_lines,
        *bands.comparison_band(frame, course),
        *bands.goal_line(frame, chart.goal),
        *axes.draw(frame, chart.words),
        *margin.draw(frame, in_margin),
        *(shapes.cross(frame.x(day), frame.bottom) for day in chart.unscored),
        *_scores(chart, frame, xs, event_names),
        *key,
        "</svg>",
    ]
    return "".join(parts)


def _heading(chart: Chart, width: int) -> list[str]:
    scale = chart.scale
    direction = f"{'↑' if scale.higher_is_better else '↓'} "
    direction += chart.words.direction(scale.higher_is_better)
    name = measure.shorten(scale.name, width - LEFT - measure.width(direction) - 16)
    return [
        shapes.text(LEFT, 13, name, shapes.INK, bold=True),
        shapes.text(LEFT + measure.width(name) + 12, 13, direction),
    ]


def _spans(chart: Chart, frame: Frame, xs: list[float]) -> list[tuple[slice, Frame]]:
    """Each baseline's points and its part of the frame, which begins at the event before it."""
    cuts = []
    for phase in chart.phases[1:]:
        before, first = chart.points[phase.start - 1], chart.points[phase.start]
        days = [event.day for event in chart.events if before.day < event.day <= first.day]
        cuts.append(min(frame.x(max(days, default=first.day)), xs[phase.start]))
    edges = zip(chart.phases, [frame.left, *cuts], [*cuts, frame.right], strict=True)
    return [(phase, replace(frame, left=left, right=right)) for phase, left, right in edges]


def _scores(chart: Chart, frame: Frame, xs: list[float], taken: list[Box]) -> list[str]:
    points, words = chart.points, chart.words
    radius = 6 if len(points) <= 20 else 5 if len(points) <= 40 else 4
    reach = 1.3 * radius
    marks, bars, markers = [], [], []
    for point, x in zip(points, xs, strict=True):
        y, error = frame.y(point.score), point.error or 0
        top, bottom = frame.y(point.score + error), frame.y(point.score - error)
        if error:
            bars.append(shapes.error_bar(x, top, bottom, radius / 2))
        box = Box(x - reach, min(top, y - reach), x + reach, max(bottom, y + reach))
        marks.append(
            Mark(x, y, box, words.number(point.score) + shapes.TOTAL_MARK * point.is_total)
        )
        shape = shapes.marker(x, y, radius, point.verdict)
        markers.append(f"<g><title>{escape(describe_point(point, words))}</title>{shape}</g>")
    corners, treated = [(m.x, m.y) for m in marks], sum(not p.is_follow_up for p in points)
    runs = [corners[:treated][phase] for phase in chart.phases]
    trend = "".join(shapes.through(run) for run in runs if run)
    since = shapes.through(corners[max(0, treated - 1) :]) if treated < len(points) else ""
    return [
        shapes.path("".join(bars), f'stroke="{shapes.MUTED}"', "errors") if bars else "",
        shapes.path(trend, f'stroke="{shapes.ACCENT}" stroke-width="2" stroke-linejoin="round"'),
        shapes.path(since, shapes.FOLLOW_UP_STROKE, "follow-up") if since else "",
        *markers,
        *values.draw(frame, marks, _rules(chart, frame, xs), _obstacles(chart, frame) + taken),
    ]


def _rules(chart: Chart, frame: Frame, xs: list[float]) -> list[Box]:
    lines = [(frame.left, frame.right, chart.goal.score)] if chart.goal else []
    for phase, span in _spans(chart, frame, xs):
        baseline = chart.points[phase.start].score
        lines.append((xs[phase.start], span.right, baseline))
        for mdc in set(bands.thresholds(chart.points[phase])):
            lines += [(span.left, span.right, baseline + sign * mdc) for sign in (1, -1)]
    uprights = [frame.x(event.day) for event in chart.events]
    return [
        *(Box(left, frame.y(y) - 1, right, frame.y(y) + 1) for left, right, y in lines),
        *(Box(x - 1, frame.top, x + 1, frame.bottom) for x in uprights),
    ]


def _obstacles(chart: Chart, frame: Frame) -> list[Box]:
    """The tick that marks the goal's date."""
    if not (chart.goal and chart.goal.by):
        return []
    x, y = frame.x(chart.goal.by), frame.y(chart.goal.score)
    return [Box(x - 1, y - 6, x + 1, y + 6)] if frame.start <= chart.goal.by <= frame.end else []
