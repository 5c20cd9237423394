from datetime import date, time

import pytest

from clinic.tables import DateColumn, TableError


def column(*values, order="dmy"):
    dates = DateColumn(order, latest=date(2026, 6, 1))
    for line, value in enumerate(values, 2):
        dates.see(line, value)
    return dates


@pytest.mark.parametrize("order", ["dmy", "mdy"])
@pytest.mark.parametrize(
    "text",
    [
        *("1958-03-24", "1958/3/24", "1958.03.24.", "19580324", "24031958", "03241958"),
        *("24.03.1958", "24/3/58", "3/24/1958", "03-24-58", "24. 3. 1958", "24.03.1958 r."),
        *("24-Mar-1958", "24MAR1958", "24-mar-58", "March 24, 1958", "Mar. 24th '58"),
        *(
            "Monday, the 24th of March 1958",
            "24 marca 1958",
            "24 III 1958",
            "24 Mart 1958 Pazartesi",
        ),
        *("21268", "21268.0", "1958-03-24 00:00:00", "1958-03-24T00:00:00.000Z"),
        *("3/24/1958 12:00 AM", "24MAR1958:00:00:00"),
    ],
)
def test_a_date_is_read_in_any_common_spelling(text, order):
    assert column(text, order=order).parse(text) == (date(1958, 3, 24), None)


@pytest.mark.parametrize(
    ("text", "month"),
    [("5 paź 2024", 10), ("5 PAŹDZIERNIKA 2024", 10), ("5 Ağustos 2024", 8), ("5 Sept 2024", 9)],
)
def test_month_names_are_known_in_three_languages(text, month):
    assert column().parse(text).day == date(2024, month, 5)


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        ("2025-03-03 14:30", "14:30"),
        ("3/3/2025 2:30:05 PM", "14:30:05"),
        ("2025-03-03T23:59:58", "23:59:58"),
        ("45719.5", "12:00"),
        ("2025-03-03T14:30:00.25-05:00", "14:30:00.250-05:00"),
    ],
)
def test_an_attached_time_is_kept(text, clock):
    assert column().parse(text) == (date(2025, 3, 3), time.fromisoformat(clock))


def test_one_value_settles_the_order_for_the_whole_column_against_the_setting():
    dates = column("01/02/2024", "12/30/2023", order="dmy")
    assert dates.parse("01/02/2024").day == date(2024, 1, 2)
    assert dates.notes("DOB") == ['Read "DOB" month first, as line 3 shows.']


@pytest.mark.parametrize(("order", "day"), [("dmy", date(2024, 2, 1)), ("mdy", date(2024, 1, 2))])
def test_the_setting_settles_what_the_column_leaves_open_and_says_so(order, day):
    dates = column("01/02/2024", "2024-12-30", "30 Dec 2024", order=order)
    assert dates.parse("01/02/2024").day == day
    assert "by the clinic's setting" in dates.notes("DOB")[0]


def test_a_column_that_contradicts_itself_names_both_lines():
    line, message = column("24/03/1958", "01/02/2000", "12/30/2003").contradiction
    assert line == 4
    assert '"12/30/2003" is month first, but "24/03/1958" on line 2 is day first' in message


def test_a_two_digit_year_is_never_in_the_future():
    assert column().parse("01.06.26").day.year == 2026
    assert column().parse("02.06.26").day.year == 1926


@pytest.mark.parametrize(
    "text",
    [
        "1960-02-30",
        "31/31/2000",
        "1958",
        "March 1958",
        "240358",
        "soon",
        "2025-03-03 25:00",
        "2025-03-03 24:00",
        "2025-03-03 14:60",
        "2025-13-03",
        "1/2/345",
    ],
)
def test_what_is_not_a_whole_real_date_is_refused(text):
    with pytest.raises(TableError, match="date"):
        column(text).parse(text)
