"""The audit of a workbook that seimei did not build, on a table whose figures have a closed form."""

import io
import json
import math
import zipfile
from xml.etree import ElementTree

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from openxml_audit import OpenXmlValidator

from seimei import auditing
from seimei.auditing.any.model.read_cells import read_cells
from seimei.auditing.any.model.trust import COMPARED, is_compared
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.files import NamedBytes
from tests.support.hand_made import audit_of, file_of, halving_table, put, with_calls
from tests.support.offices.spreadsheet import HOSTS, Spreadsheet
from tests.support.paths import audit
from tests.support.workbooks import tidy_file

ROWS = range(4, 16)


def only(result):
    [finding] = result.findings
    return finding


def patched(file, part, old, new):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(file.content)) as source, zipfile.ZipFile(changed, "w") as archive:
        for name in source.namelist():
            xml = source.read(name).decode()
            assert part not in name or old in xml
            archive.writestr(name, xml.replace(old, new) if part in name else xml)
    return NamedBytes(file.name, changed.getvalue())


def from_openpyxl(workbook):
    content = io.BytesIO()
    workbook.save(content)
    return NamedBytes("book.xlsx", content.getvalue())


def test_a_sound_table_has_no_finding_and_says_what_was_checked():
    result = audit_of(halving_table())
    counts = {what.en: count for what, count in result.checked}
    assert result.findings == []
    assert counts["stored values, against a fresh calculation of their formulas"] == 7 * 12 - 2 + 1
    assert counts["ages for m = deaths / population"] == counts["ages for e = T / l"] == 12


