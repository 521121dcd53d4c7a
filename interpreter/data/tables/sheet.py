"""One file's columns, read as text, numbers, days or times on demand. Every error names the file and the row."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...days import SECONDS_A_DAY
from ...diagnostics import RulesError, file_error, nearest
from ..settings import Format, plain_name
from . import cells
from .arrow import Array, microseconds, to_numpy
from .times import Times, from_timestamps, parse_times

_SCALES = {
    "fraction": (1, 1),
    "percent": (1, 100),
    "basis points": (1, 1e4),
    "cents": (1, 100),
    "thousands": (1e3, 1),
    "millions": (1e6, 1),
}
_FLAGS = {"true": 1.0, "yes": 1.0, "y": 1.0, "1": 1.0, "false": 0.0, "no": 0.0, "n": 0.0, "0": 0.0, "": np.nan}
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")


class Texts(NamedTuple):
    """A text column: its distinct values, and each row's place among them. An empty cell is the empty text."""

    distinct: list[str]
    codes: Array

    def mapped(self, values: Sequence[Any] | Array, dtype: Any = float) -> Array:
        return np.asarray(values, dtype=dtype).take(self.codes)


@dataclass
class Sheet:
    path: str
    headings: list[str]
    columns: list[Any]
    rows: Array | range
    """Each row's number in the file."""
    format: Format = field(default_factory=Format)
    likely_decimal: str | None = "."
    filled: dict[tuple[str, str], Array] = field(default_factory=dict, init=False)
    """By the name and type of each column that has been read for its values, the rows that have one."""
    _texts: dict[int, Texts] = field(default_factory=dict, init=False)
    _days: dict[int, Array] = field(default_factory=dict, init=False)

    def fault(self, code: str, position: int | None, message: str, remedy: str) -> RulesError:
        return file_error(code, self.path, None if position is None else int(self.rows[position]), message, remedy)

    def _position(self, name: str) -> int | None:
        mapped = {plain_name(column): heading for column, heading in self.format.columns.items()}.get(plain_name(name))
        found = [at for at, heading in enumerate(self.headings) if plain_name(heading) == plain_name(mapped or name)]
        exact = [at for at in found if self.headings[at].strip() == mapped]
        if len(exact or found) > 1:
            raise self.fault("columns", None, f"Two columns are headed `{mapped or name}`.", "Remove or rename one.")
        if mapped and not found:
            raise self.fault(
                "columns",
                None,
                f"data.toml names a column `{mapped}`, which is not here.",
                nearest(mapped, self.headings),
            )
        return next(iter(exact or found), None)

    def has(self, name: str) -> bool:
        return self._position(name) is not None

    def _column(self, name: str) -> tuple[int, Any]:
        position = self._position(name)
        if position is None:
            remedy = f'Rename it, or map it in data.toml under [tables.NAME]: columns = {{ {name} = "its heading" }}.'
            raise self.fault("columns", None, f"There is no column `{name}`, only {self.listing}.", remedy)
        return position, self.columns[position]

    @property
    def listing(self) -> str:
        return ", ".join(f"`{heading[:40]}`" for heading in self.headings[:12]) + ", ..." * (len(self.headings) > 12)

    def _distinct(self, name: str) -> Texts:
        position, column = self._column(name)
        if position not in self._texts:
            try:
                plain = column.cast(pa.string()) if pa.types.is_null(column.type) else column
                encoded = plain if pa.types.is_dictionary(plain.type) else pc.dictionary_encode(plain)
                if isinstance(encoded, pa.ChunkedArray):
                    encoded = encoded.unify_dictionaries().combine_chunks()
                distinct = [(text or "").strip() for text in encoded.dictionary.cast(pa.string()).to_pylist()]
            except pa.ArrowException:
                raise self.fault(
                    "columns", None, f"The column `{name}` holds {column.type}.", "Store plain values."
                ) from None
            self._texts[position] = Texts(
                distinct + [""] * bool(encoded.null_count), to_numpy(encoded.indices, np.int32, len(distinct))
            )
            self.columns[position] = encoded
        return self._texts[position]

    def texts(self, name: str) -> Texts:
        """Kept as written, so NA, TRUE and 0700 stay tickers."""
        distinct, codes = self._distinct(name)
        return Texts([self.format.tickers.get(text, text) for text in distinct], codes)

    @contextmanager
    def _locating(self, name: str) -> Iterator[Texts]:
        texts = self._distinct(name)
        try:
            yield texts
        except cells.BadCell as bad:
            position = int(np.argmax(texts.codes == bad.position))
            raise self.fault(bad.code, position, f"{bad.message} in the column `{name}`.", bad.remedy) from None

    def flags(self, name: str) -> Array:
        with self._locating(name) as texts:
            for position, text in enumerate(texts.distinct):
                if text.lower() not in _FLAGS:
                    raise cells.BadCell(
                        position, "not-a-flag", f"`{text}` is neither true nor false", "Write true or false."
                    )
            return texts.mapped([_FLAGS[text.lower()] for text in texts.distinct])

    def numbers(self, name: str, percent: bool = False) -> Array:
        """With `percent`, the result is a fraction: 5.33 and 5.33% both give 0.0533."""
        unit = {plain_name(column): unit for column, unit in self.format.units.items()}.get(plain_name(name))
        times, over = _SCALES[unit or ("percent" if percent else "fraction")]
        values = self._plain_numbers(self._column(name)[1])
        if values is not None:
            return values if times == over else values * times / over
        with self._locating(name) as texts:
            read = cells.read_numbers(texts.distinct, self.format.decimal, self.likely_decimal)
            signed = next((at for at, (_, sign) in enumerate(read) if sign), None)
            if signed is not None and not percent and unit is None:
                said = f"`{texts.distinct[signed]}` is a percentage, which has no place"
                raise cells.BadCell(
                    signed, "not-a-number", said, "Check the column, or declare the input `in percent`."
                )
            return texts.mapped([value / 100 if sign else value * times / over for value, sign in read])

    def _plain_numbers(self, column: Any) -> Array | None:
        """The common case, at the speed of Arrow's own parser."""
        numeric = pa.types.is_integer(column.type) or pa.types.is_floating(column.type)
        textual = pa.types.is_string(column.type) or pa.types.is_large_string(column.type)
        if not numeric and not (textual and (self.format.decimal or self.likely_decimal) == "."):
            return None
        try:
            # A 32-bit float stands for its shortest decimal, as it would in a CSV file.
            values = to_numpy(column.cast(pa.string()) if column.type == pa.float32() else column, np.float64, np.nan)
        except pa.ArrowException:
            return None
        return None if np.isinf(values).any() else values

    def days(self, name: str) -> Array:
        """Kept, as every input of the sheet has the same."""
        position, column = self._column(name)
        if position not in self._days:
            self._days[position] = self._read_days(name, column)
        return self._days[position]

    def _read_days(self, name: str, column: Any) -> Array:
        if pa.types.is_date32(column.type):
            return to_numpy(column.cast(pa.int32()), np.float64, np.nan)
        if pa.types.is_timestamp(column.type) or pa.types.is_date64(column.type):
            written = pc.local_timestamp(column) if getattr(column.type, "tz", None) else column
            return microseconds(written) / 1e6 // SECONDS_A_DAY
        with self._locating(name) as texts:
            plain = _iso_days(texts) if not self.format.date_format else None
            if plain is not None:
                return plain
            return texts.mapped([moment[0] for moment in cells.read_dates(texts.distinct, self.format.date_format)])

    def times(self, name: str, clock: str) -> Times:
        """A time with an offset is converted to the clock; one without is taken to be on it."""
        column = self._column(name)[1]
        if pa.types.is_timestamp(column.type):
            return from_timestamps(column, clock)
        with self._locating(name) as texts:
            return parse_times(texts.distinct, self.format.date_format, clock).take(texts.codes)

    def with_constants(self) -> Sheet:
        for name, value in self.format.constants.items():
            self.headings.append(name)
            self.columns.append(pa.repeat(value, len(self.rows)))
        return self

    def melted(self, date: str, key: str, value: str, read: Callable[[Sheet, str], Array]) -> Sheet:
        """A wide sheet, with one column a member, as rows of date, key and value."""
        fixed = {self._position(name) for name in (date, *self.format.constants)}
        members = [at for at, heading in enumerate(self.headings) if at not in fixed and heading.strip()]
        names = [self.headings[at].strip() for at in members]
        own = [
            replace(self, headings=[name], columns=[self.columns[at]]) for at, name in zip(members, names, strict=True)
        ]
        unit = {plain_name(column): unit for column, unit in self.format.units.items()}.get(plain_name(value))
        for sheet, name in zip(own, names, strict=True):
            sheet.format = replace(self.format, columns={}, units={name: unit} if unit else {})
        values = np.concatenate([np.empty(0), *(read(sheet, name) for sheet, name in zip(own, names, strict=True))])
        codes = np.repeat(np.arange(len(names), dtype=np.int32), len(self.rows))
        days = pa.array(np.tile(self.days(date), len(names)), from_pandas=True).cast(pa.int32()).cast(pa.date32())
        columns = [days, pa.DictionaryArray.from_arrays(codes, pa.array(names, pa.string())), pa.array(values)]
        format = Format(tickers=self.format.tickers, constants=self.format.constants, units={value: "fraction"})
        return Sheet(
            self.path, [date, key, value], columns, np.tile(np.asarray(self.rows), len(names)), format
        ).with_constants()


def _iso_days(texts: Texts) -> Array | None:
    """The common case, at the speed of NumPy's own parser."""
    try:
        plain = all(map(_ISO_DAY.fullmatch, texts.distinct))
        return texts.mapped(np.array(texts.distinct, "datetime64[D]").astype(float).tolist()) if plain else None
    except ValueError:
        return None
