"""Files that are small or well within the limits, and yet could be costly to read."""

import base64
import io
import json
import struct
import zipfile
import zlib
from datetime import datetime, timedelta
from functools import partial

import numpy as np

import firstpassage as fp
from firstpassage import files

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
SHEET = "xl/worksheets/sheet1.xml"
SCENARIO = '{"version": 1, "alpha": 0.5, "boundary": %s}'


def sheet_rows(count, extra="", first=0):
    """The XML of knots (i, 1), each with some more cells."""
    return "".join(
        f'<row r="{i + 1}"><c r="A{i + 1}"><v>{i}</v></c><c r="B{i + 1}"><v>1</v></c>{extra}</row>'
        for i in range(first, first + count)
    )


KNOTS = sheet_rows(3)


def parts(rows=KNOTS, before="", after="", strings="", styles="", sheets="", names=""):
    """The parts of a workbook with one sheet, and with any XML added in these places."""
    kinds = {"worksheet": SHEET, "sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}
    types = "".join(
        f'<Override PartName="/{part}" ContentType="application/vnd.openxmlformats-officedocument.'
        f'spreadsheetml.{kind}+xml"/>'
        for kind, part in (kinds | {"sheet.main": "xl/workbook.xml"}).items()
    )

    def links(targets):
        each = (f'<Relationship Id="{k}" Type="{OFFICE}/{k}" Target="/{t}"/>' for k, t in targets)
        return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(each)}</Relationships>'

    return {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">{types}</Types>',
        "_rels/.rels": links([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": links(kinds.items()),
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{OFFICE}"><sheets><sheet name="knots" '
        f'sheetId="1" r:id="worksheet"/>{sheets}</sheets>{names}</workbook>',
        "xl/sharedStrings.xml": f"<sst {MAIN}>{strings}</sst>",
        "xl/styles.xml": f"<styleSheet {MAIN}><cellXfs><xf/>{styles}</cellXfs></styleSheet>",
        SHEET: f"<worksheet {MAIN}>{before}<sheetData>{rows}</sheetData>{after}</worksheet>",
    }


def zipped(contents, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(**places):
    return zipped(parts(**places))


def understated(megabytes):
    """A workbook whose directory gives its huge sheet as 1,000 bytes."""
    contents = parts()
    del contents[SHEET]
    file = io.BytesIO(zipped(contents))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as book, book.open(SHEET, "w") as sheet:
        for _ in range(megabytes):
            sheet.write(b" " * 10**6)
    data = bytearray(file.getvalue())
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 1000)
    return bytes(data)


def table(count, extra=""):
    return "".join(f"{i},1{extra}\n" for i in range(count))


def dated(hour):
    return f"{datetime(2000, 1, 1) + timedelta(hours=hour):%d/%m/%Y %H:%M},1 mm\n"


def curve(count):
    t = np.linspace(0, 1, count)
    return fp.PiecewiseLinear(t, np.cos(t))


def link(count):
    return files.settings_to_link(fp.Settings(fp.TemperedStable(0.5), curve(count)))


def scenario(times, levels):
    return SCENARIO % json.dumps({"kind": "piecewise", "times": times, "levels": levels})


def packed(data):
    return "packed:" + base64.urlsafe_b64encode(zlib.compress(data)).decode()


def numbered(template, count):
    return "".join(template.format(i) for i in range(count))


TABLE, TEXT, LINK = fp.parse_boundary, files.boundary_from_text, files.settings_from_link
JSON = fp.Settings.from_json

#: The reader, and content that it reads. That grows with n, and is near the limits at 100,000.
READ = {
    "a plain table": (TABLE, table),
    "one row of trailing commas": (TABLE, lambda n: "0,1" + "," * (n // 11) + table(n)[3:]),
    "wide rows": (TABLE, lambda n: "t,b" + ",x" * 20_000 + "\n" + table(n // 500, ",7" * 20_000)),
    "many columns": (TABLE, lambda n: "t,b" + ",x" * 25 + "\n" + table(n, ",77" * 25)),
    "long notes": (TABLE, lambda n: table(n // 500, "," + "1" * 45_000 + "x")),
    "blank lines": (TABLE, lambda n: "\r\n" * (45 * n) + table(3)),
    "comments": (TABLE, lambda n: "#\n" * (45 * n) + table(3)),
    "one giant comment": (TABLE, lambda n: ("#" + "−" * (30 * n) + "\n" + table(3)).encode()),
    "titles and notes": (TABLE, lambda n: "a,b\n" * (n // 2) + table(3) + "end\n" * (n // 2)),
    "dates and units": (TABLE, lambda n: "date,level\n" + "".join(map(dated, range(n)))),
    "along the rows": (TABLE, lambda n: f"t{numbered(',{}', n // 12)}\nb{',1' * (n // 12)}"),
    "many names": (
        TABLE,
        lambda n: "t,b" + numbered(",c{}", n // 14) + "\n" + table(3, numbered(",{}h", n // 14)),
    ),
    "a plain workbook": (TABLE, lambda n: workbook(rows=sheet_rows(n))),
    "many styles": (TABLE, lambda n: workbook(styles='<xf numFmtId="14"/>' * (4 * n))),
    "many shared strings": (TABLE, lambda n: workbook(strings="<si><t>ab</t></si>" * (10 * n))),
    "one long string in every row": (
        TABLE,
        lambda n: workbook(
            rows=sheet_rows(n, '<c t="s"><v>0</v></c>'), strings=f"<si><t>{'1' * n}x</t></si>"
        ),
    ),
    "far-off cells": (
        TABLE,
        lambda n: workbook(
            rows=sheet_rows(n, '<c r="XFD1"><v>5</v></c>') + '<row r="1048576"/>',
            before='<dimension ref="A1:XFD1048576"/>',
        ),
    ),
    "merged cells": (
        TABLE,
        lambda n: workbook(
            after="<mergeCells>" + '<mergeCell ref="C1:XFD1048576"/>' * (10 * n) + "</mergeCells>"
        ),
    ),
    "many defined names": (
        TABLE,
        lambda n: workbook(
            names="<definedNames>"
            + numbered('<definedName name="n{}">1</definedName>', n)
            + "</definedNames>"
        ),
    ),
    "one sheet listed many times": (
        TABLE,
        lambda n: workbook(
            rows=sheet_rows(n // 10),
            sheets=numbered('<sheet name="s{}" sheetId="2" r:id="worksheet"/>', n),
        ),
    ),
    "a long namespace": (
        TABLE,
        lambda n: workbook(before=f'<a xmlns="{"x" * (4 * n)}">{"<b/>" * (10 * n)}</a>'),
    ),
    "spelled knots": (TEXT, lambda n: "piecewise:" + table(n).replace("\n", ",")[:-1]),
    "a packed link": (LINK, link),
    "an escaped link": (LINK, lambda n: "?alpha=.5&boundary=1" + "%20" * (6 * n)),
    "a scenario": (JSON, lambda n: scenario(curve(n).times.tolist(), curve(n).levels.tolist())),
}

#: The reader, content that is past a limit, and words of the refusal.
REFUSED = {
    "too many rows": (TABLE, lambda: "0,1\n" * 2_400_000, "at most 100,000 knots"),
    "one knot too many": (TABLE, lambda: table(100_001), "row 100001: .* at most 100,000 knots"),
    "one giant row": (TABLE, lambda: "0," * 4_900_000, "row 1: .* at most 50,000 characters"),
    "giant numbers": (TABLE, lambda: "0,1\n" + ("9" * 49_000 + ",1\n") * 200, "row 2: '999"),
    "too many rows in a sheet": (
        TABLE,
        lambda: workbook(rows=sheet_rows(1) * 700_000),
        "100,000 knots",
    ),
    "two million styles": (TABLE, lambda: workbook(styles="<xf/>" * 2_000_000), "many cell styles"),
    "millions of strings": (TABLE, lambda: workbook(strings="<si/>" * 11_000_000), "many cells"),
    "a million sheets": (TABLE, lambda: workbook(sheets="<sheet/>" * 10**6), "many sheets"),
    "an understated sheet": (TABLE, lambda: understated(600), "not a readable"),
    "a sheet of 61 MB": (TABLE, lambda: workbook(after=" " * 61_000_000), "at most 60 MB"),
    "thousands of parts": (
        TABLE,
        lambda: zipped(parts() | dict.fromkeys(map(str, range(80_000)), ""), zipfile.ZIP_STORED),
        "thousands of parts",
    ),
    "bzip2": (TABLE, lambda: zipped(parts(), zipfile.ZIP_BZIP2), "another method"),
    "one giant cell": (
        TABLE,
        lambda: workbook(rows=f"<row><c><v>{'1' * 50_000_000}</v></c></row>"),
        "element is longer",
    ),
    "one giant tag": (
        TABLE,
        lambda: workbook(before="<a" + numbered(' a{}=""', 10**6) + "/>"),
        "element is longer",
    ),
    "a million names": (TABLE, lambda: workbook(before=numbered("<a{}/>", 10**6)), "more names"),
    "deep XML": (TABLE, lambda: workbook(before="<a>" * 10**6 + "</a>" * 10**6), "nested deeper"),
    "XML entities": (
        TABLE,
        lambda: zipped(
            parts() | {SHEET: f'<!DOCTYPE a [<!ENTITY b "{"b" * 1000}">]><a>{"&b;" * 1000}</a>'}
        ),
        "document type",
    ),
    "too many spelled knots": (TEXT, lambda: "piecewise:" + "1," * 4_900_000, "100,000 knots"),
    "packed zeros": (TEXT, lambda: packed(bytes(10**8)), "100,000 knots"),
    "a link of 10 MB": (LINK, lambda: "?title=" + "%41" * 3_300_000, "a link has at most"),
    "a million parameters": (LINK, lambda: "?" + "a&" * 10**6, "1,000 parameters"),
    "deep JSON": (JSON, lambda: "[" * 9_000_000, "a few fields"),
    "millions of lists": (JSON, lambda: scenario([[]] * 2_400_000, []), "a few fields"),
    "too many numbers": (JSON, lambda: scenario([0.5] * 1_900_000, []), "100,000 knots"),
    "a giant integer": (JSON, lambda: SCENARIO % ("9" * 9_000_000), "level must be"),
    "a long text among numbers": (
        JSON,
        lambda: scenario(["x" * 2000] + [0] * 99_999, [1]),
        "times must be real numbers",
    ),
    "JSON of 11 MB": (JSON, lambda: SCENARIO % ("1" + " " * 11_000_000), "at most 10 MB"),
}


def wear(layout, units, times, time=lambda j: 10 * j, value=lambda j: j / 4):
    """A table of wear in one of its layouts."""
    if layout == "long":
        cells = [(f"U{i}", time(j), value(j)) for j in range(times) for i in range(units)]
        rows = [("unit", "time", "wear"), *cells]
    else:
        values = [value(j) for j in range(times)]
        rows = [["unit" if layout == "rows" else "time", *map(time, range(times))]]
        rows += [[f"U{i}", *values] for i in range(units)]
    rows = zip(*rows, strict=True) if layout == "columns" else rows
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def hour(j):
    return f"{datetime(2000, 1, 1) + timedelta(hours=j):%d/%m/%Y %H:%M}"


def wear_sheet(count):
    names = "".join(f'<c t="str"><v>{name}</v></c>' for name in ("unit", "time", "wear"))
    row = '<row r="{}"><c><v>{}</v></c><c><v>{}</v></c><c><v>{}</v></c></row>'
    rows = "".join(row.format(i + 2, i // 20, i % 20, i % 20 / 4) for i in range(count))
    return workbook(rows=f"<row>{names}</row>{rows}")


def wear_columns(count):
    places = np.arange(count)
    return {"unit": places // 20, "time": places % 20, "wear": np.sqrt(places)}


PARSE = files.parse_wear

#: As `READ`, with n readings. The limit is 200,000.
WEAR = {
    "wear, long": (PARSE, lambda n: wear("long", n // 20, 20)),
    "wear, a column for each unit": (PARSE, lambda n: wear("columns", n // 20, 20)),
    "wear, a row for each unit": (PARSE, lambda n: wear("rows", n // 20, 20)),
    "wear, two rows of many units": (PARSE, lambda n: wear("columns", n // 2, 2)),
    "wear, two rows of many times": (PARSE, lambda n: wear("rows", 2, n // 2)),
    "wear, one unit with dates": (partial(PARSE, dates="dmy"), lambda n: wear("long", 1, n, hour)),
    "wear, skipping half": (
        partial(PARSE, skip_backwards=True, falling=False),
        lambda n: wear("long", n // 4, 4, value=lambda j: j ^ 1),
    ),
    "wear, a workbook": (PARSE, wear_sheet),
    "wear, columns in memory": (files.read_wear, wear_columns),
}
