"""What must be done to an xlsx or ods archive before calamine may read it.

Calamine lays a sheet out as a full rectangle, however far apart its cells are, and reports an error cell or a
formula that was never calculated as empty, which would count as 0. Programs that cannot calculate may also save 0
as every result, and ask the spreadsheet to calculate on loading.
"""

import io
import re
import zipfile
from xml.parsers import expat

from efxverify.errors import InputError
from efxverify.formats.limits import MAX_CELLS, MAX_PACKING_RATIO, MAX_UNPACKED_BYTES

UNCALCULATED = "#NOT CALCULATED!"
_UNCALCULATED = UNCALCULATED.encode()
_XLSX_STALE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_XLSX_ZERO_RESULT = re.compile(rb"(</(?:\w+:)?f>|<(?:\w+:)?f\b[^<>]*/>)<((?:\w+:)?)v>0</\2v>")
_XLSX_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Za-z]*)(\d*)["'][^<>]*(?<!/)>""")
_XLSX_ROW = re.compile(rb"""<(?:\w+:)?row\s(?:[^<>]*?\s)?r\s*=\s*["'](\d+)["'][^<>]*(?<!/)>\s*<(?:\w+:)?c>""")
_XLSX_ERROR = re.compile(rb"""( t=["'])e(["'][^<>]*>)""")
_XLSX_BARE_FORMULA = re.compile(
    rb"<((?:\w+:)?)c( r=\"\w+\")?(?![^<>]*t=\"str\")[^<>]*><\1f\b[^<>]*(?:/>|>[^<]*</\1f>)"
    rb"(?:<\1v ?/>|<\1v></\1v>)?</\1c>"
)
_ODS_ERROR = re.compile(rb'<table:table-cell\s[^<>]*calcext:value-type="error"[^<>]*>')
_ODS_BARE_FORMULA = re.compile(rb"<table:table-cell\s(?![^<>]*value-type=)[^<>]*table:formula=[^<>]*/>")
_ODS_FORMULA = re.compile(rb"<table:table-cell\s[^<>]*table:formula=[^<>]*>")
_XLSX_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_ODS_VALUE = re.compile(rb'\s(?:office|calcext):[\w-]*value[\w-]*="[^"]*"')


def safe_archive(data: bytes, place: str, notes: list[str]) -> bytes:
    """The same workbook, within the limits, and with its failed cells turned into text."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > min(MAX_UNPACKED_BYTES, max(2**24, MAX_PACKING_RATIO * len(data))):
            raise InputError(
                f"{place}: it unpacks to {unpacked // 2**20:,} MiB, which is past the limit. "
                "Save the table alone, as CSV."
            )
        if not {"xl/workbook.xml", "content.xml"}.intersection(archive.namelist()):
            raise InputError(f"{place}: it is an archive, but not an xlsx or ods workbook. Save it as one.")
        is_stale = "xl/workbook.xml" in archive.namelist() and _XLSX_STALE.search(archive.read("xl/workbook.xml"))
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as copy:
            for name, part in {part.filename: part for part in archive.infolist()}.items():
                with archive.open(part) as file:
                    content = file.read(part.file_size)
                if is_stale:
                    content = _XLSX_ZERO_RESULT.sub(rb"\1", content)
                elif _has_only_zero_results(content):
                    notes.append(
                        f"{place}: every formula in a sheet has the result 0. If that is wrong, recalculate it."
                    )
                copy.writestr(name, _ods(content, place) if name == "content.xml" else _xlsx(content, place))
    return packed.getvalue()


def _has_only_zero_results(part: bytes) -> bool:
    """LibreOffice keeps such placeholders when it saves the workbook again, but drops the request to calculate."""
    if b"sheetData" in part:
        return 0 < len(_XLSX_FORMULA.findall(part)) == len(_XLSX_ZERO_RESULT.findall(part))
    formulas = _ODS_FORMULA.findall(part)
    return bool(formulas) and all(b'office:value="0"' in tag for tag in formulas)


def _xlsx(part: bytes, place: str) -> bytes:
    if b"sheetData" not in part:
        return part
    columns, rows = set(), set(_XLSX_ROW.findall(part))
    for address in _XLSX_ADDRESS.finditer(part):
        columns.add(address[1])
        rows.add(address[2])
    height = max((int(row or 0) for row in rows), default=0)
    _require_compact(height, max(map(_column_number, columns), default=1), place)
    part = _XLSX_ERROR.sub(rb"\1str\2", part)
    if b"<f" in part or b":f" in part:
        part = _XLSX_BARE_FORMULA.sub(rb'<\1c\2 t="str"><\1v>' + _UNCALCULATED + rb"</\1v></\1c>", part)
    return part


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()[:9])))


def _ods(part: bytes, place: str) -> bytes:
    def as_text(tag: re.Match[bytes]) -> bytes:
        return _ODS_VALUE.sub(b"", tag[0]).replace(b"-cell", b'-cell office:value-type="string"', 1)

    def as_uncalculated(tag: re.Match[bytes]) -> bytes:
        return tag[0][:-2] + b' office:value-type="string" office:string-value="' + _UNCALCULATED + b'"/>'

    part = _ODS_BARE_FORMULA.sub(as_uncalculated, _ODS_ERROR.sub(as_text, part))
    parser = expat.ParserCreate()
    parser.StartElementHandler = _OdsExtent(place).enter
    parser.Parse(part, True)
    return part


class _OdsExtent:
    """Follows the counts by which a few bytes can repeat a cell, a row or a space."""

    def __init__(self, place: str) -> None:
        self.place = place
        self.row = self.column = self.width = self.earlier_sheets = self.cells = self.spaces = 0

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.earlier_sheets += self.cells
            self.row = self.width = self.cells = 0
        elif tag == "table:table-row":
            self.row += abs(int(attributes.get("table:number-rows-repeated", 1)))
            self.column = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                self.width = max(self.width, self.column)
                self.cells = self.row * self.width
                _require_compact(self.row, self.width, self.place, self.earlier_sheets)
        elif tag == "text:s":
            self.spaces += abs(int(attributes.get("text:c", 1)))
            if self.spaces > MAX_CELLS:
                raise ValueError("too many spaces")


def _require_compact(height: int, width: int, place: str, elsewhere: int = 0) -> None:
    if height * width + elsewhere > MAX_CELLS:
        raise InputError(
            f"{place}: a sheet reaches row {height:,} and column {width:,}, which makes more than "
            f"{MAX_CELLS:,} cells. Delete the stray cells outside the table."
        )
