"""Write docs/papers.md from `seimei verify` and the errata: python -m tests.workflows.papers_page"""

from itertools import groupby

from seimei.files import write_whole
from seimei.printed.errata import errata
from seimei.workflows.verify import verify
from seimei.workflows.verify.classes import CLASSES
from seimei.workflows.verify.report import class_totals, report_of, tables_by_note, tables_by_tolerances
from tests.support.needs import ROOT

PAGE = ROOT / "docs" / "papers.md"
OPENING = """\
# The five papers

Several of seimei's templates follow five Japanese papers. `seimei verify` builds those templates from the
papers' numbers, and sets the workbooks' cells against the printed tables. The printed figures were read from
scans and checked by a model, and are kept in `src/seimei/printed`. This page is generated from the command's
results.

```text
seimei verify
seimei verify --json
```

## What the counts mean

Each printed figure is counted in exactly one class. A figure that is printed in two tables is counted in
both.

{classes}

A match is reached in one of three ways, and they are not equally good evidence.

- **Direct** is the strongest. The workbook is the one that you would build, set to round where the paper
  rounds. It checks only the steps after the inputs and starting points: where those are Kono's probabilities
  of dying, it checks the life tables, but not the probabilities.
- **Replayed** shows that we understand how the author reached the figure. For example, Kono left out the
  divorces at 19 years of marriage, and the later survivors match once we leave them out too. No slip is built
  into a template. A workbook made from a paper's numbers lists the slips on its Errata sheet.
- **Round trip** is the weakest. It shows only that our formulas and the printed table are consistent.

**Exact** means that our number rounds to the printed one. **Close** means that it does not, but lies within a
tolerance, which is added to half a unit of the last printed digit. Every tolerance is listed under its paper,
by the column and row names of the CSV files; `0..89` is a run of rows. All other figures have a tolerance of
0. The tolerances were measured on these same tables, so they describe the agreement and are not a test set in
advance.
"""
CLOSING = """\
## For scripts

The command exits with 1 if any figure is unexplained, and otherwise with 0. `--json` gives these keys.

| Key | Holds |
| --- | --- |
| `figures` | The number of printed figures |
| `classes` | The count in each class above, under keys such as `direct_exact` and `starting_point` |
| `class_meanings` | A sentence for each class |
| `totals` | Broader counts, which merge classes as the next table shows |
| `classes_in_totals` | The next table, as data |
| `tables` | An entry for each printed table |

{totals}

Quote `classes` rather than `totals`, which does not tell a direct match from a round trip, or an input from a
starting point.

Each entry of `tables` has `paper`, `table`, `figures`, `classes`, `tolerances`, `notes`,
`unexplained_figures`, the broader counts, and `after_replaying_a_slip`. The last is not a class: it counts
the figures that were judged against a second calculation with the author's slips in it.

Each entry of `tolerances` has `tolerance`, `columns`, `rows` (null for every row that is compared) and
`times_column` (null, or the column whose figure in the same row multiplies the tolerance).
"""
PAPERS = {
    "kobayashi1964": (
        "Kobayashi and others: stable populations",
        "Kobayashi, Yamaguchi, Kaneko and Yamamoto (1964), わが国の年次別安定人口動態率および年齢構造, "
        "Research Series 161",
        ["stable", "stable-series"],
    ),
    "kono-marriage": (
        "Kono: life tables of marriages and by marital status",
        "Kono (about 1960), 日本人夫婦に関する結婚の生命表 付、配偶関係別生命表：1955",
        ["marital-status", "marriage"],
    ),
    "ikenoue-multistate": (
        "Ikenoue and Takahashi: multistate marital tables",
        "Ikenoue and Takahashi (about 1994), 結婚の多相生命表：1975年，1980年，1985年および1990年",
        ["multistate"],
    ),
    "yamamoto-headship": (
        "Yamamoto: household heads",
        "Yamamoto (1980 or later), 世帯主生命表",
        ["headship"],
    ),
    "hirosima-tempo": (
        "Hirosima: tempo",
        "Hirosima (2004 or later), 平均寿命は過大か？ 合計率定理の死亡への適用",
        ["tempo"],
    ),
}


def _table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(str(cell).replace('|', '∣') for cell in line)} |" for line in lines)


def _slips(listed):
    """A line for each cause, with all the figures that it touches."""
    causes = list(dict.fromkeys((one.table, one.cause) for one in listed))
    ordered = sorted(listed, key=lambda one: causes.index((one.table, one.cause)))
    for (table, cause), same in groupby(ordered, lambda one: (one.table, one.cause)):
        figures = (
            f"{'every row' if one.row == '*' else one.row}, {one.column}"
            + ("" if one.printed == "–" else f": {one.printed} → {one.correct}")
            for one in same
        )
        yield table, "; ".join(figures), cause.en


def _counts(tables):
    totals = {key: count for key, count in class_totals(tables).items() if count}
    counts = {table["table"]: [table["classes"][key] for key in totals] for table in tables}
    counts["total"] = list(totals.values())
    rows = [
        [name, *(f"{number:,}" if number else "" for number in (*numbers, sum(numbers)))]
        for name, numbers in counts.items()
    ]
    return _table(["Table", *(CLASSES[key].name.en for key in totals), "total"], rows)


def _paper(paper, tables):
    """The paragraphs of one paper's section."""
    title, citation, templates = PAPERS[paper]
    links = ", ".join(f"[`{name}`](templates/{name}.md)" for name in templates)
    yield from (f"## {title}", f"{citation}. Built by {links}.", _counts(tables))
    yield "\n".join(
        f"- {', '.join(names)}: {note}" if names else f"- {note}"
        for note, names in tables_by_note(tables).items()
    )
    tolerances = [
        [", ".join(names), "<br>".join(tolerance.en for tolerance in shared)]
        for shared, names in tables_by_tolerances(tables).items()
    ]
    yield _table(["Table", "Tolerances"], tolerances) if tolerances else "Every tolerance is 0."
    if slips := [one for one in errata() if (one.paper, one.kind) == (paper, "slip")]:
        yield _table(["Slip in", "Row, column: printed → correct", "Cause"], _slips(slips))
    if class_totals(tables)["unresolved"]:
        yield f"The unresolved figures are described in the errata files in `src/seimei/printed/{paper}`."


def papers_page(report):
    """`report` is as `seimei verify --json` gives it."""
    classes = [[one.name.en, f"{report['classes'][key]:,}", one.meaning.en] for key, one in CLASSES.items()]
    classes.append(
        ["total", f"{report['figures']:,}", "Every figure of the printed tables and worked examples."]
    )
    totals = [
        [f"`{verdict}`", f"{report['totals'][verdict]:,}", " + ".join(f"`{key}`" for key in keys)]
        for verdict, keys in report["classes_in_totals"].items()
    ]
    parts = [OPENING.format(classes=_table(["Class", "Figures", "Meaning"], classes))]
    for paper in PAPERS:
        parts += _paper(paper, [table for table in report["tables"] if table["paper"] == paper])
    parts.append(CLOSING.format(totals=_table(["In `totals`", "Figures", "Classes"], totals)))
    return "\n\n".join(part.rstrip() for part in parts if part) + "\n"


if __name__ == "__main__":
    write_whole(PAGE, papers_page(report_of(verify())).encode(), force=True)
