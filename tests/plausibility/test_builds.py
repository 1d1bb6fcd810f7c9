"""What a build refuses, warns of and notes. The right results are those of ../shared/faults/README.md."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

import seimei as package
from seimei.errors import InputError
from seimei.inputs.plausibility import judge
from seimei.inputs.source_tables import SourceTables
from seimei.templates import registered
from seimei.workflows.build import build
from seimei.workflows.demo import gather_demo
from seimei.workflows.gather import Choices, gather, read_tables, rows_of
from tests.support.needs import shared
from tests.support.paths import reading_of
from tests.support.slips import sound_table

AGES = (0, 1, *range(5, 105, 5))
JAPANESE = {"国籍総数か日本人": "うち日本人"}
GIRLS = {"girl_share": 0.488}


def faults(*names):
    return [shared(f"faults/{name}") for name in names]


def table(*names, ages=AGES):
    sound = sound_table(1, ages)
    return pd.DataFrame({name: sound[name] for name in ("age", *names)})


def said(texts, *words):
    return any(all(word in text for word in words) for text in texts)


@pytest.mark.parametrize(
    ("template", "file", "settings", "words"),
    [
        ("life-table", "files/deaths-gt-pop.csv", {}, r"age 35-39 \(deaths-gt-pop.csv, row 10"),
        ("standardised-rates", "numbers/cause-in-thousands.csv", {"standard": "who-2000"}, "thousands"),
        ("decomposition", "numbers/high-mortality.csv", {}, "times the population"),
        ("stable", "numbers/stable-males-only.csv", GIRLS, "every row of it is for sex male"),
    ],
)
def test_refusals(template, file, settings, words):
    with pytest.raises(InputError, match=words):
        package.build(template, faults(file), settings=settings)


@pytest.mark.parametrize(
    ("template", "file", "settings", "warning", "note"),
    [
        ("life-table", "cut-at-70.csv", {}, "age 70+: this is taken as the open group", "70 and over"),
        ("life-table", "mx-in-per-cent.csv", {}, "per cent", ""),
        ("life-table", "q-headed-as-rate.csv", {}, "", "死亡率 is taken as the central death rate"),
        ("marital-status", "marital-qx-reversed.csv", {}, "reverse order", ""),
        ("stable", "stable-radix-48800.csv", GIRLS | {"last_ex": 6}, "radix", "radix of 100,000"),
        ("standardised-rates", "cause.csv", {"standard": "who-2000"}, "", ""),
    ],
)
def test_warnings_and_notes(template, file, settings, warning, note):
    workbook = package.build(template, faults(f"numbers/{file}"), settings=settings)
    assert workbook.passed
    assert said(workbook.warnings, warning) if warning else workbook.warnings == []
    assert not note or said(workbook.notes, note)


def test_a_warning_reaches_the_terminal_json_about_and_audit(seimei, tmp_path):
    data, book = tmp_path / "cut.csv", tmp_path / "book.xlsx"
    table("deaths", "population", ages=AGES[:16]).to_csv(data, index=False)
    warnings = json.loads(seimei("build", "life-table", data, "-o", book, "--json").out)["warnings"]
    [warning] = [one for one in warnings if "age 70+" in one]
    assert warning in seimei("build", "life-table", data, "-o", book, "--force").out
    assert said((str(cell) for row in load_workbook(book)["About"].values for cell in row), warning)
    audit = json.loads(seimei("audit", book, "--json").out)
    assert audit["findings"] == []
    assert said(audit["warnings"], "open group")


def test_rates_too_high_to_compute_with_are_the_inputs_fault():
    data = pd.read_csv(*faults("numbers/high-mortality.csv"))
    data = data.assign(mx=data["deaths"] / data["population"]).drop(columns="population")
    with pytest.raises(InputError, match="higher than in any known population"):
        package.build("decomposition", data)


def test_an_area_in_two_cases_is_one_area():
    [file] = faults("numbers/area-case.csv")
    for where in ({}, {"area": "Belgium"}):
        assert "e50" in package.build("healthy-life", file, where=where).results


def test_the_files_own_expectancy_picks_the_column():
    [file] = faults("files/contradicts-own-ex.csv")
    assert package.build("life-table", file).results["e0"] == pytest.approx(78.81, abs=0.005)
    file = pd.read_csv(file).rename(columns={"Mx": "mx"})[["age", "mx", "qx", "ex"]]
    workbook = package.build("life-table", file)
    assert workbook.results["e0"] == pytest.approx(78.81, abs=0.005)
    assert said(workbook.notes, "qx is used", "78.81")
    assert said(package.build("life-table", file, settings={"given": "mx"}).warnings, "6.69", "78.81")


def test_the_files_own_expectancy_settles_a_heading_with_two_readings():
    data = pd.read_csv(*faults("numbers/q-headed-as-rate.csv"))
    workbook = package.build("life-table", data.assign(平均余命=[87.71] + [None] * (len(data) - 1)))
    assert workbook.results["e0"] == pytest.approx(87.71, abs=0.005)
    assert said(workbook.notes, "probability of dying q", "87.71")


def test_counts_are_kept_though_the_files_expectancy_differs():
    data = table("deaths", "population", "qx", "ex")
    workbook = package.build("life-table", data.assign(deaths=data["deaths"] * 2))
    assert "e0_lower" in workbook.results
    assert said(workbook.warnings, f"own ex is {data['ex'][0]:.2f}")


def test_the_files_own_tfr():
    data = table("fertility", "mx", ages=range(0, 105, 5))
    tfr = 5 * data["fertility"].sum()
    assert package.build("stable", data.assign(tfr=round(tfr, 2)), settings=GIRLS).warnings == []
    halved = data.assign(tfr=tfr, fertility=data["fertility"] / 2)
    assert said(package.build("stable", halved, settings=GIRLS).warnings, f"{tfr / 2:.3f}", f"{tfr:.3f}")


def test_a_heading_that_contradicts_its_use():
    for options in ({"files": table("qx"), "columns": {"mx": "qx"}}, {"inputs": {"mx": table("qx")}}):
        with pytest.raises(InputError) as refusal:
            package.build("life-table", **options)
        assert refusal.value.kind == "heading_contradicts_use"


@pytest.mark.parametrize("template", ["stable", "projection", "stable-series"])
def test_choosing_women_does_not_choose_their_daughters(template):
    files = faults("office/births.csv", "office/deaths.csv", "office/census.csv")
    where = {"area": "架空県", "year": 2020, "sex": "女", **JAPANESE}
    workbook = package.build(template, files, where=where, settings=GIRLS)
    assert workbook.results["nrr"] == pytest.approx(0.647, abs=0.0005)
    assert said(workbook.notes, "the sex is the child's")


def test_girls_with_no_total_are_not_multiplied_again():
    women = table("births", "deaths", "population", ages=range(0, 105, 5))
    children = pd.concat(
        women.assign(sex=sex, births=women["births"] * share) for sex, share in (("女", 0.488), ("男", 0.512))
    )
    right = package.build("stable", women, settings=GIRLS).results["nrr"]
    for options in ({"settings": GIRLS}, {"settings": GIRLS, "where": {"sex": "女"}}, {}):
        assert package.build("stable", children, **options).results["nrr"] == pytest.approx(right)
    with pytest.raises(InputError, match="girls alone"):
        package.build("projection", children, settings=GIRLS)
    both_parents = pd.concat(women.assign(sex=sex) for sex in ("女", "男"))
    assert package.build("stable", both_parents, settings=GIRLS).results["nrr"] == pytest.approx(right)


def test_the_dates_of_registers():
    deaths, *registers = faults("office/deaths.csv", "office/register-2023.xlsx", "office/register-2024.xlsx")
    men = {"area": "青葉市", "sex": "男"}
    far = package.build("life-table", [deaths, registers[1]], where=men | {"year": 2019})
    assert said(far.warnings, "2019", "2024-01-01")

    def moved(month):
        settings = {"year": 2023, "population_month": month}
        return package.build("life-table", [deaths, *registers], where=men, settings=settings)

    met = moved(1)
    assert met.warnings == []
    assert said(met.notes, "1 July", "2023-2024")
    assert said(moved(10).warnings, "population_month is 10", "2023-01-01")

    batch = package.batch(
        "life-table", [deaths, registers[1]], by=["area", "sex"], where={"year": 2023}, summary_only=True
    )
    row = batch.results.query("area == '青葉市' and sex == 'male'")
    assert row["e0"].item() == pytest.approx(81.19, abs=0.005)


def test_one_census_for_three_years_and_whom_it_counts():
    files, men = faults("office/deaths.csv", "office/census.csv"), {"area": "架空県", "sex": "男"}
    settings = {"year": "2019-2021", "pool": "years", "population_month": 10}
    pooled = package.build("life-table", files, where=men | JAPANESE, settings=settings)
    assert pooled.warnings == []
    assert said(pooled.notes, "multiplied by 3")
    assert said(pooled.notes, "1 July", "2015-2020")
    everybody = package.build("life-table", files, where=men | {"year": 2020, "国籍総数か日本人": "国籍総数"})
    assert said(everybody.warnings, "Japanese nationals", "all nationalities")


def test_labels_give_away_the_wrong_sex_or_year():
    def built(key, of_deaths, of_people):
        deaths, people = (
            table("deaths").assign(**{key: of_deaths}),
            table("population").assign(**{key: of_people}),
        )
        return package.build("life-table", {"deaths.csv": deaths, "people.csv": people})

    assert said(built("year", 2020, 2015).warnings, "2020", "2015")
    with pytest.raises(InputError, match="same sex"):
        built("sex", "male", "female")


def test_a_batch_says_the_same_with_and_without_workbooks():
    sound = table("deaths", "population")
    slipped = {
        "sound": sound,
        "tens": sound.assign(population=np.where(sound["age"] == 60, 0.1, 1) * sound["population"]),
        "one cause": sound.assign(deaths=np.ceil(sound["deaths"] / 30)),
        "too many": sound.assign(
            deaths=np.where(sound["age"] == 35, 1.1 * sound["population"], sound["deaths"])
        ),
    }
    data = pd.concat(one.assign(area=area) for area, one in slipped.items())
    quick, full = (
        package.batch("life-table", data, by="area", summary_only=only, jobs=1) for only in (True, False)
    )
    assert quick.exceptions == full.exceptions
    kinds = {one["area"]: one["kind"] for one in quick.exceptions}
    assert kinds == {"tens": "warning", "one cause": "warning", "too many": "refused"}


@pytest.mark.slow
@pytest.mark.parametrize("name", registered())
def test_no_demo_is_warned_of(name):
    recipe = build(gather_demo(registered()[name])).layout.recipe
    assert recipe.improbable + recipe.warnings == ()


def test_villages_are_not_refused_for_chance():
    random, sound = np.random.default_rng(500), sound_table(0, AGES)
    people = random.multinomial(500, sound["population"] / sound["population"].sum(), size=100)
    deaths = random.poisson(people * sound["mx"])
    villages = pd.DataFrame(
        {"area": np.repeat([f"Town{i}" for i in range(100)], len(AGES)), "age": AGES * 100}
    ).assign(deaths=deaths.ravel(), population=people.ravel())
    exceptions = package.batch("life-table", villages, by="area", summary_only=True, jobs=1).exceptions
    assert not [one for one in exceptions if one["kind"] != "warning" and "no table" not in one["reason"]]
    assert not [one for one in exceptions if "known population" in one["reason"]]


@pytest.mark.slow
@pytest.mark.parametrize("names", [("jmd_japan_Deaths", "jmd_japan_Exposures"), ("hmd_sweden_Mx",)])
def test_no_year_of_japan_or_sweden_is_refused(names):
    """Each goes through all of a build but the workbook's formulas, which the other tests compare."""
    template = registered()["life-table"]
    reading = reading_of([shared(f"public/files/{name}_1x1.txt") for name in names])
    rows, warned, count = rows_of(reading, read_tables(reading)), 0, 0
    for sex in ("female", "male"):
        of_sex = [one[one.keys["sex"] == sex] for one in rows]
        for year in of_sex[0].distinct("year"):
            files = SourceTables([one[one.keys["year"] == year] for one in of_sex])
            recipe, inputs, _ = gather(template, files, Choices())
            known = inputs | template.cross_check(recipe, inputs)
            breaches = list(judge(template.book(recipe), recipe, known.__getitem__))
            assert not any(breach.rule.refuses for breach in breaches), (year, sex)
            warned, count = warned + bool(breaches), count + 1
    print(f"{warned} of {count} are warned of")
    assert warned < 0.02 * count


