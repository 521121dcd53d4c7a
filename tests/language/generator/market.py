"""A few weeks of tables, with missing rows, members that come and go, and events on closed days."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

# Each has a month's end, and holidays, unscheduled closures or changes of the clocks in New York and London.
PERIODS = [
    ("2024-02-27", "2024-03-13"),
    ("2024-03-19", "2024-04-04"),
    ("2024-10-22", "2024-11-06"),
    ("2012-10-23", "2012-11-07"),
    ("2024-11-19", "2024-12-04"),
    ("2024-12-17", "2025-01-14"),
]
CLOCKS = ["0:45", "1:30", "09:30", "15:20", "16:00:30", "23:50"]
ZONES = ["America/New_York", "Europe/London"]


class Market:
    def __init__(self, random):
        self.random = random
        self.first, self.last = map(date.fromisoformat, random.choice(PERIODS))
        self.days = [self.first + timedelta(n) for n in range((self.last - self.first).days + 1)]
        self.weekdays = [day for day in self.days if day.weekday() < 5]
        self.start = self.first + timedelta(random.choice([0, 1, 2, 2]))
        self.stocks = ["A", "B", "C", "D"][: random.choice([2, 3, 3, 4])]
        self.expiries = [self.last + timedelta(3), self.last + timedelta(10)]
        tables = {
            "prices": self.prices(),
            "rates": [{"date": day, "rate": self.amount(-1, 6)} for day in self.some(self.days, 0.4)],
            "fixings": [{"Fixing Date": day, "fixing": self.amount(1, 9)} for day in self.fixing_days()],
            "dividends": self.dividends(),
            "halts": [self.event(day, asset=random.choice(self.stocks)) for day in self.some(self.days, 0.3)],
            "closures": [self.event(day, asset=random.choice(["", "A"])) for day in self.some(self.days, 0.3)],
            "spells": [self.spell(stock) for stock in self.stocks],
            "securities": [self.security(stock) for stock in self.stocks],
            "picks": [{"asset": stock} for stock in self.some([*self.stocks[1:], "Z"], 0.6)],
            "curve": self.curve(),
            "contracts": [{"expiry": day, "margin": self.amount(1, 5)} for day in self.expiries],
            "ticks": self.ticks(),
            "quotes": self.quotes(),
            "settings": [{"buffer": self.amount(1, 3)}],
        }
        if random.random() < 0.15:
            del tables[random.choice(["dividends", "halts", "spells"])]
        self.tables = {
            name: [{column: str(cell) for column, cell in row.items()} for row in rows] for name, rows in tables.items()
        }

    def some(self, items, share):
        return [item for item in items if self.random.random() < share] or [self.random.choice(items)]

    def amount(self, low, high):
        """Often whole, so that there are ties."""
        return round(self.random.uniform(low, high), self.random.choice([0, 2, 2]))

    def event(self, day, **cells):
        return {"date": day, **cells}

    def prices(self):
        rows, gaps = [], self.random.choice([0, 0, 0.05, 0.15])
        for stock in self.stocks:
            days = self.days if self.random.random() < 0.4 else self.weekdays
            if stock != "A" and self.random.random() < 0.25:
                cut = self.random.randrange(2, len(days) - 2)
                days = self.random.choice([days[:cut], days[cut:]])
            for day in days:
                if day in (self.first, self.last) or self.random.random() >= gaps:
                    volume = self.random.choice(["", 0, 1, 2, 3, 3, 5, 5, 8])
                    rows.append(self.event(day, asset=stock, close=self.amount(8, 14), volume=volume))
        return rows

    def fixing_days(self):
        later = [self.last + timedelta(n) for n in range(1, self.random.choice([1, 5, 40]))]
        return sorted({self.start, *self.some(self.weekdays, 0.8), *(day for day in later if day.weekday() < 5)})

    def dividends(self):
        paid = [(day, self.random.choice(self.stocks)) for day in self.some(self.days, 0.3)]
        rows = [self.event(day, asset=stock, amount=self.amount(0, 2)) for day, stock in paid]
        return rows + [row | {"amount": 0.125} for row in self.some(rows, 0.3)]

    def spell(self, stock):
        first, last = sorted(self.random.sample(self.days, 2))
        return {
            "asset": stock,
            "from": self.random.choice([self.first, first]),
            "until": self.random.choice([last, ""]),
        }

    def security(self, stock):
        sector = self.random.choice(["low", "high"] * 5 + ["", "other"])
        return {"asset": stock, "sector": sector, "listing": self.random.choice(self.days), "size": self.amount(1, 4)}

    def curve(self):
        days = sorted({self.first, *self.some(self.weekdays, 0.5)})
        return [self.event(day, term=term, spread=self.amount(1, 5)) for day in days for term in (2, 5, 10)]

    def instants(self, share):
        """Just before, on and after the times that formulas name, in both zones and both passings of an hour."""
        found = set()
        for day in self.days[1:-1]:
            for clock in self.some(CLOCKS, 0.9 if day.weekday() == 6 else share):
                face = datetime.combine(day, time(*map(int, clock.split(":"))), ZoneInfo(self.random.choice(ZONES)))
                for fold in (0, 1):
                    found.add(face.replace(fold=fold).astimezone(UTC) + timedelta(minutes=self.random.randint(-1, 1)))
        return [instant.astimezone(ZoneInfo(self.random.choice([*ZONES, "UTC"]))) for instant in sorted(found)]

    def ticks(self):
        return [
            {"time": instant.isoformat(), "asset": stock, "level": self.amount(8, 14)}
            for instant in self.instants(0.3)
            for stock in self.some(self.stocks, 0.7)
        ]

    def quotes(self):
        return [
            {
                "time": f"{day}T{hour}:00:00Z",
                "expiry": self.expiries[0],
                "strike": strike,
                "right": "C",
                "bid": self.amount(0, 4),
            }
            for day in self.weekdays[1:-1]
            for hour in ("08", "15")
            for strike in self.some([9, 10, 12.5], 0.6)
        ]
