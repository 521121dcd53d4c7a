import pytest

import indexrules
from support import frame, refusal, write

TICKS = {"ticks": frame("time,level\n2024-03-20T14:00:00Z,1\n2024-03-20T15:15:00Z,2\n2024-03-20T19:15:00Z,3")}
INDEX = "start 2024-03-20\npublish level to 0 decimals\ninput tick[time] from ticks.level\n"
AT_HALF_PAST_THREE = "level[t] = tick[at(t, 15:30)]"
OFFERED = """
fixing[t] = at(t, 11:30)
function tick_at(time) = tick[time]
function fixing_on(t) = at(t, 11:30)
function at_the_fixing(x, t) = x[at(t, 11:30)]
"""


def level(folder, text):
    write(folder / "ny.rules", f'{INDEX}calendar exchange "XNYS"\n{AT_HALF_PAST_THREE}\n{OFFERED}')
    return indexrules.run(write(folder / "x.rules", INDEX + text), TICKS, end="2024-03-20").levels.iloc[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # On this day New York is on summer time and London is not: 15:30 is 19:30 UTC in one, and 15:30 in the other.
        (f'calendar open\nschedule open = exchange "XNYS"\nschedule other = exchange "XLON"\n{AT_HALF_PAST_THREE}', 3),
        (f'calendar exchange "XLON"\nuse "ny" as ny\n{AT_HALF_PAST_THREE}', 2),
        (f'calendar ny.calendar\nuse "ny" as ny\nschedule other = exchange "XLON"\n{AT_HALF_PAST_THREE}', 3),
        (f'timezone "Europe/London"\ncalendar exchange "XNYS"\n{AT_HALF_PAST_THREE}', 2),
        ('calendar exchange "XLON"\nuse "ny" as ny\nlevel[t] = ny.published[t]', 3),
        ('calendar exchange "XLON"\nuse "ny" as ny\nlevel[t] = ny.tick[at(t, 15:30)]', 2),
        ('calendar exchange "XLON"\nuse "ny" as ny\nlevel[t] = clock_minutes(at(t, 15:00), ny.fixing[t])', 30),
        ('calendar exchange "XLON"\nuse "ny" as ny\nlevel[t] = ny.tick_at(at(t, 15:30))', 2),
        ('calendar exchange "XLON"\nuse "ny" as ny\nlevel[t] = clock_minutes(at(t, 15:00), ny.fixing_on(t))', 30),
        ('calendar exchange "XLON"\nuse "ny" as ny\nlevel[t] = ny.at_the_fixing(tick, t)', 2),
    ],
)
def test_each_index_keeps_its_own_clock(tmp_path, text, expected):
    assert level(tmp_path, text) == expected


def test_a_calendar_of_two_zones_needs_its_timezone(tmp_path):
    found = refusal(level, tmp_path, f'calendar exchange "XNYS" and exchange "XLON"\n{AT_HALF_PAST_THREE}')
    assert found.code == "calendar" and "timezone" in found.remedy


def test_another_indexs_clock_does_not_open_the_next_day(tmp_path):
    text = 'timezone "Asia/Tokyo"\nuse "ny" as ny\nlevel[t] = ny.tick[at(t + 1, 4:30)]'
    assert refusal(level, tmp_path, text).code == "look-ahead"
