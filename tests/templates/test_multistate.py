import numpy as np
import pytest
from numpy.testing import assert_allclose

from seimei import InputError
from seimei.engine.life_cycle import INDICATORS, MARITAL_MOVES
from seimei.engine.multistate import multistate
from seimei.printed import INPUTS
from seimei.templates import template_named
from seimei.templates.multistate.equations import table
from seimei.workflows.build import build
from seimei.workflows.gather import Choices
from seimei.workflows.new import new
from seimei.workflows.verify.papers import multistate as paper
from seimei.workflows.verify.tally import Tally
from tests.support.marital import ikenoue
from tests.support.needs import ROOT, case, columns_of, shared
from tests.support.workbooks import (
    assert_libreoffice_agrees,
    built_from,
    gathered_from,
    quantity,
    saved,
    tidy_file,
    typing,
)

PAPER = INPUTS / "ikenoue-rates.csv"
EVENTS, TOTALS = (ROOT / f"examples/japan-2020-marital-{name}.csv" for name in ("events", "totals"))
AGES = ["15-19", "20-24", "25-29", "30+"]
CONSTANT = dict(zip(MARITAL_MOVES, [0.03, 0.01, 0.01, 0.02, 0.02, 0.1, 0.02, 0.01, 0.05], strict=True))
STATUSES = {"s": "never_married", "m": "married", "v": "divorced", "w": "widowed"}
PEOPLE = {"s": 4000, "m": 3000, "v": 1000, "w": 2000}


def rates_file(folder, ages=AGES, name="rates.csv", **changes):
    columns = {move: [rate] * len(ages) for move, rate in CONSTANT.items()}
    return tidy_file(folder, name, age=ages, **columns | {k.replace("_", ">"): v for k, v in changes.items()})


def counts_files(folder, ages=AGES, sexes=("female",), people=PEOPLE, died=None, **changes):
    """Made-up counts with the constant rates. A change of None drops a column."""
    rows = [(sex, state, i) for sex in sexes for state in STATUSES for i in range(len(ages))]
    usual = {state: CONSTANT[f"{state}>d"] * PEOPLE[state] for state in STATUSES} | (died or {})
    by_status = tidy_file(
        folder,
        "status.csv",
        sex=[sex for sex, _, _ in rows],
        status=[STATUSES[state] for _, state, _ in rows],
        age=[ages[i] for _, _, i in rows],
        population=[np.broadcast_to(people[state], len(ages))[i] for _, state, i in rows],
        deaths=[np.broadcast_to(usual[state], len(ages))[i] for _, state, i in rows],
    )
    events = {"first_marriages": 120, "divorces": 30, "widowings": 60}
    events |= {"remarriages_of_divorced": 100, "remarriages_of_widowed": 20} | changes
    columns = {k: np.resize(v, len(ages) * len(sexes)).tolist() for k, v in events.items() if v is not None}
    keys = {"sex": [sex for sex in sexes for _ in ages], "age": ages * len(sexes)}
    return by_status, tidy_file(folder, "events.csv", **keys, **columns)


def rate(built, move, scope="female"):
    return quantity(built, f"m_{scope}")[:, MARITAL_MOVES.index(move)]


def downloads():
    return [shared(f"public/files/estat_{name}_marital_status_2020.csv") for name in ("deaths", "census")]


def test_women_in_1990_are_as_printed():
    built = built_from("multistate", PAPER, where={"year": "1990", "sex": "female"}, rounding="printed")
    for name, expected in zip(INDICATORS, ikenoue("table1-2-female")["1990"], strict=True):
        assert built.results[name.lower()] == pytest.approx(expected, abs=paper.TOLERANCES[name]), name
    printed = ikenoue("table2-8-1990-female")
    for state in STATUSES:
        assert_allclose(quantity(built, f"l_{state}_1990_female"), printed[f"l_{state}"], atol=10, rtol=0)
    assert "0.17506" in {cell.content for cell in built.layout.sheets["Errata"].cells.values()}


