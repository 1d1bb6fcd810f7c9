import json
import re
from dataclasses import replace

import pytest

from seimei.printed import FOLDER, INPUTS
from seimei.templates.stable.equations import growth
from seimei.workflows.verify.papers import stable
from seimei.workflows.verify.tally import VERDICTS, Tally
from tests.support.needs import columns_of, shared
from tests.support.workbooks import built_from, tidy_file
from tests.workflows.papers_page import PAGE, papers_page


def tables_in(folder):
    return {
        path.relative_to(folder): path.read_text(encoding="utf-8").splitlines()
        for path in folder.glob("*/*.csv")
        if not path.name.startswith("errata") and path.parent != INPUTS
    }


def test_nothing_is_unexplained(seimei):
    run = seimei("verify", "--json")
    report = json.loads(run.out)
    assert [table for table in report["tables"] if table["unexplained"]] == []
    assert (run.status, tuple(report["totals"])) == (0, VERDICTS)
    assert len(report["tables"]) == len(tables_in(FOLDER))
    assert PAGE.read_text("utf-8") == papers_page(report["tables"]), "python -m tests.workflows.papers_page"


def test_every_printed_table_is_bundled_unchanged():
    assert tables_in(FOLDER) == tables_in(shared("printed"))


def test_a_formula_changed_on_purpose_fails(seimei, monkeypatch):
    sound = growth.declare_net_maternity

    def altered(equations, fertile):
        sound(equations, fertile)
        declared = equations.quantities
        declared[:] = [replace(q, formula="x_fertile * fL") if q.name == "xfL" else q for q in declared]

    monkeypatch.setattr(growth, "declare_net_maternity", altered)
    monkeypatch.setattr("seimei.workflows.verify.verify", lambda: list(stable.tallies()))
    run = seimei("verify")
    assert run.status == 1
    assert re.search(r"unexplained: \d+, x_fL: printed [\d.]+, computed", run.out)


@pytest.mark.parametrize(
    ("figure", "options", "verdict"),
    [
        ((0, "c", 0.0121934), {}, "reproduced"),
        ((0, "c", 0.0121936), {}, "unexplained"),
        ((0, "c", 0.0121936), {"tolerance": 1e-6}, "close"),
        ((0, "c", float("nan")), {"tolerance": 1}, "unexplained"),
        ((0, "c", 0.5), {"replayed": 0.012193}, "reproduced"),
        ((0, "c", 0.5), {"replayed": 0.4}, "unexplained"),
        ((97, "L", 0.00042), {}, "erratum"),
        ((97, "L", 0.00099), {}, "unexplained"),
    ],
)
def test_verdicts(figure, options, verdict):
    tally = Tally("kobayashi1964", "part1-table3")
    tally.compare(*figure, **options)
    assert [found.kind for found in tally.verdicts.values()] == [verdict]


def test_only_the_papers_own_numbers_get_an_errata_sheet(tmp_path):
    paper = columns_of(INPUTS / "kobayashi-1960.csv")
    columns = {name: paper[name] for name in ("age", "daughter_fertility", "person_years")}
    cells = built_from("stable", tidy_file(tmp_path, **columns)).layout.sheets["Errata"].cells.values()
    assert {"0.00043", "0.00042"} <= {cell.content for cell in cells}
    columns["daughter_fertility"][26] = 0.1
    assert "Errata" not in built_from("stable", tidy_file(tmp_path, **columns)).layout.sheets
