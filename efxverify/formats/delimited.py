"""From CSV, TSV and their kin to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from efxverify.errors import InputError
from efxverify.formats.grid import Grid, filled_rows
from efxverify.formats.headings import LABEL, keyword
from efxverify.formats.limits import MAX_CELLS

_SEPARATORS = "\t;,|"  # In order of preference: commas are the likeliest to be part of the data.
_DECLARATION = re.compile(r'\s*"?sep=([^\r\n"])"?(?=[\r\n])', re.IGNORECASE)
_MARKDOWN_RULE = re.compile(r"^[ |:]*---[ |:-]*(?=[\r\n])", re.MULTILINE)
_SAMPLE_ROWS = 60
_SAMPLE_CHARACTERS = 2**20


def grid_from_text(text: str, place: str) -> Grid:
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator_of(text[:_SAMPLE_CHARACTERS])
    if separator == "|":
        text = _MARKDOWN_RULE.sub("", text)
    if separator == " ":
        text = "\n".join(" ".join(line.split()) for line in text.splitlines())
    if max(map(text.count, (separator, "\n", "\r"))) > MAX_CELLS:
        raise InputError(f"{place}: it has more than {MAX_CELLS:,} cells. Give a smaller table.")
    try:
        records = _strict_records(text, separator, place)
    except InputError:
        padded_quote = rf'" +(?={re.escape(separator)}|[\r\n]|\Z)'
        records = _strict_records(re.sub(padded_quote, '"', text), separator, place)
    return Grid(place, filled_rows(records), separator)


def _records(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _strict_records(text: str, separator: str, place: str) -> list[list[str]]:
    records: list[list[str]] = []
    try:
        records.extend(_records(text, separator, strict=True))
    except csv.Error as error:
        fault = "a cell is too long" if "field limit" in str(error) else "a quotation mark is out of place"
        raise InputError(
            f"{place}, row {len(records) + 1}: {fault}. Close each quotation at the end of its cell, "
            "and double any quotation mark within it."
        ) from None
    return records


def _separator_of(sample: str) -> str:
    fits = {separator: _fit(sample, separator) for separator in _SEPARATORS}
    best = max(fits, key=fits.__getitem__)
    lines = [line.split() for line in sample.splitlines()[:_SAMPLE_ROWS] if line.strip()]
    spaced = sum(len(words) > 1 and words[-1][0].isdigit() for words in lines)
    first_labelled, regular_rows = fits[best]
    if first_labelled == -_SAMPLE_ROWS and spaced > regular_rows:
        return " "
    return best if regular_rows else ","


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """Higher if a known heading shows up sooner, and then if more rows split alike."""
    try:
        records = islice(_records(sample, separator, strict=False), _SAMPLE_ROWS)
        rows = {number: row for number, row in enumerate(records) if len(row) > 1}
    except csv.Error:
        rows = {}
    labelled = (number for number, row in rows.items() if any(keyword(cell) in LABEL for cell in (*row[:3], row[-1])))
    return -next(labelled, _SAMPLE_ROWS), max(Counter(map(len, rows.values())).values(), default=0)