def test_the_bundled_rates_are_those_of_the_printed_tables():
    bundled = {name: np.array(cells) for name, cells in columns_of(PAPER).items()}
    for name in ["2-1975-female", "3-1980-male", "6-1985-female", "7-1990-male", "8-1990-female"]:
        _, year, sex = name.split("-")
        rows = (bundled["year"] == int(year)) & (bundled["sex"] == sex)
        _, rates = paper.printed_rates(Tally(paper.PAPER, f"table2-{name}"))
        assert_allclose([bundled[move][rows] for move in MARITAL_MOVES], rates, atol=5.1e-9, rtol=0)


def test_a_changed_formula_leaves_even_the_inputs_of_the_round_trip_unexplained(monkeypatch):
    sound = table.rate
    monkeypatch.setattr(table, "rate", lambda move: sound("mw" if move == "mv" else move))
    monkeypatch.setattr(paper, "YEARS", paper.YEARS[:1])
    men = next(paper.tallies())
    assert {men.verdicts["70", column].kind for column in ("d_mv", "l_v")} == {"unexplained"}


def test_the_exponential_method_returns_a_published_table():
    name = "japan_male_marital_multistate_2020"
    built = built_from(
        "multistate", shared(f"public/cases/{name}.csv"), method="exponential", flavour="addin"
    )
    for state in STATUSES:
        assert_allclose(
            quantity(built, f"l_{state}"), case(name)[f"expected_l_{state.upper()}"], atol=0.001, rtol=0
        )


@pytest.mark.parametrize("method", ["single", "linear"])
def test_constant_rates_have_a_closed_form(method, tmp_path):
    built = built_from("multistate", *counts_files(tmp_path), method=method)
    assert_allclose(quantity(built, "m_female"), [list(CONSTANT.values())] * 4)
    assert (built.results["pfm"], built.results["ds"]) == pytest.approx((0.03 / 0.04, 1 / 0.04))
    # One warning is of the open group at 30, which most people reach.
    assert len(built.checks("WARN")) == 1 + (method == "single")
    if method == "linear":
        # A marriage lasts 20 years. A fifth end in divorce and two fifths in widowhood, and may recur.
        married = (20 + 0.2 / 0.12 + 0.4 / 0.06) / (1 - 0.2 * 0.1 / 0.12 - 0.4 * 0.01 / 0.06)
        assert_allclose(quantity(built, "E_m_female"), married)
        assert built.results["e15"] == pytest.approx(25 + 0.75 * married)
        assert (built.results["pmv"], built.results["dw"]) == pytest.approx((0.2, 1 / 0.06))


def test_single_years_take_rates_too_high_for_their_group_and_come_near_the_exponential(tmp_path):
    files = counts_files(tmp_path, remarriages_of_divorced=600)
    with pytest.raises(InputError, match=r"out of v add up to 0\.62.*single_years=yes"):
        built_from("multistate", *files)
    built = built_from("multistate", *files, single_years="yes", method="linear")
    assert quantity(built, "l_s_female")[7] == pytest.approx(100_000 * (0.98 / 1.02) ** 7)
    exact = built_from("multistate", *files, method="exponential", flavour="addin")
    assert_allclose(quantity(built, "l_v_female")[::5], quantity(exact, "l_v_female"), rtol=0.005)


def test_one_sex_s_previous_population_does_not_stand_for_the_other_s(tmp_path):
    files = counts_files(tmp_path, sexes=("male", "female"))
    before = tidy_file(tmp_path, sex=["male"] * 4, age=AGES, previous_population=[10_000] * 4)
    with pytest.raises(InputError, match="previous_population for Females"):
        built_from("multistate", *files, before)
    built = built_from("multistate", *files, before, growth=1.01**4 - 1)
    assert (rate(built, "s>m", "male")[0], rate(built, "s>m")[0]) == pytest.approx((0.03, 0.0303))


