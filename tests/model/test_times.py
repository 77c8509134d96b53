from datetime import UTC, date, datetime

import pytest

from gateway.model.times import MINUTE, NEVER, SECOND, date_number, number_date, to_eastern, to_ns


@pytest.mark.parametrize(("month", "utc_hour"), [(1, 15), (7, 14)])
def test_a_time_without_an_offset_is_eastern(month, utc_hour):
    assert to_ns(datetime(2022, month, 12, 10)) == to_ns(datetime(2022, month, 12, utc_hour, tzinfo=UTC))


def test_microseconds_are_exact():
    moment = datetime(2022, 10, 12, 14, 0, 0, 999_999, tzinfo=UTC)
    assert to_ns(moment) == 1_665_583_200 * SECOND + 999_999_000
    assert to_eastern(to_ns(moment) + 999) == moment


def test_the_repeated_autumn_hour_stays_two_hours():
    first = to_ns(datetime(2022, 11, 6, 1, 30))
    second = to_eastern(first + 60 * MINUTE)
    assert (second.hour, second.minute) == (1, 30)
    assert to_ns(second) == first + 60 * MINUTE


def test_never_is_a_printable_time():
    assert to_eastern(NEVER).year == 2116


def test_dates_as_numbers():
    assert date_number(date(2024, 2, 29)) == 20240229
    assert number_date(20240229) == date(2024, 2, 29)


@pytest.mark.parametrize("number", [0, 20230229, 20221301, 20221100])
def test_a_number_that_names_no_day(number):
    with pytest.raises(ValueError):
        number_date(number)
