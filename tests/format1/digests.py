"""What a format 1 Record compiles to, as lines of text and as digests of those lines.

Only this module of the folder touches seimei's internals. When they move, change how it reads them, but
never the lines that it makes: the recorded digests are of those lines.
"""

import hashlib
import json
import re

from openpyxl.utils import get_column_letter

from seimei.sheets.charts import native_chart
from seimei.sheets.saved_record import read_record
from seimei.templates.layout import format1_layout_of
from tests.fixtures import V1_DIGESTS

UNPUBLISHED_SHEETS = re.compile(r"Input|Previous|Working\d+|Checks|Notes|Record")
UNPUBLISHED_QUANTITIES = ("rolled_", "check_", "result_verdict")
LONG_DECIMAL = re.compile(r"\d+\.\d{12,}")


def recorded_cases(template):
    """By name, each case's Record `rows` and the digests of its `variants`."""
    return json.loads((V1_DIGESTS / f"{template}.json").read_text("utf-8"))


def rows_of_variant(rows, variant):
    """The Record's rows for a variant such as `formulas-printed-ja`."""
    chosen = dict(zip(("flavour", "rounding", "lang"), variant.split("-"), strict=True))
    return [(item, name, chosen.get(item, value)) for item, name, value in rows]


def digests_of(rows):
    return {part: digest(lines) for part, lines in lines_of(rows).items()}


def digest(lines):
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:8]


def lines_of(rows):
    """The lines of each sheet, in the sheets' order, and then of `(names)`, `(charts)` and `(units)`."""
    return lines_of_layout(format1_layout_of(read_record(rows).recipe))


def lines_of_layout(layout):
    return {
        **{name: list(cell_lines(sheet)) for name, sheet in layout.sheets.items()},
        "(names)": [f"{name}\t{area.absolute()}" for name, area in sorted(layout.names.items())],
        "(charts)": list(chart_lines(layout)),
        "(units)": list(unit_lines(layout)),
    }


def cell_lines(sheet):
    for place, cell in sorted(sheet.cells.items()):
        array = cell.call.area.address() if cell.call else ""
        content = content_text(cell.content)
        yield f"{address(place)}\t{cell.role}\t{content}\t{cell.style.number_format}\t{array}"


def content_text(content):
    """Long numbers are cut to ten digits, since their last digits may differ between platforms."""
    if content is None:
        return ""
    if isinstance(content, str):
        return repr(LONG_DECIMAL.sub(lambda number: f"{float(number[0]):.10g}", content))
    return f"{content:.10g}"


def chart_lines(layout):
    """Each chart's kind, axis titles and series. Its own title is a cell of the sheet."""
    for name, sheet in layout.sheets.items():
        for row, drawing in sorted(sheet.drawings.items()):
            chart = native_chart(drawing, layout)
            yield f"{name}!A{row}\t{chart.tagname}\t{axis_title(chart.x_axis)}\t{axis_title(chart.y_axis)}"
            for number, series in enumerate(chart.series, 1):
                x = series.xVal.numRef if series.xVal else series.cat.strRef
                y = (series.yVal or series.val).numRef
                yield f"{name}!A{row} series {number}\t{series.tx.v}\t{x.f}\t{y.f}"


def axis_title(axis):
    return axis.title.tx.rich.p[0].r[0].t if axis.title else ""


def unit_lines(layout):
    """The unit and full label of each figure that `publish` releases, by its cell."""
    for name, sheet in layout.sheets.items():
        if UNPUBLISHED_SHEETS.fullmatch(name):
            continue
        for place, cell in sorted(sheet.cells.items()):
            quantity = cell.quantity
            if quantity and not quantity.full_name.startswith(UNPUBLISHED_QUANTITIES):
                unit, label = quantity.unit_at(cell.index), quantity.full_label or quantity.label
                yield f"{name}!{address(place)}\t{both_languages(unit)}\t{both_languages(label)}"


def both_languages(text):
    return f"{text.ja} / {text.en}" if text else ""


def address(place):
    row, column = place
    return f"{get_column_letter(column)}{row}"
