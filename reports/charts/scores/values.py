"""The number beside each point. One that finds no free place is left to the table."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from reports.charts import shapes
from reports.charts.scores import measure
from reports.charts.scores.axes import Frame

LABEL_ALL_UP_TO = 16
HEIGHT = 13


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Mark(NamedTuple):
    """A point as drawn: its centre, the box around marker and error bar, and its value."""

    x: float
    y: float
    box: Box
    value: str


def draw(frame: Frame, marks: Sequence[Mark], rules: list[Box], obstacles: list[Box]) -> list[str]:
    """`rules` are the straight lines, which a number avoids if it can."""
    last = len(marks) - 1
    if len(marks) <= LABEL_ALL_UP_TO:
        others = list(range(last))
    else:
        heights = [mark.y for mark in marks]
        others = [heights.index(min(heights)), heights.index(max(heights))]
    taken = [mark.box for mark in marks] + obstacles
    parts = []
    for index in dict.fromkeys([last, 0, *others]):
        mark, is_end = marks[index], index in (0, last)
        best = None
        for box in _places(frame, mark, index == 0, index == last):
            if any(_overlap(box, other) for other in taken):
                continue
            if _crosses_trend(box, marks):
                continue
            if not any(_overlap(box, rule) for rule in rules):
                best = box
                break
            best = best or box
        if best:
            taken.append(best)
            x = (best.left + best.right) / 2
            parts.append(shapes.text(x, best.bottom - 2, mark.value, shapes.INK, "middle", is_end))
    return parts


def _places(frame: Frame, mark: Mark, is_first: bool, is_last: bool) -> list[Box]:
    width = measure.width(mark.value) + 2
    left, level = mark.x - width / 2, mark.y - HEIGHT / 2
    above, below = mark.box.top - HEIGHT - 2, mark.box.bottom + 2
    corners = [(left, above), (left, below)]
    # Nothing stands before the first point or after the last, so those two always have a place.
    for allowed, side in ((is_last, mark.box.right + 1), (is_first, mark.box.left - width - 1)):
        if allowed:
            corners += [(side, level), (side, level - 8), (side, level + 8)]
    # Beside an event's line, and past a level one.
    corners += [(x, y) for y in (above, below) for x in (mark.x - width - 2, mark.x + 2)]
    corners += [(left, y) for gap in (6, 12) for y in (above - gap, below + gap)]
    return [
        Box(x, y, x + width, y + HEIGHT)
        for x, y in corners
        if frame.top - HEIGHT - 10 <= y <= frame.bottom - HEIGHT
    ]


def _overlap(a: Box, b: Box) -> bool:
    return a.left < b.right and b.left < a.right and a.top < b.bottom and b.top < a.bottom


def _crosses_trend(box: Box, marks: Sequence[Mark]) -> bool:
    for a, b in pairwise(marks):
        if a.x < box.right and box.left < b.x:
            slope = (b.y - a.y) / (b.x - a.x)
            enters = a.y + slope * (max(box.left, a.x) - a.x)
            leaves = a.y + slope * (min(box.right, b.x) - a.x)
            if min(enters, leaves) < box.bottom and box.top < max(enters, leaves):
                return True
    return False