@pytest.mark.parametrize("reversed_columns", [["deaths"], ["deaths", "population"]])
def test_reversed_ages_are_warned_of_in_standardised_rates_that_end_at_85(reversed_columns):
    data = pd.read_csv(Path(__file__).parents[2] / "examples/austria-1992-males.csv", comment="#")[
        ["age", "deaths", "population"]
    ]
    data[reversed_columns] = data[reversed_columns].to_numpy()[::-1]
    workbook = package.build("standardised-rates", data, settings={"standard": "who-2000"})
    assert said(workbook.warnings, "reverse order")


def test_a_cause_that_kills_mostly_the_young_is_not_warned_of():
    data = pd.DataFrame({"age": range(0, 90, 5), "population": 1_000_000})
    data["deaths"] = np.where(data["age"].between(15, 45), 800, 100)
    assert package.build("standardised-rates", data, settings={"standard": "who-2000"}).warnings == []


@pytest.mark.parametrize(("area", "is_warned_of"), [("架空県", True), ("架空県青葉市", False)])
def test_deaths_and_population_of_different_areas(area, is_warned_of):
    files = [table("deaths").assign(area="青葉市"), table("population").assign(area=area)]
    assert said(package.build("life-table", files).warnings, "same area") == is_warned_of


@pytest.mark.parametrize("name", [{"area": "府中市"}, {}], ids=["named", "unnamed"])
@pytest.mark.parametrize("codes", [("13206", "34208"), ("132063", "342084")])
def test_towns_of_one_name_are_told_apart_by_their_codes(codes, name):
    files = [
        table(column).assign(area_code=code, **name)
        for column, code in zip(("deaths", "population"), codes, strict=True)
    ]
    assert said(package.build("life-table", files).warnings, "same area", *codes)


