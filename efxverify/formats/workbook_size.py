"""How much room a workbook will take once calamine has read it, judged beforehand.

Calamine lays a sheet out as a full rectangle, however far apart its cells are, and copies a text into every cell
that refers to it or repeats it.
"""

import re
import zipfile
from itertools import chain
from xml.parsers import expat

from efxverify.errors import InputError
from efxverify.model import limits

_ALWAYS_UNPACKED = 2**24
_BYTES_OF_A_CELL = 16  # In a repeated row.
_MEMORY_OF_A_CELL = 96
_XLSX_ROW = re.compile(rb"""<(?:\w+:)?row\b(?:[^<>]*?\sr\s*=\s*["'](\d{1,18}))?""")
_XLSX_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\b(?:[^<>]*?\sr\s*=\s*["']([A-Za-z]*)(\d{0,18}))?[^<>]*+(?<!/)>""")
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\b")
_XLSX_TEXT = re.compile(rb"<(?:\w+:)?si\b")
_XLSX_USE_OF_TEXT = re.compile(rb"""t=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,18})<""")


def unpacked(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    with archive.open(part) as file:
        return file.read(part.file_size)  # No more than it declares.


class WorkbookSize:
    """Adds up all the sheets, and refuses the workbook as soon as they pass a limit."""

    def __init__(self, archive: zipfile.ZipFile, packed: int, place: str) -> None:
        self.place = place
        self.most_bytes = min(limits.MAX_UNPACKED_BYTES, max(_ALWAYS_UNPACKED, limits.MAX_PACKING_RATIO * packed))
        self.bytes = self.cells = self.cells_in_gaps = 0
        self.add_bytes(sum(part.file_size for part in archive.infolist()))
        shared = [part for part in archive.infolist() if part.filename.lower().endswith("sharedstrings.xml")]
        self.text_sizes = [len(text) for part in shared for text in _XLSX_TEXT.split(unpacked(archive, part))[1:]]

    def add_bytes(self, count: int) -> None:
        self.bytes += count
        if self.bytes > self.most_bytes:
            raise InputError(
                f"{self.place}: it unpacks to more than {self.most_bytes // 2**20:,} MiB, which is the limit for a "
                "workbook of its size. Save the table alone, as CSV."
            )

    def require_room(self, height: int, width: int) -> None:
        if self.cells + height * width > limits.MAX_CELLS:
            raise self._too_far(height, width, f"{limits.MAX_CELLS:,} cells")

    def add_sheet(self, height: int, width: int, filled_rows: int, filled_columns: int) -> None:
        self.require_room(height, width)
        self.cells += height * width
        self.cells_in_gaps += height * width - filled_rows * filled_columns
        if self.cells_in_gaps > limits.MAX_CELLS_IN_GAPS:
            raise self._too_far(height, width, f"{limits.MAX_CELLS_IN_GAPS:,} cells in empty rows and columns")

    def require_memory(self) -> None:
        """Raise MemoryError now, since calamine would abort the process. The pages are never touched."""
        bytes(self.bytes + self.cells * _MEMORY_OF_A_CELL)

    def _too_far(self, height: int, width: int, limit: str) -> InputError:
        return InputError(
            f"{self.place}: a sheet reaches row {height:,} and column {width:,}, which makes more than {limit}. "
            "Delete the stray cells outside the table, and any sheets that you do not need."
        )

    def add_xlsx_sheet(self, part: bytes) -> None:
        row = height = width = filled_rows = 0
        letters: set[bytes] = set()
        tag, start = None, 0
        for following in chain(_XLSX_ROW.finditer(part), [None]):
            end = following.start() if following else len(part)
            row = int(tag[1]) if tag and tag[1] else row + bool(tag)
            if addresses := _XLSX_FILLED_CELL.findall(part, start, end):
                columns, rows = map(set, zip(*addresses, strict=True))
                reach = max(map(_column_number, columns - letters), default=0)
                if b"" in columns:  # A cell with no address stands beside the one before it.
                    reach = max(map(_column_number, columns)) + len(_XLSX_CELL.findall(part, start, end))
                letters |= columns
                filled_rows += len(rows)
                height, width = max(height, *(int(number or row) for number in rows)), max(width, reach)
                self.require_room(height, width)
            tag, start = following, end
        self.add_sheet(height, width, min(filled_rows, height), width if b"" in letters else len(letters))
        used = (int(match[1]) for match in _XLSX_USE_OF_TEXT.finditer(part))
        self.add_bytes(sum(self.text_sizes[text] for text in used if text < len(self.text_sizes)))

    def add_ods_sheets(self, part: bytes) -> None:
        sheets = _OdsSheets(self)
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = sheets.enter, sheets.read
        parser.Parse(part, True)
        sheets.close_sheet()


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()[:9])))


class _OdsSheets:
    """Follows the counts by which a few bytes can repeat a row, a cell or a space."""

    def __init__(self, size: WorkbookSize) -> None:
        self.size = size
        self.row = self.column = self.height = self.width = self.filled_rows = 0
        self.row_repeats = self.copies = 1
        self.filled_columns = bytearray()

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        def count(name: str) -> int:
            return abs(int(attributes.get(name, 1)))

        if tag.startswith("table:"):
            self.copies = 1  # Of the text that follows.
        if tag == "table:table":
            self.close_sheet()
        elif tag == "table:table-row":
            self.row_repeats, self.column = count("table:number-rows-repeated"), 0
            self.row += self.row_repeats
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            repeats = count("table:number-columns-repeated")
            self.column += repeats
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                self.fill(repeats)
                self.copies = max(1, self.row_repeats * repeats)
                self.read(attributes.get("office:string-value", "") + attributes.get("table:formula", ""))
        elif tag == "text:s":
            self.size.add_bytes(count("text:c") * self.copies)

    def read(self, text: str) -> None:
        if self.copies > 1 and not text.isspace():
            self.size.add_bytes(len(text) * (self.copies - 1))

    def fill(self, repeats: int) -> None:
        if self.height < self.row:
            self.height, self.filled_rows = self.row, self.filled_rows + self.row_repeats
        self.width = max(self.width, self.column)
        self.size.require_room(max(1, self.height), self.width)
        self.size.add_bytes(max(0, self.row_repeats - 1) * repeats * _BYTES_OF_A_CELL)
        self.filled_columns += bytes(self.width - len(self.filled_columns))
        self.filled_columns[self.column - repeats : self.column] = b"\1" * repeats

    def close_sheet(self) -> None:
        self.size.add_sheet(self.height, self.width, self.filled_rows, self.filled_columns.count(1))
        self.row = self.height = self.width = self.filled_rows = 0
        self.filled_columns.clear()
