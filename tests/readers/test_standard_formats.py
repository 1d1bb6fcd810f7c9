"""SDMX-CSV, e-Stat's JSON, PC-Axis, web pages and Excel 2003 XML, on made-up figures."""

import json
from itertools import product

import pytest

import seimei as api
from seimei import InputError, read
from tests.support.needs import shared

PEOPLE = {("female", "0-14"): 11, ("female", "15+"): 12, ("male", "0-14"): 21, ("male", "15+"): 22}


def by_sex_and_age(frame, name="population", unit=1):
    return (frame.set_index(["sex", "age"])[name] / unit).to_dict()


def refusal(path):
    with pytest.raises(InputError) as caught:
        read(path)
    return str(caught.value)


@pytest.mark.parametrize(
    ("name", "where", "column", "right"),
    [
        ("code-and-label.csv", {"age": "30-34"}, "births", 900),
        ("markup-xls.xls", {"sex": "male", "age": "0-4"}, "value", 4011),
        ("pc-axis.px", {"sex": "female", "age": "0-4"}, "population", 4124),
    ],
)
def test_the_known_cases(name, where, column, right):
    assert read(shared(f"faults/files/{name}"), where=where)[column].dropna().tolist() == [right]


def test_a_german_life_table_gives_its_own_life_expectancy():
    built = api.build(
        "life-table", shared("faults/files/foreign-age.csv"), columns={"qx": "column B", "ex": "column F"}
    )
    assert built.results["e0"] == pytest.approx(78.81, abs=0.005)


def sdmx(style, power="3", action="I"):
    """The labels of sex and age are in a language that is not known, so their codes must serve."""
    ids = ["REF_AREA", "MEASURE", "SEX", "AGE", "TIME_PERIOD", "OBS_VALUE", "OBS_STATUS", "UNIT_MULT"]
    rows = [
        list(
            zip(
                ids,
                ["Reference area", "Measure", "Kön", "Ålder", "Time", "Value", "Status", "Power"],
                strict=True,
            )
        )
    ]
    cells = product([("F", "Kvinnor"), ("M", "Män")], [("Y0T14", "0-14 år"), ("Y_GE15", "15+ år")])
    for (sex, age), count in zip(cells, PEOPLE.values(), strict=True):
        keys = [("01", "North"), ("POP", "Population"), sex, age, ("2027", "")]
        rows.append([*keys, (str(count), ""), ("A", f"Note {count}"), (power, "Units")])
    head, start = ["STRUCTURE", "STRUCTURE_ID", "ACTION"], ["dataflow", "X:POP(1.0)", action]
    if style == "name":
        head, start = [*head[:2], "STRUCTURE_NAME", head[2]], [*start[:2], "People", start[2]]
    spell = {"name": list, "both": lambda pair: [": ".join(filter(None, pair))], "id": lambda pair: pair[:1]}[
        style
    ]
    return [
        [*(start if i else head), *(cell for pair in row for cell in spell(pair))]
        for i, row in enumerate(rows)
    ]


@pytest.mark.parametrize("style", ["id", "both", "name"])
def test_sdmx_with_and_without_labels(text_file, style):
    frame = read(text_file(sdmx(style)))
    assert by_sex_and_age(frame, unit=1000) == PEOPLE
    area = {"area": "01"} if style == "id" else {"area": "North", "area_code": "01"}
    assert frame.drop(columns=["sex", "age", "population"]).iloc[0].to_dict() == {"year": 2027, **area}


@pytest.mark.parametrize("power", range(7))
def test_each_sdmx_multiplier(text_file, power):
    assert by_sex_and_age(read(text_file(sdmx("name", str(power)))), unit=10**power) == PEOPLE


def test_sdmx_messages_name_the_files_own_cell(text_file):
    rows = sdmx("name")
    rows[2][rows[0].index("OBS_VALUE")] = ""
    assert "first at row 3, column O" in " ".join(read(text_file(rows)).attrs["notes"])
    assert "row 2, column S holds a power of ten" in refusal(text_file(sdmx("name", "9")))
    assert "row 2 deletes a figure" in refusal(text_file(sdmx("id", action="D")))


