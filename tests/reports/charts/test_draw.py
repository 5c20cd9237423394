import re
from dataclasses import replace
from datetime import date
from itertools import combinations, pairwise
from xml.etree import ElementTree

import font_source_sans_pro
import pytest
from fontTools.ttLib import TTFont
from hypothesis import given, settings
from hypothesis import strategies as st

from reports.charts.scores.data import Chart, Comparison, Goal, Quartiles, Scale
from reports.charts.scores.draw import draw_chart
from reports.charts.scores.sparkline import draw_sparkline
from reports.charts.scores.words import Words
from tests.reports.charts.examples import EXAMPLES, LEFS, LLFI, SIMILAR, day, series

SVG = "{http://www.w3.org/2000/svg}"
FONT = TTFont(font_source_sans_pro.font_files_ttf["SourceSansProSemibold"])
ADVANCE = {chr(code): FONT["hmtx"][name][0] / 1000 for code, name in FONT.getBestCmap().items()}


def parse(chart, is_narrow=False):
    return ElementTree.fromstring(draw_chart(chart, is_narrow=is_narrow))


def texts(svg):
    return [node.text for node in svg.iter(f"{SVG}text")]


def part(svg, name):
    return svg.find(f".//*[@data-part='{name}']")


def corners(node):
    return [(float(x), float(y)) for x, y in re.findall(r"[ML]([\d.]+) ([\d.]+)", node.get("d"))]


def centres(svg):
    """The corners of the trend line, which is the only one with rounded joins."""
    return corners(svg.find(f"{SVG}path[@stroke-linejoin]"))


def text_boxes(svg):
    """Each label's box, from the font file's own metrics rather than the chart's estimate."""
    size = float(svg.get("font-size"))
    for node in svg.iter(f"{SVG}text"):
        width = size * sum(ADVANCE[letter] for letter in node.text)
        shift = {"start": 0, "middle": 0.5, "end": 1}[node.get("text-anchor")]
        left, y = float(node.get("x")) - shift * width, float(node.get("y"))
        yield node.text, (left, y - 0.72 * size, left + width, y + 0.2 * size)


