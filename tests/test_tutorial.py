"""The template of docs/extending.md, saved where the tutorial says, does all that the tutorial claims."""

import json
import re
import sys

import pytest

from seimei import templates
from tests.support.needs import ROOT
from tests.support.workbooks import tidy_file

[CODE] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/extending.md").read_text("utf-8"), re.S)


def forget_templates():
    sys.modules.pop("seimei.templates.death_rates", None)
    templates._modules.cache_clear()
    templates.registered.cache_clear()


@pytest.fixture
def counts(tmp_path, monkeypatch):
    """Crude rates of 60 / 6,000 in 2020 and 90 / 6,000 in 2021."""
    folder = tmp_path / "templates"
    folder.mkdir()
    (folder / "death_rates.py").write_text(CODE, "utf-8")
    monkeypatch.setattr(templates, "__path__", [*templates.__path__, str(folder)])
    forget_templates()
    yield tidy_file(
        tmp_path,
        year=[2020] * 3 + [2021] * 3,
        age=["0-39", "40-79", "80+"] * 2,
        deaths=[2, 18, 40, 3, 27, 60],
        population=[3000, 2500, 500] * 2,
    )
    forget_templates()


def crude(run):
    assert run.status == 0, run.err
    return json.loads(run.out)["results"]["crude"]


def test_it_is_short():
    assert len(CODE.splitlines()) < 80


def test_it_builds_audits_and_rolls_over(counts, seimei, tmp_path):
    old, new = tmp_path / "2020.xlsx", tmp_path / "2021.xlsx"
    built = seimei("build", "death-rates", counts, "--where", "year=2020", "-o", old, "--json")
    assert crude(built) == pytest.approx(0.01)
    assert crude(seimei("rollover", old, counts, "-o", new, "--json")) == pytest.approx(0.015)
    for workbook in (old, new):
        assert json.loads(seimei("audit", workbook, "--json").out)["findings"] == []


def test_it_pools_years_with_no_code_of_its_own(counts, seimei, tmp_path):
    run = seimei("build", "death-rates", counts, "--set", "pool=years", "-o", tmp_path / "a.xlsx", "--json")
    assert crude(run) == pytest.approx(150 / 12_000)
