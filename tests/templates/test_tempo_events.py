"""`tempo` for events that not all experience: first marriages, and births by order."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from seimei import InputError, read
from seimei.templates import template_named
from seimei.templates.tempo.facts import SUBJECTS
from seimei.workflows.gather import Choices
from seimei.workflows.new import new
from tests.engine.test_tempo_quantum import mean_and_never
from tests.support.needs import shared
from tests.support.workbooks import assert_libreoffice_agrees, built_from, quantity, tidy_file
from tests.templates.test_tempo import about, every_flavour, grid_file

GROUPS = ["15-19", "20-29", "30-44", "45-49", "50-59", "60+"]
AGES, YEARS = range(24, 30), range(2000, 2010)


def postponed(share, soonest=24):
    """The same share of each cohort has the event. From the cohort of 1980 on, half have it a year later."""

    def rate(x, year):
        age = AGES[x]
        return (
            share * {soonest: 1}.get(age, 0) if year - age < 1980 else share * (age - soonest in (0, 1)) / 2
        )

    return rate


def births_by_order(folder):
    orders = {"1": postponed(0.9), "2": postponed(0.6, 26), "3+": lambda x, _: 0.05}
    return [
        grid_file(folder, AGES, YEARS, f"{i}.csv", {"order": order}, fertility=rate)
        for i, (order, rate) in enumerate(orders.items())
    ]


@every_flavour
def test_turkish_men(flavour):
    path = shared("public/cases/preston_box4_4_smam_turkey_1990.csv")
    built = built_from("tempo", path, columns={"population": "men"}, flavour=flavour, year=1990)
    assert built.results == pytest.approx({"smam": 25.003883, "never": 0.023312}, abs=5e-7)


def test_the_census_by_status_gives_what_its_published_shares_give():
    path = shared("public/files/estat_census_marital_status_2020.csv")
    results = built_from("tempo", path).results
    for sex in ("female", "male"):
        shares = read(path, where={"sex": sex, "status": "never_married"})["share"].to_numpy()
        never = shares[6:8].mean()
        expected = (15 + 5 * shares[:7].sum() - 50 * never) / (1 - never), never
        assert (results[f"smam_{sex}"], results[f"never_{sex}"]) == pytest.approx(expected, abs=1e-5)


@every_flavour
@pytest.mark.parametrize("form", ["corrected", "printed"])
def test_the_total_first_marriage_rate_from_two_censuses(form, flavour, office, tmp_path):
    # All who marry do so at 20 in the first census, and at 30 in the second.
    single = {2000: [1, 0.1, 0.1, 0.1, 0.1, 0.1], 2020: [1, 1, 0.2, 0.2, 0.2, None]}
    path = grid_file(tmp_path, GROUPS, single, share_single=lambda x, year: single[year][x])
    built = built_from("tempo", path, flavour=flavour, form=form)
    tempo = -0.85 * (0.5 if form == "corrected" else (42.5 - 230 / 9) / 20)
    expected = {"smam": 30, "never": 0.2, "tfmr": 0.3, "tempo": tempo, "quantum": 0.3 - 0.85 - tempo}
    assert built.results == pytest.approx(expected | {"tempo_free": 0.3 - tempo})
    assert ("form that the paper prints" in about(built)) == (form == "printed")
    if form == "printed":
        assert_libreoffice_agrees(office, built, tmp_path)


@pytest.mark.parametrize(
    ("form", "tempo", "quantum"), [("corrected", -0.078233, -0.082924), ("printed", -0.300455, 0.139298)]
)
def test_the_total_is_what_direct_integration_gives(form, tempo, quantum, tmp_path):
    """A year's change is centred on t = 50, and follows the tangent there."""
    before, after = np.array([mean_and_never(t) for t in (49.999, 50.001)])
    middle, slope = (before + after) / 2, (after - before) / 0.002
    mean_age, never = np.transpose([middle - slope / 2, middle + slope / 2])
    results = built_from(
        "tempo", tidy_file(tmp_path, year=[2000, 2001], mean_age=mean_age, never=never), form=form
    ).results
    assert [results[name] for name in ("tfmr", "tempo", "quantum")] == pytest.approx(
        [0.738843, tempo, quantum], abs=5e-7 if form == "corrected" else 1e-5
    )


@every_flavour
def test_a_postponement_shows_as_tempo_alone(flavour, tmp_path):
    path = grid_file(tmp_path, AGES, YEARS, first_marriage_rate=postponed(0.9))
    built = built_from("tempo", path, flavour=flavour, before="constant")
    lost = np.where(np.array(YEARS) == 2004, 0.45, 0)
    assert_allclose(quantity(built, "total"), 0.9 - lost)
    assert_allclose(quantity(built, "tempo"), -lost, atol=1e-12)
    assert_allclose(quantity(built, "tempo_free"), 0.9)
    assert (built.results["smam"], built.results["never"]) == pytest.approx((25, 0.1))
    assert built.passed