def overlap(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def assert_tidy(chart):
    assert_clear(parse(chart))
    assert_clear(parse(chart, is_narrow=True))


def assert_clear(svg):
    _, _, width, height = map(float, svg.get("viewBox").split())
    boxes = list(text_boxes(svg))
    for (first, a), (second, b) in combinations(boxes, 2):
        assert not overlap(a, b), f"{first!r} collides with {second!r}"
    markers = [(x - 4, y - 4, x + 4, y + 4) for x, y in centres(svg)]
    for label, box in boxes:
        assert 0 <= box[0] < box[2] <= width and 0 <= box[1] < box[3] <= height, label
        assert not any(overlap(box, marker) for marker in markers), f"{label!r} covers a point"


@st.composite
def charts(draw):
    count = draw(st.integers(1, 60))
    score = st.integers(0, 1000).map(lambda tenths: tenths / 10)
    scores = draw(st.lists(score, min_size=count, max_size=count))
    span = draw(st.sampled_from([0, 3, 30, 200, 900, 6000]))
    days = sorted(draw(st.lists(st.integers(0, span), min_size=count, max_size=count)))
    mdcs = draw(st.lists(st.sampled_from([3.93, 11.3]), min_size=count, max_size=count))
    goal = draw(st.none() | st.builds(Goal, score, st.none() | st.integers(-9, 400).map(day)))
    comparison = draw(st.sampled_from([None, SIMILAR]))
    return Chart(LLFI, series(scores, days, mdcs), goal, comparison)


@pytest.mark.parametrize("name", EXAMPLES)
def test_labels_stay_clear_of_each_other_and_of_the_points(name):
    assert_tidy(EXAMPLES[name])


@settings(max_examples=80, derandomize=True, deadline=None)
@given(charts())
def test_labels_never_collide_from_one_point_to_sixty(chart):
    assert_tidy(chart)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_first_and_latest_scores_are_written_beside_their_points(name):
    chart = EXAMPLES[name]
    bold = {node.text for node in parse(chart).iterfind(f"{SVG}text[@font-weight]")}
    assert {f"{chart.points[0].score:g}", f"{chart.points[-1].score:g}"} <= bold


def test_a_value_is_not_struck_through_by_the_baseline():
    points = series([40, 24], mdc=15.9, error=11.3, sign=-1)
    svg = parse(Chart(EXAMPLES["lower is better"].scale, points))
    (_, baseline), _ = centres(svg)
    (label,) = (node for node in svg.iterfind(f"{SVG}text") if node.text == "24")
    assert not 0 < float(label.get("y")) - baseline < 11


def test_a_narrow_chart_names_its_band_and_goal_in_the_key():
    chart = Chart(LEFS, series([46, 50]), Goal(55, date(2026, 3, 3)))
    assert {"Within error, MDC ±9", "Goal 55, 3 Mar 2026"} <= set(texts(parse(chart, True)))


def test_the_date_axis_is_to_scale():
    (a, _), (b, _), (c, _) = centres(parse(Chart(LEFS, series([40, 50, 60], [0, 10, 40]))))
    assert (c - b) / (b - a) == pytest.approx(3, abs=0.01)


def test_two_scores_on_one_day_stand_side_by_side_in_order():
    xs = [x for x, _ in centres(parse(EXAMPLES["same day"]))]
    assert xs == sorted(xs)
    assert 10 < xs[1] - xs[0] < 15


def test_the_score_axis_covers_the_whole_scale_and_says_which_way_is_better():
    assert {"0", "80", "↑ Higher is better"} <= set(texts(parse(EXAMPLES["two"])))
    assert {"0", "90", "↓ Lower is better"} <= set(texts(parse(EXAMPLES["lower is better"])))


def test_a_point_is_inside_the_band_exactly_when_its_change_is_within_error():
    chart = EXAMPLES["changing mdc"]
    svg = parse(chart)
    outline = corners(part(svg, "band"))
    edges = list(pairwise(outline))
    inside = []
    for x, y in centres(svg)[1:]:
        top, bottom = sorted(a[1] for a, b in edges if min(a[0], b[0]) < x < max(a[0], b[0]))
        inside.append(top < y < bottom)
    assert inside == [False, True, False, False]
    assert "MDC ±3.93 / ±6.67" in texts(svg)


def test_a_scale_without_a_threshold_has_no_band():
    svg = parse(EXAMPLES["no threshold"])
    assert part(svg, "band") is None
    assert "MDC" not in svg.get("aria-label")


def test_each_verdict_has_its_own_shape():
    svg = parse(EXAMPLES["usual"])
    (_, up), (_, under), _ = corners(part(svg, "improved"))
    (_, down), (_, over), _ = corners(part(svg, "worsened"))
    assert up < under and down > over
    assert len(corners(part(svg, "baseline"))) == 4
    assert part(svg, "within_error").tag == f"{SVG}circle"


def test_error_bars_span_the_error_of_one_score_and_stop_at_the_end_of_the_scale():
    svg = parse(Chart(LEFS, series([0, 40, 80], error=8)))
    bars = re.findall(r"M[\d.]+ ([\d.]+)V([\d.]+)", part(svg, "errors").get("d"))
    (_, floor), _, (_, ceiling) = centres(svg)
    points = [80 * (float(bottom) - float(top)) / (floor - ceiling) for top, bottom in bars]
    assert points == pytest.approx([8, 16, 8], abs=0.05)


def test_the_goal_line_passes_through_a_score_that_equals_it():
    svg = parse(Chart(LEFS, series([46, 55]), Goal(55)))
    assert corners(part(svg, "goal"))[0][1] == centres(svg)[1][1]


def test_a_comparison_that_runs_for_years_is_cut_at_the_end_of_the_axis():
    course = [Quartiles(day(0), 30, 40, 50), Quartiles(day(900), 50, 60, 70)]
    svg = parse(Chart(LEFS, series([46, 55]), comparison=Comparison("Others", course)))
    assert max(x for x, _ in corners(part(svg, "similar"))) == centres(svg)[-1][0]


def test_the_text_equivalent_gives_every_score_the_threshold_and_the_goal():
    chart = Chart(LEFS, series([46, 55]), Goal(64, date(2027, 1, 5)))
    assert parse(chart).get("aria-label") == (
        "Chart of LEFS scores, on a scale of 0 to 80. Higher is better. 3 Nov 2026: 46, baseline. "
        "10 Nov 2026: 55, improved. MDC: 9 either side of the baseline. Goal: 64 by 5 Jan 2027."
    )


def test_dates_and_numbers_follow_the_reader():
    chart = Chart(LEFS, series([46.5]), words=Words(month_first=True, decimal_mark=","))
    assert {"Nov 3", "46,5"} <= set(texts(parse(chart)))


def test_markup_in_a_label_stays_text_and_a_long_one_is_shortened():
    label = '<b>"A" & B</b>'
    chart = replace(
        EXAMPLES["usual"],
        scale=Scale(label, 0, 80, True),
        comparison=replace(SIMILAR, label=label * 30),
    )
    assert label in texts(parse(chart))
    assert_tidy(chart)


def test_nothing_in_the_chart_needs_an_inline_style():
    assert "style" not in draw_chart(EXAMPLES["usual"]) + draw_sparkline([46, 55], 0, 80, 9)


def test_a_chart_of_nothing_is_refused():
    with pytest.raises(ValueError, match="at least one score"):
        draw_chart(Chart(LEFS, []))


def test_a_sparkline_rises_with_the_scores_and_leaves_the_band_on_real_change():
    svg = ElementTree.fromstring(draw_sparkline([46, 50, 60], 0, 80, mdc=9))
    heights = [y for _, y in corners(part(svg, "trend"))]
    band_top = float(re.search(r"V([\d.]+)", part(svg, "band").get("d"))[1])
    assert heights[0] > heights[1] > band_top > heights[2] > 0
    assert svg.get("aria-label") == "Scores: 46 to 60"


def test_a_sparkline_of_one_score_is_a_dot_and_of_none_is_empty():
    assert "<circle" in draw_sparkline([80], 0, 80)
    assert draw_sparkline([], 0, 80) == ""