def test_eurostats_sdmx(text_file):
    rows = [
        [
            "DATAFLOW",
            "LAST UPDATE",
            "freq",
            "unit",
            "sex",
            "age",
            "geo",
            "TIME_PERIOD",
            "OBS_VALUE",
            "OBS_FLAG",
        ]
    ]
    for (sex, age), count in zip(product("FM", ["Y_LT15", "Y_GE15"]), PEOPLE.values(), strict=True):
        rows.append(["ESTAT:DEMO(1.0)", "01/02/27 23:00:00", "A", "NR", sex, age, "DE1", 2026, count, "p"])
    frame = read(text_file(rows), columns={"deaths": "OBS_VALUE"}, where={"area": "DE1"})
    assert by_sex_and_age(frame, "deaths") == PEOPLE


def estat(unit="人", total=4):
    def classification(id, name, labels):
        classes = [{"@code": code, "@name": label} for code, label in labels.items()]
        return {"@id": id, "@name": name, "CLASS": classes if len(classes) > 1 else classes[0]}

    classifications = [
        classification("tab", "表章項目", {"020": "人口"}),
        classification("cat01", "男女", {"1": "男", "2": "女"}),
        classification("cat02", "年齢", {"01": "0～14歳", "02": "15歳以上"}),
        classification("area", "全国，都道府県，市区町村", {"01100": "北市"}),
        classification("time", "時間軸（年次）", {"2025000000": "2025年"}),
    ]
    same = {"@tab": "020", "@area": "01100", "@time": "2025000000", "@unit": unit}
    values = [
        same | {"@cat01": sex, "@cat02": age, "$": str(count)}
        for (sex, age), count in zip(product("21", ["01", "02"]), PEOPLE.values(), strict=True)
    ]
    data = {
        "RESULT_INF": {"TOTAL_NUMBER": total},
        "TABLE_INF": {"TITLE": {"@no": "1", "$": "男女，年齢別人口"}},
        "CLASS_INF": {"CLASS_OBJ": classifications},
        "DATA_INF": {"VALUE": values},
    }
    return json.dumps({"GET_STATS_DATA": {"RESULT": {"STATUS": 0}, "STATISTICAL_DATA": data}})


@pytest.mark.parametrize(("unit", "size"), [("人", 1), ("千人", 1000)])
def test_estat_json(text_file, unit, size):
    frame = read(text_file(estat(unit)), where={"area": "01100", "year": "令和7年"})
    assert by_sex_and_age(frame, unit=size) == PEOPLE
    assert list(frame) == ["year", "area", "area_code", "sex", "age", "population"]


def test_estat_marks(text_file):
    frame = read(text_file(estat().replace('"11"', '"-"').replace('"12"', '"***"')), where={"sex": "女"})
    assert frame["population"].fillna(-1).tolist() == [0, -1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (estat(total=100_004), "only 4 of the table's 100,004 figures"),
        (estat()[:-40], "damaged or cut off"),
        (estat().replace('"@cat02": "02"', '"@cat02": "99"'), "damaged or cut off"),
        (estat().replace("CLASS_INF", "OTHER"), "metaGetFlg=Y"),
        ('{"GET_STATS_DATA": {"RESULT": {"STATUS": 100, "ERROR_MSG": "No such ID"}}}', "It says: No such ID"),
        ('{"other": 1}', "no table that can be read"),
    ],
    ids=lambda value: value[-12:],
)
def test_estat_answers_that_are_no_whole_table(text_file, text, message):
    assert message in refusal(text_file(text))


PX = """CHARSET="ANSI";
CODEPAGE="iso-8859-2";
LANGUAGES="de","en";
TITLE="Bestand; nach Geschlecht"
" und Alter";
CONTENTS="Population";
UNITS="1 000 Personen";
STUB="region","Geschlecht";
STUB[en]="other";
HEADING="Zeit","Alter (Gruppe)";
VALUES("region")="07 Győr";
VALUES("Geschlecht")="weiblich","männ"
"lich";
VALUES[en]("Geschlecht")="Males","Females";
VALUES("Zeit")="2027";
VALUES("Alter (Gruppe)")="unter 15 Jahre","15 Jahre und mehr";
TIMEVAL("Zeit")=TLIST(A1),"2027";
CODES("region")="07";
NOTE="DATA=1;";
DATA=
11 12
21 22;
"""


def test_pc_axis(text_file):
    frame = read(text_file(PX, "iso-8859-2"))
    assert by_sex_and_age(frame, unit=1000) == PEOPLE
    assert frame[["year", "area", "area_code"]].iloc[0].tolist() == [2027, "Győr", "07"]


