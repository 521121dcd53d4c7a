"""The commands and their options."""

from __future__ import annotations

import argparse
import datetime
import textwrap
from pathlib import Path
from typing import Any

_ABOUT = """\
Calculates rules-based financial indices from rule files that read like their rulebooks.

Try `rules demo` first. NAME is a shipped methodology (see `rules list`) or the path of a rule file.
Data goes to standard output; progress, summaries and errors go to standard error.
Exit status: 0 fine; 1 the rules, the data or a scenario are at fault; 2 wrong usage.
"""


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date; write it like 2024-01-31") from None


def _moment(text: str) -> datetime.datetime:
    try:
        return datetime.datetime.fromisoformat(text if len(text) > 10 else f"{text}T23:59:59.999999")
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time; write it like 2024-01-31T18:30:00Z") from None


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    return name.strip(), value


def _count(text: str) -> int:
    if not text.isdigit():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def _settings(help: str, metavar: str = "PARAM=VALUE") -> dict[str, Any]:
    return {"type": _setting, "action": "append", "default": [], "metavar": metavar, "help": help}


_SHARED: dict[str, dict[str, Any]] = {
    "name": {"metavar": "NAME", "help": "a shipped methodology, or the path of a rule file"},
    "--data": {
        "nargs": "+",
        "action": "extend",
        "default": [],
        "metavar": "PATH",
        "help": "folders or files of tables; may be repeated",
    },
    "--set": _settings("a parameter's value, such as fee=0.75%% or equity.base_date=2010-06-18; may be repeated"),
    "--from": {
        "dest": "start",
        "type": _date,
        "metavar": "DATE",
        "help": "the first day to write; the index still starts on its base date",
    },
    "--to": {"dest": "end", "type": _date, "metavar": "DATE", "help": "the last day; by default, the last with prices"},
    "--on": {"type": _date, "required": True, "metavar": "DATE", "help": "the day"},
    "--out": {
        "type": Path,
        "metavar": "FILE",
        "help": "write a .csv, .json, .parquet or .xlsx file, whole or not at all",
    },
    "--format": {"choices": ("text", "json"), "default": "text", "help": "text for people (the default), or json"},
    "--strict": {"action": "store_true", "help": "make warnings errors"},
    "--ledger": {"type": Path, "required": True, "metavar": "FILE", "help": "the ledger, one SQLite file"},
    "--as": {"dest": "label", "metavar": "LABEL", "help": "the index's name in the ledger; by default the rule file's"},
    "--carry": {"action": "store_true", "help": "use the last good close where a day's prices have not arrived"},
}


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rules", description=_ABOUT, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", title="commands")

    def command(
        name: str, module: str, summary: str, example: str, *shared: str, more: str = ""
    ) -> argparse.ArgumentParser:
        description = textwrap.fill(f"{summary[0].upper()}{summary[1:]}. {more}", 100)
        sub = commands.add_parser(
            name,
            help=summary,
            description=description,
            epilog=f"example:\n  rules {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        sub.set_defaults(command=(module, f"{name}_command"))
        for option in shared:
            sub.add_argument(option, **_SHARED[option])
        return sub

    sub = command(
        "demo",
        "describing",
        "run every shipped index on a generated, synthetic market",
        "--into demo-output",
        more="It leaves the tables as a template for your own data, with each index's levels and report.",
    )
    sub.add_argument(
        "--into",
        type=Path,
        default=Path("demo-output"),
        metavar="DIR",
        help="the folder to write (default: demo-output)",
    )
    sub.add_argument("--seed", type=_count, default=1, help="another seed gives another market")
    command("list", "listing", "list the shipped methodologies", "")
    command(
        "inputs",
        "describing",
        "show the tables, columns, units, history and parameters that a file needs",
        "jump",
        "name",
        "--set",
    )

    sub = command(
        "import",
        "describing",
        "turn vendors' exports into tables",
        "SPY.csv --into data",
        more="It says what it recognised, and merges with the tables already there without losing rows.",
    )
    sub.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="exports of Yahoo, yfinance, Alpha Vantage, Nasdaq, Investing.com, Bloomberg, FRED, the Treasury or S&P",
    )
    sub.add_argument("--into", type=Path, required=True, metavar="DIR", help="the folder of tables")
    sub.add_argument(
        "--as", dest="label", metavar="NAME", help="the asset's name, or the rate's column, where the file does not say"
    )
    sub.add_argument(
        "--layout",
        action="append",
        default=[],
        metavar="LAYOUT",
        help="a layout's name, or the path of a layout file of your own",
    )
    sub.add_argument(
        "--date-format", metavar="FORMAT", help="day-first, month-first or a pattern, for dates that could be either"
    )

    sub = command(
        "check",
        "checking",
        "find mistakes in rule files and prove their claims, with no market data",
        "my-index.rules",
        "--set",
        "--format",
        "--strict",
    )
    sub.add_argument("names", nargs="*", metavar="NAME", help="with none, every shipped file")
    sub.add_argument("--verbose", "-v", action="store_true", help="show each note in full, and list the readings")

    sub = command(
        "run",
        "running",
        "calculate an index's levels",
        "jump --data stocks --data rates --set base_date=2001-01-31",
        "name",
        "--data",
        "--set",
        "--from",
        "--to",
        "--out",
        "--strict",
        more="It writes date,level as CSV, with the published decimals.",
    )
    sub.add_argument(
        "--show",
        nargs="+",
        action="extend",
        default=[],
        metavar="DEFINITION",
        help="add a definition at full precision, one column a member",
    )
    sub.add_argument(
        "--stepwise", action="store_true", help="work everything out one day at a time: slower, and the same levels"
    )
    sub.add_argument("--profile", action="store_true", help="show the time that each definition takes")

    sub = command("test", "checking", "run golden scenarios", "golden/jump --coverage")
    sub.add_argument(
        "paths", nargs="*", metavar="PATH", help="files or folders; with none, ./golden or the shipped scenarios"
    )
    sub.add_argument(
        "--coverage",
        action="store_true",
        help="list the definitions and cases that no expected value depends on; exit 1 if any",
    )
    sub.add_argument(
        "--mutate",
        action="store_true",
        help="change one constant, operator, comparison or lag at a time, and list what no scenario catches",
    )

    sub = command(
        "explain",
        "auditing",
        "show why a value is what it is",
        "downside-mitigation selected --member AAPL --on 2020-01-31 --data stocks",
        "name",
        "--on",
        "--data",
        "--set",
        "--format",
    )
    sub.add_argument("definition", metavar="DEFINITION", help="such as level, or weight[AAPL]")
    sub.add_argument(
        "--member",
        "--for",
        action="append",
        default=[],
        metavar="MEMBER",
        help="one member for each of the definition's dimensions",
    )
    sub.add_argument("--depth", type=_count, default=2, help="how many levels of operands to show (default: 2)")

    sub = command(
        "diff",
        "auditing",
        "compare two rule files, or two settings of one",
        "jump jump --set barrier=3% --data stocks rates",
        "--data",
        "--to",
        "--format",
        more=(
            "With data, it also compares their levels. Between two files, --set holds for both. "
            "For one file it changes NEW alone, except that a base date given beside other settings holds for both."
        ),
    )
    sub.add_argument("old", metavar="OLD", help="a shipped methodology or a rule file")
    sub.add_argument("new", metavar="NEW", nargs="?", help="by default, OLD again")
    sub.add_argument("--set", **_settings("a parameter's value, in NEW or in both as said above"))
    sub.add_argument("--set-new", **_settings("a parameter's value in NEW"))
    sub.add_argument("--set-old", **_settings("a parameter's value in OLD"))
    sub.add_argument("--set-both", **_settings("a parameter's value in both"))

    sub = command(
        "report",
        "auditing",
        "write the methodology, and with data its charts, as one HTML file",
        "jump --data stocks rates --out jump.html",
        "name",
        "--data",
        "--set",
        "--to",
    )
    sub.add_argument("--out", type=Path, required=True, metavar="FILE.html", help="the file to write; it works offline")

    production = ("name", "--data", "--set", "--ledger", "--as", "--carry", "--strict")
    command(
        "close",
        "publishing",
        "publish every index day up to a date that the ledger lacks",
        "jump --on 2024-01-31 --data stocks rates --ledger book.db",
        *production,
        "--on",
        more=(
            "It never changes a published level: if the rules or the data now would, it says where, and writes nothing."
        ),
    )
    sub = command(
        "restate",
        "publishing",
        "record corrected levels as a new version",
        'jump --data stocks rates --ledger book.db --reason "Corrected close"',
        *production,
        more="The old versions stay.",
    )
    sub.add_argument("--reason", required=True, metavar="TEXT", help="why the levels change")
    sub.add_argument("--dry-run", action="store_true", help="only show the old and new levels")
    sub.add_argument(
        "--beyond-window", action="store_true", help="restate days outside the rulebook's correction window"
    )
    sub = command(
        "history",
        "publishing",
        "print the published levels",
        "jump --ledger book.db --verify",
        "name",
        "--ledger",
        "--as",
        "--out",
    )
    which = sub.add_mutually_exclusive_group()
    which.add_argument(
        "--as-of", type=_moment, metavar="TIME", help="the levels as known then; UTC unless it has an offset"
    )
    which.add_argument(
        "--all", "--all-versions", dest="all", action="store_true", help="every version, with its time and reason"
    )
    sub.add_argument("--verify", action="store_true", help="recompute the levels from the ledger alone")

    sub = command(
        "indicative",
        "running",
        "treat current prices as today's close; nothing is stored",
        "jump --on 2024-02-01 --prices now.csv --data stocks rates",
        "name",
        "--on",
        "--data",
        "--set",
    )
    sub.add_argument(
        "--prices", type=Path, metavar="FILE", help="current prices: a column of assets and a column of prices"
    )
    sub.add_argument("--price", **_settings("one current price; may be repeated", "ASSET=PRICE"))
    sub = command(
        "constituents",
        "running",
        "write a day's constituent or pro forma file",
        "downside-mitigation --on 2020-02-03 --pro-forma --data stocks",
        "name",
        "--on",
        "--data",
        "--set",
        "--out",
    )
    sub.add_argument("--pro-forma", action="store_true", help="the holdings that a pending rebalancing will bring")

    sub = command(
        "batch",
        "batching",
        "run a book of indices on Dask",
        "book.yaml --into results",
        more="A failing run is reported while the others finish, and an interrupted batch resumes.",
    )
    sub.add_argument("file", type=Path, metavar="FILE", help="the book of runs, in YAML")
    sub.add_argument(
        "--into", type=Path, metavar="DIR", help="the folder for levels and statistics; by default beside the book"
    )
    sub.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="an existing Dask scheduler; by default, a cluster on this machine's loopback",
    )
    sub.add_argument(
        "--workers", type=_count, metavar="N", help="the size of the local cluster; by default one worker a core"
    )
    return parser


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        print(f"indexrules {version('indexrules')}")
        parser.exit()
