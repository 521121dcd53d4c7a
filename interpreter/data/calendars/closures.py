"""What exchange_calendars does not say: which one-off closures were unscheduled, and where its lists of holidays end.

A closure is unscheduled if it came at days' notice or none. A day is entered here only where the library's source names
a cause that settles this. A `module:name` is one of the library's own lists, which its releases extend.
"""

from __future__ import annotations

from typing import NamedTuple


class OneOffDays(NamedTuple):
    """Each is dates and lists, between spaces."""

    unscheduled: str = ""
    planned: str = ""


class ListedYears(NamedTuple):
    """The years for which a yearly holiday is listed. Outside them, the library takes it for a session."""

    first: int
    last: int
    """Holds only if the library no longer has the list."""
    holidays: str


_US_MOURNING = "us_holidays:USNationalDaysofMourning"
_SANDY = "2012-10-29 2012-10-30"
_GERMANY = OneOffDays(planned="2007-05-28 2017-10-31")  # Whit Monday; the Reformation's 500th year

ONE_OFF_DAYS = {
    # The blackout, Hurricane Gloria and September 11
    "XNYS": OneOffDays(f"{_US_MOURNING} {_SANDY} 1977-07-14 1985-09-27 2001-09-11 2001-09-12 2001-09-13 2001-09-14"),
    "CMES": OneOffDays(_US_MOURNING),
    "IEPA": OneOffDays(f"{_US_MOURNING} {_SANDY}"),
    "XCBF": OneOffDays(f"{_US_MOURNING} {_SANDY}"),
    "XTSE": OneOffDays("2001-09-11 2001-09-12"),
    # The Queen's funeral; jubilees, royal weddings, VE Days, the millennium and the coronation
    "XLON": OneOffDays(
        "2022-09-19",
        "1973-11-14 1977-06-07 1981-07-29 1995-05-08 1999-12-31 2002-06-03 2002-06-04 2011-04-29 2012-06-04 "
        "2012-06-05 2020-05-08 2022-06-02 2022-06-03 2023-05-08",
    ),
    # Mourning for the Queen; New Year's Eves, the bicentenary and Anzac Days
    "XASX": OneOffDays("2022-09-22", "1984-12-31 1988-01-25 1988-01-26 1990-12-31 1999-12-31 2010-04-26 2011-04-26"),
    # Snow
    "XDUB": OneOffDays("2018-03-02"),
    # The flood; New Year holidays
    "XPRA": OneOffDays("2002-08-14", "2004-01-02 2005-01-03"),
    # The trading system's failure; equinoxes, the accession, and holidays moved for the Olympic Games
    "XTKS": OneOffDays(
        "2020-10-01",
        "xtks_holidays:VernalEquinoxes xtks_holidays:AutumnalEquinoxes xtks_holidays:CitizensHolidaySilverWeek "
        "xtks_holidays:Misc2019Holidays 2020-07-23 2020-07-24 2020-08-10 2021-07-22 2021-07-23 2021-08-09",
    ),
    **dict.fromkeys(("XDUS", "XETR", "XFRA", "XHAM"), _GERMANY),
}

LISTED_YEARS = {
    "AIXK": ListedYears(2017, 2049, "exchange_calendar_aixk:eid_al_adha_first_day"),
    "XBKK": ListedYears(1981, 2029, "xbkk_holidays:vesak"),
    "XIDX": ListedYears(2002, 2026, "exchange_calendar_xidx:XIDXExchangeCalendar.eid_al_fitr"),
    "XIST": ListedYears(1981, 2049, "exchange_calendar_xist:EidAlFitr1"),
    "XKAR": ListedYears(2002, 2025, "exchange_calendar_xkar:XKARExchangeCalendar.eid_ul_fitr"),
    "XKLS": ListedYears(2002, 2029, "xkls_holidays:deepavali"),
    "XNZE": ListedYears(1970, 2049, "exchange_calendar_xnze:MatarikiDayDates"),
    "XPHS": ListedYears(2002, 2027, "exchange_calendar_xphs:philippines_eid_al_fitr"),
    "XSAU": ListedYears(2021, 2029, "exchange_calendar_xsau:EidAlFiterHoliday"),
    "XTAI": ListedYears(2002, 2026, "exchange_calendar_xtai:chinese_new_year_extras"),
    "XTKS": ListedYears(1997, 2040, "xtks_holidays:VernalEquinoxes"),
}
