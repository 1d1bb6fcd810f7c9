"""The projection itself, its totals and components, and momentum."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.labels.sexes import SEX_NAMES
from seimei.model import units
from seimei.model.axes import YEAR, Axis, axis_of, regrouped
from seimei.model.quantities import At, Quantity, Rule, constant, in_scope
from seimei.model.recipe import Recipe
from seimei.model.units import Unit
from seimei.templates.projection.rates import MIGRATION, has_migration, of_sex, sexes_of
from seimei.templates.shared.mortality import LABELS
from seimei.text import COLON, Text, joined, tr, tr_in

SOURCE = "Preston, Heuveline and Guillot (2001), Demography, chapter 6"
MOMENTUM_SOURCE = "Preston and Guillot (1997)"
BANDS = {"0_14": "x(0):x(14)", "15_64": "x(15):x(64)", "65_plus": "x(65):x.last"}
BIRTHS = tr("Births")
_PEOPLE = LABELS["population"]
_IN_STEP = tr("in the step up to the year")


def times_of(recipe: Recipe) -> tuple[Axis, Axis]:
    """Every date, and those after the first. Without a base year they count from 0."""
    year, width = recipe.facts.get("year", ""), int(axis_of(recipe).points[0].width)
    start, label = (int(year), YEAR) if year.isdigit() else (0, tr("Years ahead"))
    dates = tuple(start + width * step for step in range(int(recipe.facts["steps"]) + 1))
    return Axis("time", "y", label, dates), Axis("future", "y", label, dates[1:])


def bands_of(recipe: Recipe) -> list[str]:
    return list(BANDS) if regrouped(axis_of(recipe), "age_band", (0, 15, 65)) else []


def band_label(band: str) -> Text:
    start, _, end = band.partition("_")
    if end == "plus":
        return tr("Ages {start}+", start=start)
    return tr("Ages {start}-{end}", start=start, end=end)


def _earlier(at: At, ages: str) -> str:
    """The population at the start of the step."""
    return f"base[{ages}]" if at["y"].first else f"N[{ages}, y - 1]"


def _survivors(recipe: Recipe) -> Rule:
    """Half of a step's migrants come at its start, and half at its end."""
    late = " + M / 2" * has_migration(recipe)

    def formula(at: At) -> str:
        groups = [] if at["x"].first else ["x - 1", "x"] if at["x"].last else ["x - 1"]
        present = [_earlier(at, x) + f" + M[{x}] / 2" * has_migration(recipe) for x in groups]
        return f"({' + '.join(present) or 'born'}) * s{late}"

    return formula


def _girls(at: At) -> str:
    # The first group is left out: it has no births, and it depends on them.
    mothers = "x.first + 1 : x.last"
    return f"step * SUMPRODUCT(F[{mothers}], {_earlier(at, mothers)} + N[{mothers}, y]) / 2"


def cohort_quantities(recipe: Recipe) -> Iterator[Quantity]:
    age, (time, future) = axis_of(recipe), times_of(recipe)
    ahead = [date - int(time.keys[0]) for date in map(int, future.keys)]
    yield constant("ahead", tr("Years ahead"), ahead, over=future, symbol="t", unit=units.YEARS)
    moved = ", M" * has_migration(recipe)
    females = "age, base, F, lived, 1, {}" + moved
    calls = {
        "female": f"PROJECT_FEMALES({females.format('ahead')})",
        "male": f"PROJECT_MALES(age, base, births_both[:y], lived, girl_share{moved})",
    }
    yield Quantity(
        "born",
        of_sex(BIRTHS, "female"),
        _girls,
        over=future,
        symbol="",
        decimals=0,
        source=SOURCE,
        function=f"PROJECT_BIRTHS({females.format('ahead[y.last]')})",
        scope="female",
        unit=units.PERSONS,
    )
    if "male" in sexes_of(recipe):
        yield Quantity(
            "births_both",
            BIRTHS,
            "born_female / girl_share",
            over=future,
            symbol="B",
            decimals=0,
            unit=units.PERSONS,
        )
        boys = "births_both - born_female"
        yield Quantity(
            "born",
            of_sex(BIRTHS, "male"),
            boys,
            over=future,
            symbol="",
            decimals=0,
            scope="male",
            unit=units.PERSONS,
        )
    for sex in sexes_of(recipe):
        people = Quantity(
            "N",
            tr("Projected population"),
            _survivors(recipe),
            over=(age, future),
            symbol="",
            decimals=0,
            source=SOURCE,
            function=calls[sex],
            each=future,
            unit=units.PERSONS,
        )
        yield from in_scope(sex, [people, *_totals(recipe, sex)])
    yield from _summary(recipe)