@pytest.mark.parametrize(
    ("cells", "kind", "cell", "words"),
    [
        ({"F6": 25_000}, "constant", "F6", "=F5-G5 would fit"),
        ({"G8": "=F7*E8"}, "formula", "G8", "=F8*E8 would fit"),
        ({"J4": "=I4/F5"}, "formula", "J4", "=I4/F4 would fit"),
        ({"H15": "=F14/D15"}, "formula", "H15", "another age"),
        ({"H15": "=F15*D15"}, "formula", "H15", "breaks L = l / m"),
        ({"I7": "=SUM(H7:H$14)"}, "formula", "I7", "=SUM(H7:H$15) would fit"),
        ({"H9": None}, "cleared", "H9", "=(F9+F10)/2 would fit"),
        ({"C9": "3027"}, "text", "C9", "read by LT!D9"),
        ({"B9": None}, "blank", "B9", "LT!D9 takes it for a number"),
        ({"C9": 0}, "error", "C9", "gives #DIV/0!"),
        ({"D9": "='[2]LT'!B9/C9"}, "link", "D9", "last year.xlsx, which was not opened"),
        ({"B17": 1.6}, "identity", "B17", "its table has in LT!J4"),
        ({"A18": "Sum", "B18": "=SUM(B4:B14)"}, "range", "B18", "leaves out LT!B15"),
        ({"A18": "Twice", "B18": "=B19*2", "B19": "=B18+1"}, "cycle", "B18", "through LT!B19"),
        ({f"J{r}": f"=I{r}/F$4" for r in ROWS}, "identity", "J5:J15", "e = T / l fails at 11 ages"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_fault_is_one_finding(cells, kind, cell, words):
    finding = only(audit_of(put(halving_table(), **cells)))
    assert (finding.kind, finding.cell) == (kind, cell)
    assert words in finding.message.en


def test_a_column_of_sums_that_all_stop_short_is_one_finding():
    sums = {f"I{row}": f"=SUM(H{row}:H$14)" for row in ROWS[:-1]}
    finding = only(audit_of(put(halving_table(), **sums)))
    assert (finding.kind, finding.cell[:3], "=SUM(H4:H$15) would fit" in finding.cause.en) == (
        "range",
        "I4:",
        True,
    )


def test_a_finding_has_its_effect_on_the_headline():
    # 15,000 more at age 2 live 1.5 years from there, and half a year before: 30,000 years for 100,000 born.
    finding = only(audit_of(put(halving_table(), F6=40_000)))
    assert (finding.what.en, finding.expected, finding.found) == ("lx, age 2", "25,000", "40,000")
    assert {(float(c.before), float(c.after)) for c in finding.effect.results} == {(1.5, 1.8)}


def test_a_headline_that_has_become_an_error_has_moved():
    finding = only(audit_of(put(halving_table(), H15="=F15/#REF!")))
    assert "ex(0) [LT!J4]" in finding.message.en
    finding = only(audit_of(put(halving_table(), D9="=B9/#REF!")))
    assert [(change.before, change.after) for change in finding.effect.results] == [("1.5000", "#REF!")] * 2


def test_a_result_is_named_by_its_own_label_across_empty_cells():
    assert only(audit_of(put(halving_table(), B17=None, C17=1.6))).what.en == "Life expectancy at birth"


def sullivan_table():
    """On a sheet of its own, where the last age is not labelled as open."""
    book = put(
        halving_table(), "S", A3="Age", B3="lx", C3="Lx", D3="Prevalence", E3="Well", F3="Sum", G3="HLE"
    )
    for r in ROWS:
        row = r - 4, f"=LT!F{r}", f"=LT!H{r}", r / 50, f"=(1-D{r})*C{r}", f"=E{r}+F{r + 1}", f"=F{r}/B{r}"
        book.cells.update({("S", r, column): content for column, content in enumerate(row, 1)})
    return put(book, "S", F15="=E15")


@pytest.mark.parametrize(
    ("cells", "found"), [({}, []), ({"F15": "=C15"}, ["F15"]), ({"D9": 18}, ["D9"]), ({"D9": -0.1}, ["D9"])]
)
def test_sullivans_last_sum_and_a_prevalence_in_per_cent(cells, found):
    assert [finding.cell for finding in audit_of(put(sullivan_table(), "S", **cells)).findings] == found


@pytest.mark.parametrize(("cell", "found"), [("A1", []), ("D2", ["D2"]), ("D9", ["D9"])])
def test_a_value_typed_over_the_first_or_last_line_of_a_list(cell, found):
    book = put(Spreadsheet(), B1="Count", C1="Price", D1="Cost", A10="Total", D10="=SUM(D2:D9)")
    for r in range(2, 10):
        put(book, **{f"A{r}": "Paper", f"B{r}": r * r, f"C{r}": 50 * r, f"D{r}": f"=B{r}*C{r}"})
    assert [finding.cell for finding in audit_of(put(book, **{cell: 5})).findings] == found


def test_two_faults_are_two_findings():
    result = audit_of(put(halving_table(), F6=40_000, H15="=F15*D15"))
    pasted, closing = result.findings
    survivors = 100_000 / 2**11
    assert (pasted.cell, closing.cell) == ("F6", "H15")
    assert [float(closing.expected), float(closing.found)] == pytest.approx(
        [survivors * 1.5, survivors / 1.5], 1e-4
    )


@pytest.mark.parametrize(
    "cells",
    [
        {"G8": "=E8*F8", "H8": "=(F9+F8)/2"},
        {"H4": "=F5+0.1*G4"},
        {"H15": "=F15*2.5"},
        {f"I{row}": f"=H{row}+I{row + 1}" for row in ROWS},
        {"A18": "Deaths under 10", "B18": "=SUM(B4:B13)"},
        {"A18": "Young", "B18": "=SUM(B4:B12)", "A19": "Old", "B19": "=SUM(B13:B15)"},
        {"A18": "Gap in a chart", "B18": "#N/A"},
    ],
    ids=["reordered", "infants", "open group", "filled to the end", "named band", "bands", "typed #N/A"],
)
def test_what_rightly_differs_is_no_finding(cells):
    assert audit_of(put(halving_table(), **cells)).findings == []


def test_a_deleted_row_s_errors_are_one_finding_at_their_source():
    finding = only(audit_of(put(halving_table(), F8="=#REF!-#REF!", H7="=(F7+#REF!)/2")))
    # l, d and L from there on, less the two, and all of T and e, with e(0) below the table.
    count = 7 + 8 + 8 + 12 + 12 + 1
    assert (finding.kind, finding.cell) == ("error", "F7:H8")
    assert f"{count} more cells show an error" in finding.cause.en


def test_a_stored_value_that_was_edited_is_stale_and_its_readers_are_not():
    finding = only(audit_of(halving_table(), stored={"F6": 26_000}))
    assert (finding.kind, finding.cell, finding.expected) == ("stale", "F6", "25,000")


def test_an_input_that_was_changed_without_recalculating_is_named():
    book = put(halving_table(), A18="Deaths", B18="=SUM(B4:B15)")
    before = book.calculated()
    content = put(book, B9=2_500).content(before | {("LT", 9, 2): 2_500})
    finding = only(auditing.audit(NamedBytes("a.xlsx", content)))
    assert (finding.kind, finding.cell) == ("stale", "B9")


def test_a_stored_infinity_is_an_error_value():
    finding = only(audit_of(halving_table(), stored={"F6": math.inf}))
    assert (finding.kind, finding.cell) == ("error", "F6")


def test_hidden_cells_are_a_finding_only_if_they_feed_something():
    book = put(halving_table(), L5=7)
    book.hidden = {("LT", "column", 12), ("LT", "row", 9)}
    assert [(finding.kind, finding.cell) for finding in audit_of(book).findings] == [("hidden", "9:9")]


@pytest.mark.parametrize("setting", ['calcMode="manual"', 'iterate="1"', 'fullPrecision="0"'])
def test_a_calculation_setting(setting):
    file = patched(
        file_of(halving_table()), "xl/workbook.xml", "</workbook>", f"<calcPr {setting}/></workbook>"
    )
    assert only(auditing.audit(file)).kind == "setting"


@pytest.mark.parametrize(
    "formula",
    ["SUMPRODUCT(--ISNUMBER(B4:B15))", 'WEBSERVICE("http://example.invalid")', 'INDIRECT("B4")', "NOW()"],
)
def test_a_formula_that_cannot_be_trusted_is_listed_and_never_called_stale(formula):
    file = file_of(put(halving_table(), A18="Other", B18="=B4+0"), stored={"B18": 12})
    result = auditing.audit(patched(file, "sheet1.xml", "<f>B4+0</f>", f"<f>{formula}</f>"))
    assert result.findings == []
    assert any("could not be recalculated with certainty: LT!B18" in text.en for text in result.not_checked)


def test_a_rounding_that_turns_on_the_sixteenth_digit_is_not_called_stale():
    book = put(halving_table(), A18="Rounded", B20=0.499999999999999, C18="=ROUND(B20,0)")
    assert audit_of(book, stored={"C18": 1}).findings == []


@pytest.mark.parametrize("prefix", [*HOSTS.values(), "_xll.", "ORG.SEIMEI.FUNCTIONS.GET"])
def test_a_call_is_recomputed_under_any_host_s_prefix(prefix):
    book = with_calls()
    book.host = "add-in"

    def found(stored):
        file = patched(file_of(book, stored), "sheet1.xml", "[1]!LT_", f"{prefix}LT_")
        return [(one.kind, one.cell, one.expected) for one in auditing.audit(file).findings]

    assert (found({}), found({"D6": 25_100})) == ([], [("stale", "D6", "25,000")])


def test_a_refused_call_is_given_its_reason():
    finding = only(audit_of(put(with_calls(), D4='=LT_LX(A4:A15,E4:E15,"rates")')))
    assert (finding.kind, finding.cell) == ("refused", "D4")
    assert "LT_LX in LT!D4 refuses its input: given" in finding.cause.en


def test_a_call_that_stops_short_and_an_array_that_is_cut_off():
    finding = only(audit_of(put(with_calls(), B17='=INDEX(LT_EX(A4:A14,E4:E14,"mx","half"),1,1)')))
    assert (finding.kind, 'LT_EX(A4:A15,E4:E15,"mx","half"),1,1) would fit' in finding.cause.en) == (
        "range",
        True,
    )
    book = with_calls()
    book.arrays["LT", 4, 4] = 10, 1
    finding = only(audit_of(book))
    assert (finding.kind, "needs D4:D15, but it was entered over D4:D13" in finding.cause.en) == (
        "array",
        True,
    )


def test_calls_that_were_calculated_without_the_add_in_are_one_finding():
    finding = only(audit_of(with_calls(), stored={"B17": "#NAME?", **{f"D{row}": "#NAME?" for row in ROWS}}))
    assert "without the seimei add-in" in finding.cause.en


def test_a_call_that_reads_a_spilled_range():
    book = put(with_calls(), A18="Median", B18="=LT_MEDIAN(A4:A15,D4:D15)")
    spilled = "D4:D15)", "_xlfn.ANCHORARRAY(D4))"
    assert auditing.audit(patched(file_of(book), "sheet1.xml", *spilled)).findings == []
    assert only(auditing.audit(patched(file_of(book, {"B18": 2}), "sheet1.xml", *spilled))).cell == "B18"


def test_names_and_a_table_s_columns_are_followed_in_a_file_with_no_stored_values():
    workbook = Workbook()
    sheet = workbook.active
    sheet.append(["Age", "Deaths", "Population", "Rate", None, "Per", 1000])
    for age in range(8):
        sheet.append([5 * age, 10 + age, 5000, "=T[[#This Row],[Deaths]]/T[[#This Row],[Population]]*per"])
    sheet.add_table(Table(displayName="T", ref="A1:D9"))
    workbook.defined_names["per"] = DefinedName("per", attr_text="Sheet!$G$1")
    sheet["D5"] = 2.5
    finding = only(auditing.audit(from_openpyxl(workbook)))
    assert (finding.cell, float(finding.expected)) == ("D5", 13 / 5000 * 1000)


def test_deaths_headed_dx_and_an_annuity_headed_ax_are_told_by_their_values(tmp_path):
    lx = [round(100_000 * 0.9**x) for x in range(20)]
    columns = {"age": range(20), "qx": ["0.10000"] * 20, "lx": lx}
    discounted = [round(l / 1.03**x) for x, l in enumerate(lx)]
    for heading, values in (("Dx", discounted), ("ax", ["7.92"] * 20)):
        result = audit(tidy_file(tmp_path, **columns, **{heading: values}))
        assert result.findings == []
        assert any("cannot be the life-table column" in text.en for text in result.not_checked)


@pytest.mark.parametrize(
    ("columns", "cell"),
    [
        (
            {
                "deaths": [50, 60, 70, 80, 90, 99],
                "population": [10_000] * 6,
                "mx": [0.005, 0.006, 0.007, 0.018, 0.009, 0.0099],
            },
            "D5",
        ),
        (
            {
                "births": [50, 60, 70, 80, 90, 99],
                "population": [1_000] * 6,
                "fertility": [0.05, 0.06, 0.17, 0.08, 0.09, 0.099],
            },
            "D4",
        ),
        (
            {
                "nLx": [4100, 4200, 4300, 4400, 4500, 4600],
                "prevalence": ["0.100"] * 6,
                "well": [3690, 3780, 3870, 3060, 4050, 4140],
            },
            "D5",
        ),
    ],
    ids=["death rates", "fertility", "Sullivan"],
)
def test_a_misprint_in_other_tables_of_typed_figures(columns, cell, tmp_path):
    finding = only(audit(tidy_file(tmp_path, age=range(20, 50, 5), **columns)))
    assert cell == finding.cell or f"{cell} = " in finding.cause.en


def test_a_total_fertility_rate_that_forgets_the_width_of_the_groups():
    book = put(
        Spreadsheet(), A1="Age", B1="Births", C1="Population", D1="ASFR", A10="TFR", B10="=5*SUM(D2:D8)"
    )
    for row, age in enumerate(range(15, 50, 5), 2):
        put(
            book,
            **{f"A{row}": f"{age}-{age + 4}", f"B{row}": 40, f"C{row}": 1000, f"D{row}": f"=B{row}/C{row}"},
        )
    assert audit_of(book).findings == []
    finding = only(audit_of(put(book, B10="=SUM(D2:D8)")))
    assert (finding.cell, float(finding.expected)) == ("B10", pytest.approx(7 * 5 * 0.04))


def test_a_sheet_that_is_no_table_does_not_refuse_the_file():
    book = halving_table()
    book.cells = book.calculated()
    put(book, "Junk", A1="Age", B1="lx", C1="qx", A2=5, B2=1, C2=2, A3=5, B3=3, C3=4, A4="?", B4=5, C4=6)
    assert only(audit_of(put(book, G6=12_900))).cell == "G6"


def test_next_to_nothing_checked_is_said_with_exit_status_2(seimei, tmp_path):
    path = tmp_path / "budget.xlsx"
    path.write_bytes(put(Spreadsheet(), A1="Rent", B1=5, A2="Food", B2=7, A3="All", B3="=B1+B2").content())
    run = seimei("audit", path)
    assert (run.status, "next to nothing" in run.err, "No findings" in run.out) == (2, True, False)


def test_the_command_and_its_report_with_a_map(seimei, tmp_path):
    path, report = tmp_path / "office.xlsx", tmp_path / "report.xlsx"
    path.write_bytes(halving_table().content())
    run = seimei("audit", path)
    assert (run.status, "Checked" in run.out, "Calculation: automatic" in run.out) == (0, True, True)
    path.write_bytes(put(halving_table(), F6=40_000).content())
    run = seimei("audit", path, "--report", report, "--json")
    assert (run.status, json.loads(run.out)["findings"][0]["cell"]) == (1, "F6")
    assert [str(e) for e in OpenXmlValidator().validate(report).errors if "inline-string" not in str(e)] == []
    with zipfile.ZipFile(report) as archive:
        [notes] = [
            ElementTree.fromstring(archive.read(name)) for name in archive.namelist() if ".vml" in name
        ]
    assert len(notes.findall("{urn:schemas-microsoft-com:vml}shape")) == 1
    sheet = load_workbook(report)["LT"]
    colours = {cell: sheet[cell].fill.fgColor.rgb for cell in ("B5", "F5", "F6", "F7", "G5", "H15", "A1")}
    assert (colours["F5"] == colours["F7"], len(set(colours.values())), sheet["F7"].value) == (
        True,
        6,
        20_000,
    )


def test_the_graph_of_a_column_of_sums_grows_no_faster_than_n_log_n():
    def edges(rows):
        book = Spreadsheet({("S", row, 1): 1 for row in range(1, rows + 1)}, stores_results=False)
        book.cells |= {("S", row, 2): f"=SUM(A{row}:A${rows})" for row in range(1, rows + 1)}
        graph = AnyWorkbook(
            read_cells(NamedBytes("a.xlsx", book.content(dict.fromkeys(book.cells, 1))))
        ).graph
        assert len(graph.dependents([("S", (rows // 2, 1))])) == rows // 2
        return sum(map(len, graph._reads.values()))

    assert edges(1000) < 2 * 1000 * math.log2(1000)


COMPARED_FORMULAS = [
    *("SUM(A1:A6)", "SUM(A1:A3,B1,2)", "SUM(A:A)", "SUMPRODUCT(A1:A6,B1:B6)", "MIN(A1:A6)", "MAX(A1:B6,0)"),
    *(
        "AVERAGE(A1:A6)",
        "AVERAGE(A1,A4)",
        "COUNT(A1:B6)",
        "ABS(A2)",
        "EXP(A2)",
        "LN(A1)",
        "LOG10(A1)",
        "INT(A2)",
    ),
    *("IF(AND(A1>1,A2<=0),A3,A1)", 'IF(OR(A1=0,A4<>0),"a","b")', "IFERROR(A1/A4,7)", "IFERROR(NA(),1)"),
    *(
        "IF(ISNUMBER(A4),1,2)",
        "POWER(A1,A2)",
        "ROUND(A3,2)",
        "ROUND(A2,0)",
        "ROUND(B1,-1)",
        "ROUNDDOWN(A2,0)",
    ),
    *(
        "ROUNDUP(A3,1)",
        "SQRT(A1)",
        "-A1^2",
        "2^3^2",
        "A1-(A2-A3)",
        "A1/(A2*A3)",
        "A1*5%",
        "A4+1",
        "(A1>A2)*3",
    ),
]


@pytest.mark.libreoffice
def test_ironcalc_agrees_with_libreoffice_on_every_kind_of_formula_that_is_trusted(office, tmp_path):
    workbook = Workbook()
    sheet = workbook.active
    for row in ([4, 125], [-2.5, 3], [1.005, 0.5], [None, 9], ["words", 1], [7, None]):
        sheet.append(row)
    for row, formula in enumerate(COMPARED_FORMULAS, 1):
        sheet.cell(row, 4, f"={formula}")
    workbook.save(tmp_path / "book.xlsx")
    theirs = office.recalculate(tmp_path / "book.xlsx")["Sheet"]
    model = AnyWorkbook(read_cells(NamedBytes.from_path(tmp_path / "book.xlsx")))
    assert all(map(is_compared, model.formulas.values()))
    assert {name for pattern in model.formulas.values() for name in pattern.functions} == COMPARED
    assert {s: model.values[s] for s in model.formulas} == {
        s: pytest.approx(theirs[s[1]]) for s in model.formulas
    }


@pytest.mark.libreoffice
@pytest.mark.parametrize("make", [halving_table, with_calls])
def test_clean_after_a_save_in_libreoffice(make, office, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(make().content())
    office.recalculate(tmp_path / "book.xlsx", save_as=tmp_path / "again.xlsx")
    result = audit(tmp_path / "again.xlsx")
    assert (result.findings, [text.en for text in result.not_checked if "recalculated" in text.en]) == (
        [],
        [],
    )