@every_flavour
@pytest.mark.parametrize("form", ["corrected", "printed"])
def test_the_theorem_summed_over_birth_orders_is_the_tfr(form, flavour, office, tmp_path):
    built = built_from("tempo", *births_by_order(tmp_path), flavour=flavour, form=form)
    tfr = 1.8 - 0.45 * (np.array(YEARS) == 2004) - 0.3 * (np.array(YEARS) == 2006)
    assert_allclose(quantity(built, "tfr"), tfr)
    assert_allclose(quantity(built, "total"), [*[np.nan] * 6, *tfr[6:]])
    assert_allclose(quantity(built, "tempo_free")[6:], 1.8)
    assert built.results["adjusted_tfr"] == pytest.approx(1.8)
    assert "#N/A before 2006" in about(built)
    assert built.passed
    if form == "printed":
        assert_libreoffice_agrees(office, built, tmp_path)


@every_flavour
def test_japans_adjusted_tfr_with_the_theorem_beside_it(flavour, office, tmp_path):
    files = [shared(f"public/files/hfd_JPN{name}RRbo.txt") for name in ("tfr", "mab")]
    alone = built_from("tempo", *files, flavour=flavour)
    # 1969, from the files' first three lines.
    by_order = [
        (0.946, 25.81 - 25.88),
        (0.847, 28.47 - 28.58),
        (0.275, 30.76 - 30.71),
        (0.048, 0),
        (0.02, 35.51 - 35.79),
    ]
    assert quantity(alone, "adjusted")[1] == pytest.approx(
        sum(tfr / (1 - change / 2) for tfr, change in by_order)
    )
    assert alone.passed
    assert alone.checks("WARN") == []

    orders = ["1", "2", "3", "4", "5+"]
    means = tidy_file(
        tmp_path,
        year=[2005] * 5 + [2010] * 5,
        order=orders * 2,
        mean_age=[30] * 5 + [31] * 5,
        never=[0.7] * 10,
    )
    both = built_from("tempo", *files, means, flavour=flavour)
    split = {"total": 1.2, "tempo": -0.3, "quantum": 0, "tempo_free": 1.5}
    assert both.results == pytest.approx(alone.results | split)
    assert_libreoffice_agrees(office, both, tmp_path)


def test_orders_that_fall_short_of_their_total_raise_a_warning(tmp_path):
    years, orders = np.repeat([2000, 2001, 2002], 3), ["1", "2", "total"] * 3
    built = built_from(
        "tempo", tidy_file(tmp_path, year=years, order=orders, tfr=[0.7, 0.5, 1.4] * 3, mab=[28, 30, 29] * 3)
    )
    assert ["sum of the orders" in label.en for label in built.checks("WARN")] == [True]


@pytest.mark.parametrize(
    ("ages", "keys", "columns", "message"),
    [
        (AGES, {}, {"fertility": lambda *_: 0.3}, "needs birth orders from 1.*has none"),
        (AGES, {"order": "2"}, {"fertility": lambda *_: 0.1}, "needs birth orders from 1.*has 2"),
        (
            AGES,
            {"order": "1"},
            {"fertility": lambda *_: 0.3},
            "fertility, birth order 1, year 2003, age 27:.*more than 1",
        ),
        (AGES, {"order": "1"}, {"fertility": lambda *_: 0}, "order 1, year 2005.*nobody in this cohort"),
        (AGES, {}, {"first_marriage_rate": lambda x, _: None if x == 2 else 0.1}, "age 26, year 2000.*empty"),
        (GROUPS, {}, {"first_marriage_rate": lambda *_: 0.1}, "age 15-19.*single ages"),
        (GROUPS, {}, {"share_single": lambda x, _: 90 - x}, "per cent"),
        (GROUPS[:4], {}, {"share_single": lambda x, _: 0.9 - x / 5}, "each side of 50"),
        (
            GROUPS,
            {},
            {"single": lambda x, _: 90 - x, "population": lambda *_: 89},
            "single, year 2000, age 15-19",
        ),
    ],
)
def test_bad_input_is_refused_with_its_place(ages, keys, columns, message, tmp_path):
    with pytest.raises(InputError, match=message):
        built_from("tempo", grid_file(tmp_path, ages, YEARS, keys=keys, **columns))


@pytest.mark.parametrize(
    ("subject", "form"), [(name, form) for name, forms in SUBJECTS.items() for form in forms]
)
def test_each_form_has_an_empty_template(subject, form):
    ages = {"population": "0..3+", "fertility": "20..22", "first_marriage_rate": "20..22"}.get(form)
    ages = ages or ("0..3+" if subject == "mortality" else "15,20,...,55+")
    empty = new(template_named("tempo"), Choices({"subject": subject, "given": form}), ages, "2000..2003")
    assert set(empty.results.values()) == {None}
    assert not empty.passed