def _sum_over(ages: str, *sexes: str) -> Rule:
    return lambda at: " + ".join(f"SUM({'base' if at['y'].first else 'N'}_{sex}[{ages}])" for sex in sexes)


def _totals(recipe: Recipe, sex: str) -> Iterator[Quantity]:
    age, (time, future) = axis_of(recipe), times_of(recipe)
    yield Quantity(
        "total",
        SEX_NAMES[sex],
        _sum_over("x.all", sex),
        over=time,
        symbol="",
        decimals=0,
        unit=units.PERSONS,
        full_label=_PEOPLE,
    )
    yield Quantity(
        "total_base",
        _PEOPLE,
        "total[y.first]",
        decimals=0,
        unit=units.PERSONS,
        full_label=tr("Base population"),
    )
    leaving = tr("Share that dies in a step")
    yield Quantity("dying", leaving, "1 - s[x + 1]", last="1 - s", over=age, symbol="1−S", unit=units.SHARE)

    def deaths(at: At) -> str:
        present = _earlier(at, "x.all") + " + M / 2" * has_migration(recipe)
        return f"SUMPRODUCT({present}, dying) + born * (1 - s[x.first])"

    yield Quantity(
        "died", of_sex(LABELS["deaths"], sex), deaths, over=future, symbol="", decimals=0, unit=units.PERSONS
    )


def _summary(recipe: Recipe) -> Iterator[Quantity]:
    (time, future), sexes = times_of(recipe), sexes_of(recipe)

    def added(name: str, label: Text, term: str, axis: Axis) -> Quantity:
        return Quantity(
            name,
            label,
            " + ".join(map(term.format, sexes)),
            over=axis,
            symbol="",
            decimals=0,
            unit=units.PERSONS,
            full_label=joined(label, _IN_STEP) if axis is future else _PEOPLE,
        )

    yield added("everyone", tr("Total"), "total_{}", time)
    yield added("all_born", BIRTHS if len(sexes) > 1 else tr("Girls born"), "born_{}", future)
    yield added("all_died", LABELS["deaths"], "died_{}", future)
    if has_migration(recipe):
        yield added("all_moved", MIGRATION, "SUM(M_{})", future)
    gap = "everyone - everyone[y - 1] - all_born + all_died" + " - all_moved" * has_migration(recipe)
    yield Quantity(
        "gap", tr("Gap in the balancing equation"), gap, over=future, symbol="", unit=units.PERSONS
    )
    for band in bands_of(recipe):
        label = band_label(band)
        yield Quantity(
            f"aged_{band}",
            label,
            _sum_over(BANDS[band], *sexes),
            over=time,
            symbol="",
            decimals=0,
            unit=units.PERSONS,
            full_label=joined(_PEOPLE, label),
        )
        yield Quantity(
            f"share_{band}",
            label,
            f"aged_{band} / everyone",
            over=time,
            symbol="",
            unit=units.SHARE,
            full_label=joined(tr_in("projection", "Share of the population"), label),
        )


def momentum_quantities(recipe: Recipe) -> Iterator[Quantity]:
    age = axis_of(recipe)

    def column(name: str, text: Text, formula: str, symbol: str, unit: Unit = units.SHARE) -> Quantity:
        return Quantity(
            name,
            text,
            formula,
            over=age,
            symbol=symbol,
            source=MOMENTUM_SOURCE,
            unit=unit,
            full_label=joined(tr("Momentum"), text, between=COLON),
        )

    yield column("c", tr("Today's composition"), "base_female / total_base_female", "c")
    yield column("cs", tr("Stationary composition"), "lived_female / SUM(lived_female[x.all])", "cs")
    yield column("net", tr("Net maternity"), "F * lived_female", "fL", unit=units.DAUGHTERS)
    yield column("replacing", tr("At replacement"), "net / nrr", "fL/NRR")
    yield column(
        "w", tr("Weight"), "step * (SUM(replacing[x:]) - replacing / 2) / mean_age", "w", unit=units.NUMBER
    )
    yield column("term", tr("Term"), "w * c / cs", "w·c/cs", unit=units.NUMBER)
    yield Quantity("nrr", tr("Net reproduction rate"), "SUM(net)", symbol="NRR", unit=units.DAUGHTERS)
    yield Quantity(
        "mean_age",
        tr("Mean age of net maternity"),
        "SUMPRODUCT(replacing, x_group + step / 2)",
        symbol="A",
        decimals=3,
        unit=units.AGE,
    )
    yield Quantity(
        "momentum",
        tr("Momentum of the female population"),
        "SUM(term)",
        symbol="M",
        source=MOMENTUM_SOURCE,
        function="STABLE_MOMENTUM(age, base_female, F, lived_female, 1, 1)",
        unit=units.RATIO,
    )