@pytest.mark.parametrize("code", ["01100", "1100", "011002", "11002"])
def test_a_code_is_the_same_without_its_zero_or_with_its_check_digit(code):
    files = [table("deaths").assign(area_code="01100"), table("population").assign(area_code=code)]
    assert package.build("life-table", files).warnings == []


@pytest.mark.parametrize(("region", "is_warned_of"), [("広島県", True), ("13東京都", False), ("関東", False)])
def test_towns_of_one_name_are_told_apart_by_their_prefectures(region, is_warned_of):
    files = [
        table("deaths").assign(region="東京都", area="府中市"),
        table("population").assign(region=region, area="府中市"),
    ]
    assert said(package.build("life-table", files).warnings, "東京都 府中市", "same area") == is_warned_of


def test_one_wrong_population_among_several_is_warned_of():
    files = [
        table("deaths").assign(area="府中市", year=2020),
        table("population").assign(area="府中市", year=2020),
        table("population").assign(area="呉市", year=2021),
    ]
    warnings = package.build("life-table", files, settings={"population_month": 1}).warnings
    assert said(warnings, "for 府中市, but the population is for 呉市")


@pytest.mark.parametrize(("code", "count"), [("13206", 0), ("34208", 1)])
def test_each_of_two_compared_areas_is_held_to_its_own_population(code, count):
    files = [
        pd.concat([table(column).assign(area=area, area_code=own) for area, own in areas.items()])
        for column, areas in [
            ("deaths", {"八王子市": "13201", "府中市": "13206"}),
            ("population", {"八王子市": "13201", "府中市": code}),
        ]
    ]
    warnings = package.build("decomposition", files, settings={"from": "八王子市", "to": "府中市"}).warnings
    assert [said([one], "13206 府中市", "34208 府中市") for one in warnings] == [True] * count


