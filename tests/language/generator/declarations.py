"""Calendars, dimensions, tables, parameters and inputs, and the statements that no value depends on."""

from .market import ZONES
from .scope import Dimension, Thing

REMARKS = ['source "A rulebook"', 'section "§1 Formulas"', 'reading "One" "of two."', 'defect "A slip."', 'note "So."']
CLAIMS = [
    'prove "a square": claimed * claimed >= 0',
    'prove "a product": claimed * other > 0 given claimed > 0 and other > 0',
    'prove "a ratio": claimed / claimed = 1 given claimed > 0',
    'prove "a member is one": i in stock for i in stock',
    'prove "a multiple": claimed * k >= claimed for k in 1..3 given claimed >= 0',
]


class Declarations:
    def declare(self, statement, *things):
        self.statements.append(statement)
        self.things += things

    def clock(self):
        """Without a `timezone` or an exchange in the calendar, only one exchange may be named."""
        self.exchanges = self.random.sample(["XNYS", "XLON"], 2)
        exchange = f'exchange "{self.exchanges[0]}"'
        days = self.one(
            *(None, "weekdays", "every_day", "every_day", "weekdays except each Monday", "dates of fixing"),
            *(exchange, exchange, f"{exchange} as scheduled", 'exchange "XNYS" and exchange "XLON"'),
        )
        self.calendar = days
        if days:
            self.declare(f"calendar {days}")
        if days not in (exchange, f"{exchange} as scheduled") or self.chance(0.3):
            self.declare(f'timezone "{self.one(*ZONES)}"')
        self.things += [Thing("calendar", "schedule"), Thing("every_day", "schedule")]
        weekly = self.one("each Thursday", "each Tuesday or each Friday", "each Sunday rolled forward")
        self.declare(f"schedule review = start or {weekly}", Thing("review", "schedule"))
        self.declare(self.one(f"param base_date = {self.market.start}", "param base_date as date"))
        if self.statements[-1].endswith("as date"):
            self.parameters["base_date"] = str(self.market.start)
        self.declare("start base_date" + self.one("", " on review"))

    def dimension_named(self, name, statement, literals, type="text"):
        self.dimensions[name] = Dimension(
            name, tuple(f'"{one}"' if type == "text" else str(one) for one in literals), type
        )
        self.declare(statement)
        return self.dimensions[name]

    def constants(self):
        self.declare(f"param lag = {self.one(1, 2)}, at least 1, at most 3", Thing("lag", "value", "number"))
        self.declare(f"param p0 = {self.one('0.5', '3', '-2', '1 + 10%')}", Thing("p0", "value", "number"))
        if self.chance(0.2):
            self.parameters["p0"] = "1.25"
        if self.chance(0.2):
            kind, type, value = self.one(("number", "number", "4"), ("flag", "truth", "true"))
            self.declare(f"param chosen as {kind}", Thing("chosen", "value", type))
            self.parameters["chosen"] = value
        self.dimension_named("stock", "dimension stock from prices.asset", self.market.stocks)
        if self.chance(0.4):
            self.dimension_named("slot", "dimension slot = 1..2 + 1", [1, 2, 3], "number")
        if self.chance(0.3):
            self.dimension_named("pick", 'dimension pick from "A", picks.asset' + self.maybe(', "B"'), ["A"])
        if self.chance(0.5):
            table = "table grade | decay | strict\n    low | 94% | true\n    high | 2.5 | false"
            grade = self.dimension_named("grade", table, ["low", "high"])
            self.things += [Thing("decay", "value", "number", (grade,)), Thing("strict", "value", "truth", (grade,))]
        if self.chance(0.2):
            self.files["annex.csv"] = "annex,factor\nB,2\nA,0.75\nZ,\n"
            annex = self.dimension_named("annex", 'table annex from "annex.csv"', "BAZ")
            self.things.append(Thing("factor", "value", "number", (annex,)))

    def input(self, heading, source, *options, type="number", places=(), dated=True, share=0.45):
        if self.chance(share):
            name, options = heading.split("[")[0].split()[0], [option for option in options if option]
            ahead = not dated or "known ahead" in options
            thing = Thing(
                name, "timed" if "[time" in heading else "value", type, places, "any" if dated else None, ahead
            )
            self.declare(", ".join([f"input {heading} from {source}", *options]), thing)

    def maybe(self, *options):
        return self.one("", *options)

    def inputs(self):
        maybe, stock = self.maybe, (self.dimensions["stock"],)
        self.declare(f'schedule trading = exchange "{self.exchanges[0]}"', Thing("trading", "schedule"))
        self.input(
            *("close[t, asset in stock]", "prices", maybe("above 0"), maybe("below 1_000", "at most 99")),
            *(maybe("", "", "on trading"), maybe("", 'warn "{asset} is dear" when close[t, asset] > 13.9')),
            places=stock,
            share=1,
        )
        self.input(
            "volume[t, asset in stock]", '"prices"."volume"', maybe("default 1", "carried forward"), places=stock
        )
        self.input("rate[t]", "rates", maybe(*["carried forward"] * 3), maybe("default 2", "optional"), share=0.6)
        self.input(
            *("fixing[t]", "fixings", 'dated "Fixing Date"', "known ahead", "optional", maybe("carried forward")),
            share=1 if self.calendar == "dates of fixing" else 0.4,
        )
        self.input(
            *("dividend[t, asset in stock]", "dividends.amount", "summed", "at least 0"),
            *(self.one("default 0", "default 0", "optional"), maybe("listed in prices")),
            places=stock,
        )
        flag = {"type": "truth", "places": stock}
        self.input("halted[t, asset in stock] as flag", "halts", "optional", maybe("known ahead"), **flag)
        self.input("closed[t] as flag", "closures where asset is empty", "optional", type="truth", share=0.2)
        self.input("a_halted[t] as flag", 'closures where "asset" = "A"', "optional", type="truth", share=0.2)
        self.input("held[t, asset in stock] as flag", "spells", 'spanning "from" to "until"', "default true", **flag)
        undated = {"places": stock, "dated": False}
        self.input("sector[asset in stock] as text", "securities", type="text", share=0.7, **undated)
        self.input("listing[asset in stock] as date", "securities", type="day", share=0.15, **undated)
        self.input("size[asset in stock] as number", "securities", **undated)
        self.input("buffer", "settings", dated=False, share=0.15)
        if self.chance(0.25):
            tenor = self.dimension_named("tenor", "dimension tenor as number from curve.term", [2, 5, 10], "number")
            self.input("spread[t, term in tenor]", "curve", maybe("carried forward"), places=(tenor,), share=1)
        if self.chance(0.15):
            statement = "dimension expiry_day as date from contracts.expiry"
            expiry = self.dimension_named("expiry_day", statement, self.market.expiries, "date")
            self.input("margin[expiry in expiry_day]", "contracts", places=(expiry,), dated=False, share=1)
        self.input("tick[time, asset in stock]", "ticks.level", "optional", share=0.4)
        if self.things[-1].name == "tick":
            self.input("bid[time, expiry in dates, strike in numbers, right in texts]", "quotes", "optional", share=0.5)

    def trimmings(self):
        """Units stay among themselves, since a generated formula would add unlike things."""
        if self.chance(0.25):
            self.declare(f"param fee = {self.one('0.5% per year', '0.005 in percent per year')}, above 0")
            self.declare("param notional = 100 in USD")
            self.declare("param custody = 2 in USD per share per year")
            self.declare("input interest[t] in percent per year from rates.rate, carried forward")
            self.declare("accrual[t] in USD = notional * (interest[t] - fee) * act360(t-1, t)")
        for statement in self.random.sample(CLAIMS, self.one(0, 0, 1)):
            self.declare(statement)
        for statement in ("corrections within 30 days", self.one("chart level", "chart level, close, published")):
            if self.chance(0.2):
                self.declare(statement)
        if self.chance(0.4):
            self.declare(
                "end with close" + ", rate" * (self.chance(0.5) and any(one.name == "rate" for one in self.things))
            )
        if self.chance(0.5):
            self.declare("holding[t, i in stock] = close[t, i] else 0")
            self.declare("publish constituents with shares = holding, weight = holding")
            self.declare("publish pro forma with shares = holding")
        for remark in self.random.sample(REMARKS, self.one(0, 1, 2)):
            at = self.spelling.random.randrange(len(self.statements))
            self.statements[at] = f"{remark}\n{self.statements[at]}"
