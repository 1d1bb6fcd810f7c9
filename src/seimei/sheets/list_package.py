"""The parts of a workbook of lists, other than its sheets.

They are written out here because openpyxl takes longer to load than a batch's summary takes to write.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from seimei.long_columns import encoded
from seimei.sheets import zipping
from seimei.sheets.looks import BODY_SIZE, CHART_SIZE_CM, COLOURS, FONT, HEADING_FILL, JAPANESE
from seimei.xml_spelling import cell_text

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_DRAWING = f"{_SCHEMAS}/drawingml/2006"
_TYPES = "application/vnd.openxmlformats-officedocument"
NAMESPACES = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{_RELATIONS}"'
TITLE, HEADING, WORDS, UNWRAPPED, FIRST_NUMBER = 1, 2, 3, 4, 5
"""The numbers of the styles. A number with two decimals has `FIRST_NUMBER + 2`."""
MOST_DECIMALS = 15
_FIRST_OWN_FORMAT, _EMU_A_CM, _MANY_DOTS = 164, 360_000, 100
_SMALL_PRINT = '<txPr><a:bodyPr/><a:p><a:pPr><a:defRPr sz="900" b="0"/></a:pPr></a:p></txPr>'


class SheetPart(NamedTuple):
    name: str
    xml: bytes
    defined_names: Mapping[str, str]
    """Those of this sheet alone, each with its range."""
    chart: str = ""
    """The XML of the chart at cell A2, if it has one."""


def package(title: str, sheets: Sequence[SheetPart], strings: Iterable[str]) -> bytes:
    items = (f'<si><t xml:space="preserve">{cell_text(text)}</t></si>' for text in strings)
    shared = encoded(chain([f"<sst {NAMESPACES}>"], items, ["</sst>"]))
    # Each part has its content type, and its XML.
    parts: dict[str, tuple[str, str | bytes]] = {
        "xl/workbook.xml": ("spreadsheetml.sheet.main", _workbook(sheets)),
        "xl/styles.xml": ("spreadsheetml.styles", _styles()),
        "xl/theme/theme1.xml": ("theme", _theme()),
        "xl/sharedStrings.xml": ("spreadsheetml.sharedStrings", shared),
    }
    links = {"_rels/.rels": _links([("officeDocument", "xl/workbook.xml")], has_properties=True)}
    for number, sheet in enumerate(sheets, 1):
        parts[f"xl/worksheets/sheet{number}.xml"] = "spreadsheetml.worksheet", sheet.xml
        if sheet.chart:
            drawing, chart = f"xl/drawings/drawing{number}.xml", f"xl/charts/chart{number}.xml"
            parts |= {drawing: ("drawing", _anchor()), chart: ("drawingml.chart", sheet.chart)}
            links[f"xl/worksheets/_rels/sheet{number}.xml.rels"] = _links([("drawing", drawing)])
            links[f"xl/drawings/_rels/drawing{number}.xml.rels"] = _links([("chart", chart)])
    own = [("worksheet", f"xl/worksheets/sheet{number}.xml") for number in range(1, len(sheets) + 1)]
    own += [
        ("theme", "xl/theme/theme1.xml"),
        ("styles", "xl/styles.xml"),
        ("sharedStrings", "xl/sharedStrings.xml"),
    ]
    files = {
        "[Content_Types].xml": _content_types({name: kind for name, (kind, _) in parts.items()}),
        "docProps/core.xml": _properties(title),
        "xl/_rels/workbook.xml.rels": _links(own),
        **links,
        **{name: xml for name, (_, xml) in parts.items()},
    }
    contents = ((name, xml.encode() if isinstance(xml, str) else xml) for name, xml in files.items())
    return zipping.zipped(contents, zipping.FASTEST)


def _content_types(kinds: Mapping[str, str]) -> str:
    listed = (f'<Override PartName="/{name}" ContentType="{_TYPES}.{kinds[name]}+xml"/>' for name in kinds)
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/><Override PartName="/docProps/core.xml" '
        f'ContentType="application/vnd.openxmlformats-package.core-properties+xml"/>{"".join(listed)}</Types>'
    )


def _links(targets: Sequence[tuple[str, str]], has_properties: bool = False) -> str:
    """`targets` holds the kind and the name of each part."""
    typed = [(f"{_RELATIONS}/{kind}", name) for kind, name in targets]
    if has_properties:
        typed.append((f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties", "docProps/core.xml"))
    # The package's own links are relative to its root, as some readers insist.
    root = "" if has_properties else "/"
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{kind}" Target="{root}{name}"/>'
        for number, (kind, name) in enumerate(typed, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'


def _properties(title: str) -> str:
    return (
        f'<coreProperties xmlns="{_SCHEMAS}/package/2006/metadata/core-properties" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/">'
        f"<dc:creator>seimei</dc:creator><dc:title>{cell_text(title)}</dc:title></coreProperties>"
    )


def _workbook(sheets: Sequence[SheetPart]) -> str:
    listed = "".join(
        f'<sheet name="{sheet.name}" sheetId="{n}" r:id="rId{n}"/>' for n, sheet in enumerate(sheets, 1)
    )
    names = "".join(
        f'<definedName name="{name}" localSheetId="{number}" hidden="{int("._" in name)}">'
        f"'{sheet.name}'!{cells}</definedName>"
        for number, sheet in enumerate(sheets)
        for name, cells in sheet.defined_names.items()
    )
    return (
        f"<workbook {NAMESPACES}><bookViews><workbookView/></bookViews>"
        f"<sheets>{listed}</sheets><definedNames>{names}</definedNames></workbook>"
    )


def _styles() -> str:
    def font(size: int, weight: str = "", colour: str = "000000") -> str:
        named = f'<name val="{FONT}"/><charset val="{JAPANESE}"/>'
        return f'<font>{weight}<sz val="{size}"/><color rgb="FF{colour}"/>{named}</font>'

    def style(alignment: str, number_format: int = 0, font: int = 0, fill: int = 0, border: int = 0) -> str:
        return (
            f'<xf numFmtId="{number_format}" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0" '
            f'applyAlignment="1"><alignment {alignment} vertical="center"/></xf>'
        )

    patterns = {_FIRST_OWN_FORMAT + n: f"#,##{0:.{n}f}_ " for n in range(MOST_DECIMALS + 1)}
    formats = "".join(f'<numFmt numFmtId="{n}" formatCode="{code}"/>' for n, code in patterns.items())
    plain = '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
    styles = [
        plain,
        style('horizontal="left"', font=1),
        style('horizontal="center" wrapText="1"', fill=2, border=1),
        style('horizontal="left" wrapText="1" indent="1"'),
        style('horizontal="left"', font=2),
        *(style('horizontal="right"', number_format) for number_format in patterns),
    ]
    return (
        f"<styleSheet {NAMESPACES}><numFmts>{formats}</numFmts>"
        f"<fonts>{font(BODY_SIZE)}{font(12, '<b/>')}{font(9, colour='808080')}</fonts>"
        '<fills><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill>'
        f'<fill><patternFill patternType="solid"><fgColor rgb="FF{HEADING_FILL}"/></patternFill></fill>'
        "</fills><borders><border><left/><right/><top/><bottom/></border>"
        '<border><left/><right/><top style="medium"><color rgb="FF000000"/></top>'
        '<bottom style="thin"><color rgb="FF808080"/></bottom></border></borders>'
        f"<cellStyleXfs>{plain}</cellStyleXfs><cellXfs>{''.join(styles)}</cellXfs>"
        '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )


def _theme() -> str:
    """The least that a theme must have. It gives its colours to any chart that the user adds."""
    roles = ("dk1", "lt1", "dk2", "lt2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")
    colours = zip(roles, ("000000", "FFFFFF", "404040", HEADING_FILL, *COLOURS), strict=True)
    scheme = "".join(f'<a:{role}><a:srgbClr val="{colour}"/></a:{role}>' for role, colour in colours)
    fonts = f'<a:latin typeface="{FONT}"/><a:ea typeface="{FONT}"/><a:cs typeface=""/>'
    fill = '<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>'
    styles = {
        "fillStyleLst": fill,
        "lnStyleLst": f'<a:ln w="9525">{fill}</a:ln>',
        "effectStyleLst": "<a:effectStyle><a:effectLst/></a:effectStyle>",
        "bgFillStyleLst": fill,
    }
    three_of_each = "".join(f"<a:{name}>{style * 3}</a:{name}>" for name, style in styles.items())
    return (
        f'<a:theme xmlns:a="{_DRAWING}/main" name="seimei"><a:themeElements>'
        f'<a:clrScheme name="seimei">{scheme}</a:clrScheme><a:fontScheme name="seimei">'
        f"<a:majorFont>{fonts}</a:majorFont><a:minorFont>{fonts}</a:minorFont></a:fontScheme>"
        f'<a:fmtScheme name="seimei">{three_of_each}</a:fmtScheme></a:themeElements></a:theme>'
    )


def _anchor() -> str:
    width, height = (round(side * _EMU_A_CM) for side in CHART_SIZE_CM)
    return (
        f'<wsDr xmlns="{_DRAWING}/spreadsheetDrawing" xmlns:a="{_DRAWING}/main" xmlns:c="{_DRAWING}/chart" '
        f'xmlns:r="{_RELATIONS}"><oneCellAnchor>'
        "<from><col>0</col><colOff>0</colOff><row>1</row><rowOff>0</rowOff></from>"
        f'<ext cx="{width}" cy="{height}"/><graphicFrame><nvGraphicFramePr><cNvPr id="1" name="Chart 1"/>'
        "<cNvGraphicFramePr/></nvGraphicFramePr><xfrm/>"
        f'<a:graphic><a:graphicData uri="{_DRAWING}/chart"><c:chart r:id="rId1"/></a:graphicData></a:graphic>'
        "</graphicFrame><clientData/></oneCellAnchor></wsDr>"
    )


def chart_part(sheet: str, letters: Sequence[str], head: int, count: int, as_dots: bool) -> str:
    """A line chart of the later columns against the first. `head` is the row of their headings."""

    def cells(letter: str) -> str:
        return f"<numRef><f>'{sheet}'!${letter}${head + 1}:${letter}${head + count}</f></numRef>"

    def series(number: int, letter: str) -> str:
        fill = _solid(COLOURS[number % len(COLOURS)])
        look = f'<spPr><a:ln w="19050">{fill}</a:ln></spPr><marker><symbol val="none"/></marker>'
        if as_dots:
            look = (
                '<spPr><a:ln><a:noFill/></a:ln></spPr><marker><symbol val="circle"/>'
                f'<size val="{2 if count > _MANY_DOTS else 5}"/>'
                f"<spPr>{fill}<a:ln>{fill}</a:ln></spPr></marker>"
            )
        return (
            f'<ser><idx val="{number}"/><order val="{number}"/>'
            f"<tx><strRef><f>'{sheet}'!${letter}${head}</f></strRef></tx>{look}"
            f'<cat>{cells(letters[0])}</cat><val>{cells(letter)}</val><smooth val="0"/></ser>'
        )

    def axis(own: int, other: int, side: str, gridlines: str = "") -> str:
        return (
            f'<axId val="{own}"/><scaling><orientation val="minMax"/></scaling><delete val="0"/>'
            f'<axPos val="{side}"/>{gridlines}<majorTickMark val="out"/><minorTickMark val="none"/>'
            f'<tickLblPos val="low"/>{_SMALL_PRINT}<crossAx val="{other}"/>'
        )

    lines = "".join(series(number, letter) for number, letter in enumerate(letters[1:]))
    gridlines = f"<majorGridlines><spPr><a:ln>{_solid('DDDDDD')}</a:ln></spPr></majorGridlines>"
    legend = f'<legend><legendPos val="b"/><overlay val="0"/>{_SMALL_PRINT}</legend>'
    return (
        f'<chartSpace xmlns="{_DRAWING}/chart" xmlns:a="{_DRAWING}/main"><roundedCorners val="0"/><chart>'
        f'<plotArea><lineChart><grouping val="standard"/><varyColors val="0"/>{lines}'
        '<marker val="1"/><axId val="10"/><axId val="100"/></lineChart>'
        f"<catAx>{axis(10, 100, 'b')}</catAx><valAx>{axis(100, 10, 'l', gridlines)}</valAx></plotArea>"
        f'{legend if len(letters) > 2 else ""}<plotVisOnly val="1"/><dispBlanksAs val="gap"/>'
        "</chart></chartSpace>"
    )


def _solid(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>'