@pytest.mark.parametrize(
    ("template", "settings"),
    [("decomposition", {"from": 2011, "to": 2012}), ("life-table", {"pool": "years"})],
)
def test_a_code_that_changed_between_two_years_is_not_warned_of(template, settings):
    files = [
        table("deaths", "population").assign(area="熊本市", area_code=code, year=year)
        for year, code in [(2011, "43201"), (2012, "43100")]
    ]
    assert package.build(template, files, settings=settings).warnings == []


def test_births_of_both_sexes_are_held_to_the_area_of_the_women():
    files = [
        table("births").assign(area="府中市", sex="total"),
        table("population").assign(area="調布市", sex="female"),
    ]
    assert said(package.build("fertility", files).warnings, "for 府中市, but the population is for 調布市")


def test_options_that_are_not_a_dictionary_are_refused():
    with pytest.raises(InputError, match="dictionary"):
        package.build("life-table", table("deaths", "population"), where="year=2020")


def austria():
    path = Path(__file__).parents[2] / "examples/austria-1992-males.csv"
    return pd.read_csv(path, comment="#")[["age", "deaths", "population"]]


WHO = {"standard": "who-2000"}


@pytest.mark.parametrize(("template", "settings"), [("standardised-rates", WHO), ("life-table", {})])
@pytest.mark.parametrize("has_age_0", [True, False])
def test_a_population_that_alone_is_reversed_is_warned_of(template, settings, has_age_0):
    data = austria()
    if not has_age_0:
        data = data.groupby(data["age"] // 5 * 5)[["deaths", "population"]].sum().reset_index()
    data["population"] = data["population"].to_numpy()[::-1]
    assert said(package.build(template, data, settings=settings).warnings, "population:", "reverse order")


def test_deaths_in_thousands_are_warned_of_but_a_rare_cause_that_was_shared_out_is_not():
    data = austria()
    thousands = data.assign(deaths=data["deaths"] / 1000)
    assert said(package.build("standardised-rates", thousands, settings=WHO).warnings, "in thousands")
    # A total that is rounded on its own leaves a few deaths of unknown age, which are shared out.
    rounded = data.assign(deaths=thousands["deaths"].round() * 1.03)
    assert said(package.build("standardised-rates", rounded, settings=WHO).warnings, "in thousands")
    shared_out = data.assign(deaths=np.resize([1.03, 0, 2.06], len(data)))
    assert package.build("standardised-rates", shared_out, settings=WHO).warnings == []


@pytest.mark.parametrize(
    ("template", "settings", "kind"),
    [("standardised-rates", WHO, "more_events_than_people"), ("life-table", {}, "rates_too_high")],
)
def test_swapped_counts_are_refused_at_their_cell(template, settings, kind):
    swapped = austria().rename(columns={"deaths": "population", "population": "deaths"})
    with pytest.raises(InputError, match=r"\(data.csv, row 2, column C\).*swapped") as refusal:
        package.build(template, {"data.csv": swapped}, settings=settings)
    assert refusal.value.kind == kind
