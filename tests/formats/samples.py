"""One small instance, and writers for the two kinds of workbook."""

import io
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter

from efxverify import make_instance

ROWS = [["agent", "piano", "desk", "lamp"], ["Ann", 5, 2, 1], ["Bo", 4, 3, 3]]
CSV = "agent,piano,desk,lamp\nAnn,5,2,1\nBo,4,3,3\n"
ESTATE = make_instance({"Ann": [5, 2, 1], "Bo": [4, 3, 3]}, goods=["piano", "desk", "lamp"])


def values(instance):
    return [list(valuation.values) for valuation in instance.valuations]


def notes(instance):
    return "\n".join(instance.notes)


def xlsx(finish=None, **sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if finish:
            finish(sheet)
    return buffer.getvalue()


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def ods(rows, after=""):
    """A cell given as bytes is raw XML. Rows are padded to the edge of the sheet, as LibreOffice does."""

    def cell(value):
        if isinstance(value, bytes):
            return value.decode()
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{escape(str(value))}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}{padding}</table:table-row>" for row in rows)
    rest = f'<table:table-row table:number-rows-repeated="1048000">{padding}</table:table-row>'
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
        for prefix in ("office", "table", "text", "calcext")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Values">{body}{after}{rest}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})
