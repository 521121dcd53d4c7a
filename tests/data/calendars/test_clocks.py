import pytest

from indexrules.data.calendars import zone_of
from support import refusal


@pytest.mark.parametrize(
    ("clock", "zone"),
    [
        ("UTC", "UTC"),
        ("Asia/Tokyo", "Asia/Tokyo"),
        ("XNYS", "America/New_York"),
        ("XNYS NASDAQ America/New_York", "America/New_York"),
    ],
)
def test_the_words_of_a_clock_come_to_one_zone(clock, zone):
    assert zone_of(clock) == zone


@pytest.mark.parametrize("clock", ["XLON XNYS", "Europe/London XNYS"])
def test_several_zones_are_refused(clock):
    found = refusal(zone_of, clock)
    assert found.code == "calendar" and "XNYS (America/New_York)" in found.message and "timezone" in found.remedy


def test_an_unknown_word_is_refused():
    assert "`XNYZ`" in refusal(zone_of, "XNYS XNYZ").message
