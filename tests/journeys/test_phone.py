from playwright.sync_api import expect

from tests.support.browser import PHONE, assert_accessible
from tests.support.cast import make_result, sign_in, summing_to


def test_the_chart_can_be_read_and_no_column_is_out_of_sight_on_a_phone(
    live_server, new_page, therapist, episode
):
    make_result(episode, summing_to(30), on=episode.opened_on)
    plan = make_result(episode, summing_to(55)).plan
    page = new_page(PHONE)
    sign_in(page, live_server.url, therapist)
    page.get_by_role("heading", name="Caseload").wait_for()
    page.goto(live_server.url + plan.get_absolute_url())
    verdict = page.locator(".scores td", has_text="Improved")
    expect(verdict).to_have_attribute("data-heading", "Verdict")
    box = verdict.bounding_box()
    assert box["x"] + box["width"] < PHONE[0]
    chart = page.locator("#chart").get_by_role("img")
    assert chart.evaluate("svg => svg.getScreenCTM().a * svg.getAttribute('font-size')") >= 11
    assert_accessible(page)