def test_pc_axis_marks_and_omitted_rows(text_file):
    keys = 'KEYS("region")=CODES;KEYS("Geschlecht")=VALUES;DATA=\n"07","männlich","-" "..";'
    frame = read(text_file(PX[: PX.rindex("DATA=")] + keys, "iso-8859-2"))
    assert by_sex_and_age(frame.fillna(-1)) == dict.fromkeys(PEOPLE, 0) | {("male", "15+"): -1}


def test_pc_axis_contents_have_their_own_units(text_file):
    text = """STUB="age";HEADING="info";CONTVARIABLE="info";UNITS="number";
    VALUES("age")="0","1+";VALUES("info")="Deaths","Population";
    UNITS("Population")="thousands";DATA=1 2 3 4;"""
    frame = read(text_file(text))
    assert frame.to_dict("list") == {"age": ["0", "1+"], "deaths": [1, 3], "population": [2000, 4000]}
    assert "no scaling: number." in " ".join(frame.attrs["notes"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PX.replace("21 22", "21"), "3 figures, but its variables call for 4"),
        (PX[:-3], "cut off at or after line 20"),
        (PX[: PX.index("lich")], "cut off at or after line 12"),
        (PX.replace('VALUES("Zeit")="2027";', ""), "VALUES are not listed"),
        (PX.replace("CODES(", 'KEYS("region")=CODES;CODES('), "row 1 of DATA"),
    ],
    ids=lambda value: value[-12:],
)
def test_broken_pc_axis(text_file, text, message):
    assert message in refusal(text_file(text, "iso-8859-2"))


PAGE = """<!DOCTYPE html><html><head><title>2019</title><style>td {}</style></head><body>
<table><tr><td><h1>Population, 2027</h1>
<table><thead><tr><th rowspan=2>Age<th colspan="2">Population (thousands)
<tr><th>Females<th>Males</thead>
<tr><td>0&ndash;14<td>11<sup>1</sup><td><span style="display: none">9</span>21
<tr><td>15 and<br>over<td>&nbsp;12<td><b>2</b>2</table>
</td></tr></table><script>document.write("<td>1</td>")</script></body></html>"""


def test_a_web_page(text_file):
    frame = read(text_file(PAGE))
    assert (by_sex_and_age(frame, unit=1000), set(frame["year"])) == (PEOPLE, {2027})
    assert "never closed" in refusal(text_file(PAGE[: PAGE.index("</b>")]))
    assert "columns, and the limit" in refusal(text_file(PAGE.replace('"2"', '"99999"')))


def excel_xml(doctype=""):
    def cell(value, attributes=""):
        comment = "<Comment><Data>9</Data></Comment>"
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell {attributes}><Data ss:Type="{kind}">{value}</Data>{comment}</Cell>'

    def sheet(name, young, old, more=""):
        wide, third = 'ss:MergeAcross="1"', 'ss:Index="3"'
        rows = [
            cell("年齢", wide) + cell("人口"),
            cell("0～14歳") + cell(young, third),
            cell("15歳以上", wide) + cell(old),
        ]
        table = (
            "".join(f"<Row>{row}</Row>" for row in rows)
            + f'<Row ss:Index="1048576">{cell("memo", third)}</Row>'
        )
        return f'<Worksheet ss:Name="{name}"><Table>{table}</Table>{more}</Worksheet>'

    hidden = '<WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"><Visible>SheetHidden</Visible>'
    sheets = sheet("女", 11, 12) + sheet("男", 21, 22) + sheet("総数", 1, 1, f"{hidden}</WorksheetOptions>")
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    start = f'<?xml version="1.0" encoding="Shift_JIS"?>{doctype}<Workbook xmlns={space} xmlns:ss={space}>'
    return f"{start}{sheets}</Workbook>"


def test_excel_2003_xml(text_file):
    path = text_file(excel_xml(), "cp932")
    assert by_sex_and_age(read(path)) == PEOPLE
    assert "女!C1048576" in " ".join(read(path).attrs["notes"])
    assert read(path, sheet="男")["population"].tolist() == [21, 22]
    assert "damaged or cut off" in refusal(text_file(excel_xml()[:-20]))


def test_no_entity_is_ever_read(text_file, tmp_path):
    (tmp_path / "other.txt").write_text("1")
    doctype = f'<!DOCTYPE Workbook [<!ENTITY e SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    assert "document type" in refusal(text_file(excel_xml(doctype).replace(">11<", ">&e;<")))