def test_a_table_s_own_counts_give_it_back(tmp_path):
    rates = np.random.default_rng(0).uniform(0.01, 0.1, (9, 4))
    known = multistate([15, 20, 25, 30], MARITAL_MOVES, rates, "s")
    flows, lived = dict(zip(known.moves, known.flows, strict=True)), known.state_nLx
    columns = {"first_marriages": "s>m", "divorces": "m>v", "widowings": "m>w"}
    columns |= {"remarriages_of_divorced": "v>m", "remarriages_of_widowed": "w>m"}
    files = counts_files(
        tmp_path,
        people=dict(zip(known.states, lived, strict=True)),
        died={state: flows[f"{state}>d"] for state in STATUSES},
        **{column: flows[move] for column, move in columns.items()},
    )
    assert_allclose(quantity(built_from("multistate", *files, method="linear"), "m_female"), rates.T)


@pytest.mark.parametrize(("flavour", "step"), [("formulas", 5), ("formulas", 1), ("addin", 5)])
def test_every_adjustment_at_once_has_its_closed_form(flavour, step, office, tmp_path):
    status, events = counts_files(
        tmp_path,
        sexes=("male", "female"),
        widowings=None,
        remarriages_of_divorced=None,
        remarriages_of_widowed=None,
        remarriages=120,
        # Men grow by 1.01⁴ a year and women not at all. A fifth of each are of unknown status.
        previous_population=[12_500 / 1.01**4] * 4 + [12_500] * 4,
    )
    with status.open("a", encoding="utf-8") as file:
        file.writelines(f"{sex},unknown,{age},2500,0\n" for sex in ("male", "female") for age in AGES)
    couples = tidy_file(
        tmp_path,
        "couples.csv",
        age=AGES * 3,
        spouse_age=[z for z in ("25～27歳", "28歳以上", "15～24歳") for _ in AGES],
        couples=[0, 0, 1, 1, 0, 0, 0, 2, 2, 1, 1, 0],
    )
    ended = tidy_file(
        tmp_path,
        "ended.csv",
        age=AGES * 2,
        duration=[0] * 4 + [1] * 4,
        remarriages_of_widowed_by_age_at_end=[1, 1, 1, 1, 5, 0, 0, 0],
        remarriages_of_divorced_by_age_at_end=[15, 6, 3, 1, 0, 0, 5, 1],
    )
    delays = tidy_file(
        tmp_path,
        "delays.csv",
        year=[2018, 2018, 2018, 2019, 2019, 2020],
        duration=[0, 1, 2, 0, 1, 0],
        divorces_registered=[80, 15, 5, 160, 30, 120],
    )
    totals = tidy_file(tmp_path, "totals.csv", sex=["female"], first_marriages_eventual=[600])
    files = (status, events, couples, ended, delays, totals)
    settings = {"sex": "female", "year": 2020, "balance": "yes", "single_years": "yes" if step == 1 else "no"}
    built = built_from("multistate", *files, flavour=flavour, **settings)

    married = (3750 + 3750 / 1.01) / 2
    expected = {
        "s>m": 120 * 1.25 / 5000,
        "s>d": 40 / 5000,
        "m>v": 30 * 1.25 / married,
        # 120 husbands die below 25 and 120 above.
        "m>w": np.array([60, 30, 30 + 30, 90]) / married,
        # The widowed are 5, 2, 1 and 1 at remarriage, and the divorced 15, 6, 7 and 3.
        "w>m": 120 * np.array([1 / 4, 1 / 4, 1 / 8, 1 / 4]) / 2500,
        "v>m": 120 * np.array([3 / 4, 3 / 4, 7 / 8, 3 / 4]) / 1250,
    }
    for move, values in expected.items():
        assert_allclose(rate(built, move, "2020_female")[:: 5 // step], values, err_msg=move)
    assert built.passed
    assert_libreoffice_agrees(office, built, tmp_path)


def test_japan_2020_from_the_downloads(office, tmp_path):
    built = built_from("multistate", *downloads(), EVENTS, TOTALS, growth=-0.0015, method="linear")
    assert built.passed
    assert ["80+: this is taken as the open group" in text.en for text in built.checks("WARN")] == [True] * 2
    # Men of 30-34: first marriages, scaled to the year's total, over the never married moved to July.
    expected = 78_103 * 423_484 / 319_346 / (1_776_898 / 0.9985**0.25)
    assert rate(built, "s>m", "2020_male")[3] == pytest.approx(expected)
    # The 23rd Life Tables have e(0) = 81.56 and 87.71. These deaths leave out foreigners, and 80+ is open.
    assert built.results["e15_male"] + 15 == pytest.approx(81.56, abs=0.5)
    assert built.results["e15_female"] + 15 == pytest.approx(87.71, abs=1.5)
    assert_libreoffice_agrees(office, built, tmp_path)


def test_an_empty_template_for_counts_once_typed_into_equals_a_build(office, tmp_path):
    settings = {"sex": "female", "year": "2020"}
    gathered = gathered_from("multistate", *counts_files(tmp_path), **settings)
    empty = new(template_named("multistate"), Choices(settings), ",".join(AGES))
    assert set(empty.inputs) == set(gathered.inputs)
    typed = office.recalculate(saved(empty, tmp_path), typing(empty.layout, gathered.inputs))
    home = empty.layout.homes["result_e15"]
    assert typed[home.sheet][home.place(())] == pytest.approx(build(gathered).results["e15"])


def test_years_may_differ_in_form_and_ages_and_the_latest_is_the_headline(tmp_path):
    earlier = rates_file(tmp_path, [0, 1, "2+"], year=[2015] * 3, sex=["female"] * 3, s_m=[0.01] * 3)
    files = counts_files(tmp_path)
    for path in files:
        head, *lines = path.read_text("utf-8").splitlines()
        path.write_text("\n".join([f"year,{head}", *(f"2020,{line}" for line in lines)]), "utf-8")
    built = built_from("multistate", earlier, *files)
    assert built.layout.recipe.axes["year"] == (2015, 2020)
    assert (quantity(built, "life_cycle_2015_female")[1], built.results["pfm"]) == pytest.approx((0.5, 0.75))


def test_children_need_only_their_totals(tmp_path):
    status, events = counts_files(tmp_path)
    totals = [("0-4", 1000, 5), ("5-14", 2000, 2), *((age, 10_000, 220) for age in AGES)]
    with status.open("a", encoding="utf-8") as file:
        file.writelines(f"female,total,{age},{people},{deaths}\n" for age, people, deaths in totals)
    events.write_text(events.read_text("utf-8").replace("15-19", "19歳以下"), "utf-8")
    built = built_from("multistate", status, events)
    assert_allclose(rate(built, "s>d")[:3], [0.005, 0.001, 0.01])
    assert_allclose(rate(built, "s>m")[:3], [0, 0, 0.03])
    assert "e0" in built.results


def test_a_child_s_rates_may_be_blank(tmp_path):
    ages = ["0-14", "15-19", "20+"]
    built = built_from("multistate", rates_file(tmp_path, ages, s_m=[None, 0.03, 0.03]))
    assert quantity(built, "l_m")[1] == 0


OLD = ["15-19", *(f"{x}-{x + 4}" for x in range(20, 95, 5)), "95+"]


@pytest.mark.parametrize(
    ("top", "last"), [([0.1, 0.1, 0.1], "95+"), ([0.1, 0.1, 0], "90+"), ([0.6, 0.7, 0.8], "85+")]
)
def test_the_table_is_closed_where_the_top_ages_fail(top, last, tmp_path):
    dying = [0.02] * 14 + top
    from_rates = [rates_file(tmp_path, OLD, v_d=dying)]
    for files in (from_rates, counts_files(tmp_path, OLD, died={"v": np.multiply(dying, 1000)})):
        recipe = built_from("multistate", *files).layout.recipe
        assert recipe.axes["age"][-1] == last
        assert any(f" {last[:-1]}" in note.en for note in recipe.notes) == (last != "95+")


@pytest.mark.parametrize(
    ("changes", "settings", "message"),
    [
        (
            {"s_m": [0.1, None, 0.1, 0.1]},
            {},
            r"s>m, age 20-24 \(rates.csv, row 3, column B.*the cell is empty",
        ),
        ({"m_v": [0.1, -1, 0.1, 0.1]}, {}, r"m>v, age 20-24.*negative"),
        ({"s_m": [30] * 4}, {}, "age 15-19: the rates out of s .*per 1,000.*--flavour addin"),
        ({"w_d": [None] * 4}, {}, "needs w>d"),
        ({"ages": ["15-19", "20-24", "25-29", "30-34"]}, {}, "the last group is closed"),
        ({}, {"method": "exponential"}, "no plain formula.*--flavour addin"),
        ({}, {"growth": 0.01}, "start from rates"),
        ({}, {"pool": "years"}, "--set pool: .*start from rates"),
        ({}, {"open_age": 20}, "20 is below 30"),
        ({}, {"given": "counts"}, "needs deaths and population and first_marriages"),
    ],
)
def test_bad_rates_are_refused(changes, settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        built_from("multistate", rates_file(tmp_path, **changes), **settings)


@pytest.mark.parametrize(
    ("changes", "settings", "message"),
    [
        ({"divorces": [30, None, 30, 30]}, {}, r"divorces, female, age 20-24 \(events.csv, row 3.*empty"),
        ({"widowings": None}, {}, "needs widowings; or couples"),
        (
            {"people": PEOPLE | {"w": [0, 9, 9, 9]}},
            {},
            "widowed, Females age 15-19: .*nobody is in the state",
        ),
        ({"died": {"v": 0}}, {}, "deaths: there are none among the divorced"),
        ({"remarriages": 9, "remarriages_of_widowed": 0, "remarriages_of_divorced": 0}, {}, "no shares"),
        ({"previous_population": 10}, {}, "previous_population, Females age 15-19: 10 is too far"),
        ({}, {"balance": "yes"}, "need both sexes"),
        ({}, {"growth": -0.15}, "per cent"),
        ({}, {"population_month": 10}, "--set growth=NUMBER"),
        ({}, {"pool": "years"}, "--set pool needs a year column"),
    ],
)
def test_bad_counts_are_refused(changes, settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        built_from("multistate", *counts_files(tmp_path, **changes), **settings)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"sex": ["female"], "divorces_eventual": [100]}, "less than the events already registered"),
        ({"year": [2019, 2019, 2020], "duration": [0, 2, 0], "divorces_registered": [9] * 3}, "single years"),
        (
            {"year": [2018, 2018, 2019], "duration": [0, 1, 0], "divorces_registered": [9] * 3},
            "nothing for 2020",
        ),
        (
            {"year": [2018, 2018, 2019, 2020], "duration": [0, 1, 0, 0], "divorces_registered": [9] * 4},
            "divorces_registered, .*year 2019: the cell is empty",
        ),
    ],
)
def test_bad_late_registrations_are_refused(columns, message, tmp_path):
    with pytest.raises(InputError, match=message):
        built_from("multistate", *counts_files(tmp_path), tidy_file(tmp_path, **columns), year=2020)


def test_events_that_miss_the_youngest_ages_are_refused(tmp_path):
    status, events = counts_files(tmp_path)
    head, _, *lines = events.read_text("utf-8").splitlines()
    events.write_text("\n".join([head, *lines]), "utf-8")
    with pytest.raises(InputError, match=r"first_marriages, .*no group starts at 15"):
        built_from("multistate", status, events)
