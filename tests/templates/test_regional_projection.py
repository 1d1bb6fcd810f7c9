import json

import numpy as np
import pytest

from seimei import InputError
from seimei.printed import INPUTS
from seimei.templates import template_named
from seimei.workflows.gather import Choices
from seimei.workflows.new import new
from tests.support.needs import method_case, shared
from tests.support.workbooks import built_from, gathered_from, quantity, tidy_file

NAME = "regional-projection"
GROUPS = ["0-19", "20-39", "40-59", "60+"]
# Males and then females. Their ratios are 0.8, 1 and 0.5, and there are two children to a woman of 20-39.
COUNTS = {2000: [125, 80, 60, 20] * 2, 2020: [100, 100, 80, 40] * 2}
every_flavour = pytest.mark.parametrize("flavour", ["formulas", "addin"])


def typed_case(folder, flavour):
    town = np.genfromtxt(INPUTS / "made-up-town.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    path = tidy_file(folder, **{name: town[name] for name in ("year", "sex", "age", "population")})
    empty = new(template_named(NAME), Choices({"year": "2020", "years": "10"}, flavour))
    return empty, gathered_from(NAME, path, flavour=flavour, years=10)


def by_sex_and_age(folder, column, by_year, ages=GROUPS):
    keys = [(year, sex, age) for year in by_year for sex in ("male", "female") for age in ages]
    columns = dict(zip(("year", "sex", "age"), zip(*keys, strict=True), strict=True))
    figures = [figure for figures in by_year.values() for figure in figures]
    return tidy_file(folder, f"{column}.csv", **columns, **{column: figures})


def small(folder, *files, counts=COUNTS, ages=GROUPS, **settings):
    path = by_sex_and_age(folder, "population", counts, ages)
    return built_from(NAME, path, *files, **({"mothers": "20-39", "years": 20} | settings))


def assumptions(folder, survival=None, migration=None):
    return (
        by_sex_and_age(folder, "survival_ratio", survival or {2020: [0.9, 1, 0.5, 0.5] * 2}),
        by_sex_and_age(folder, "net_migration_rate", migration or {2020: [-0.1, 0, 0, 0] * 2}),
        tidy_file(folder, "children.csv", year=[2040], child_woman_ratio=[2], sex_ratio=[100]),
    )


def test_the_command_reaches_tanabes_printed_totals(seimei, tmp_path):
    files = [shared(f"methods/cases/ipss_regional_2023_tanabe_{part}.csv") for part in ("input", "expected")]
    columns = {"year": "start_year", "sex_ratio": "sex_ratio_0_4"}
    options = [word for name, heading in columns.items() for word in ("--column", f"{name}={heading}")]
    run = seimei("build", NAME, *files, *options, "--json", "-o", tmp_path / "tanabe.xlsx")
    assert round(json.loads(run.out)["results"]["population"]) == pytest.approx(42_309, abs=3)

    built = built_from(NAME, *files, columns=columns, flavour="addin")
    rounded = sum(np.round(quantity(built, name)).sum(axis=0) for name in ("N_male", "N_female"))
    printed = method_case("ipss_regional_2023_tanabe_expected")["expected_total"]
    assert rounded[1:] == pytest.approx(printed, abs=1)
    assert not built.checks("WARN")


@every_flavour
def test_cohort_change_ratios_in_closed_form(flavour, tmp_path):
    built = small(tmp_path, flavour=flavour, years=40)
    assert quantity(built, "N_female").T[1:] == pytest.approx(np.array([[80, 80, 100, 60], [64, 64, 80, 80]]))
    assert any("not confirmed" in text.en for text in built.layout.book.conventions)


def test_the_ratios_of_three_counts_are_averaged(tmp_path):
    built = small(tmp_path, counts={1980: [80, 60, 20, 20] * 2, **COUNTS})
    assert quantity(built, "mean_change_male") == pytest.approx([0.9, 1, 0.5, 0.5])


def test_unknown_ages_and_finer_groups_give_what_the_summed_counts_give(tmp_path):
    ages = ["0-9", "10-19", "20-39", "40-59", "60-79", "80+", "unknown"]
    counts = {2000: [30, 32.5, 40, 30, 6, 4, 142.5] * 2, 2020: [50, 50, 100, 80, 30, 10, 0] * 2}
    built = small(tmp_path, counts=counts, ages=ages, last_age=60)
    assert quantity(built, "N_male")[:, -1] == pytest.approx([80, 80, 100, 60])


def test_assumptions_change_by_step_and_the_last_ones_hold(tmp_path):
    migration = {2020: [-0.1, 0, 0, 0] * 2, 2040: [0.1, 0, 0, 0] * 2}
    built = small(tmp_path, *assumptions(tmp_path, migration=migration), years=60)
    assert quantity(built, "N_female")[1] == pytest.approx([100, 80, 80, 80])


@every_flavour
def test_scenarios_and_households(flavour, tmp_path):
    children = tidy_file(tmp_path, scenario=["low", "high"], year=[2040] * 2, child_woman_ratio=[2, 2.25])
    rates = by_sex_and_age(tmp_path, "headship_rate", {2020: [0, 0.5, 0, 0.25]}, ["0-19", "20+"])
    results = small(tmp_path, children, rates, flavour=flavour).results
    assert (results["population"], results["population_s2"]) == pytest.approx((640, 660))
    assert results["households"] == pytest.approx(240 * 0.75)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"counts": {2020: COUNTS[2020]}}, "earlier count, such as that of 2000"),
        ({"counts": {**COUNTS, 2000: [125, 0, 60, 20] * 2}}, "age 20-39.*no ratio"),
        ({"pool": "years"}, "no count is pooled or moved"),
        ({"population_month": 10}, "no count is pooled or moved"),
        ({"mothers": "15-49"}, "whole age groups"),
        ({"years": 30}, "multiple of 20"),
        ({"method": "ipss"}, "survival_ratio, net_migration_rate, child_woman_ratio, sex_ratio"),
    ],
)
def test_what_has_no_answer_is_refused(settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        small(tmp_path, **settings)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"survival": {2040: [0.9] * 8, 2060: [0.9] * 8}}, "none for 2020.*start of each step"),
        ({"survival": {2020: [90] * 8}}, "age 0-19.*another unit"),
        ({"survival": {2020: [0.9, None, 0.5, 0.5] * 2}}, "age 20-39.*empty"),
        ({"migration": {2020: [0, 0, -0.6, 0] * 2}}, "age 40-59.*negative"),
    ],
)
def test_assumptions_that_cannot_be_right_are_refused(given, message, tmp_path):
    with pytest.raises(InputError, match=message):
        small(tmp_path, *assumptions(tmp_path, **given))
