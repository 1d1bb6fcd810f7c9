"""`multistate`: Ikenoue and Takahashi's marital life table, for each year and sex in the data."""

from __future__ import annotations

from seimei.errors import InputError
from seimei.model import units
from seimei.model.book import Book, Page
from seimei.model.quantities import Check, Quantity
from seimei.model.recipe import Recipe
from seimei.templates.multistate import indicators, late_registration, pages, population, table
from seimei.templates.multistate.answers import answers
from seimei.templates.multistate.cases import Case, cases_of
from seimei.templates.multistate.count_inputs import AT_END, SHARES
from seimei.templates.multistate.events import Events
from seimei.templates.multistate.inputs import PAPER_OPEN_AGE, SETTINGS, take
from seimei.templates.multistate.rate_inputs import spellings
from seimei.templates.multistate.states import MOVE_NAMES, MOVES
from seimei.templates.shared.axes import given
from seimei.templates.shared.captions import subject
from seimei.templates.shared.mortality import radix_input
from seimei.templates.template import Demo, Template
from seimei.text import SENTENCE_GAP, Text, joined, tr

TITLE = tr("Multistate marital life table")
SOURCE = tr(
    "Method: Ikenoue and Takahashi, Multistate marital life tables for 1975, 1980, 1985 and 1990; {schoen}.",
    schoen=table.SCHOEN,
)
_METHODS = {
    "single": tr(
        "One move an interval: p = n m / (1 + n M/2), d = l p and L = n (l(x) + l(x+n))/2, where M "
        "is the sum of the state's rates."
    ),
    "linear": tr(
        "Schoen's linear method, with any number of moves an interval: d = L m and L = n (l(x) + "
        "l(x+n))/2, solved together."
    ),
    "exponential": tr("The exponential method: rates are constant within each interval, and d = L m."),
}
_OPEN_GROUP = tr(
    "In the open group, L = (l + those who enter the state) / M. Whoever is widowed or divorced "
    "there has the rates of the new state."
)


def declare(recipe: Recipe) -> Book:
    if table.method_of(recipe) == "exponential" and recipe.flavour != "addin":
        raise InputError("the exponential method has no plain formula. Add --flavour addin.", "--set method")
    quantities = [radix_input(recipe), *indicators.open_age_input(recipe), *population.shared_inputs(recipe)]
    counts: list[Page] = []
    checks: list[Check] = []
    for case in population.counted_cases(recipe):
        quantities += population.population_quantities(recipe, case)
        counts.append(pages.population_page(recipe, case))
    cases = cases_of(recipe)
    for case in cases:
        if case.from_rates(recipe):
            rates = {move: f"m_{move}" for move in MOVES}
            quantities += _typed_rates(recipe, case)
        else:
            events = Events(recipe, case)
            rates = {
                move: f"IF({count} == 0, 0, {count} / {population.at_risk(recipe, case, move[0])})"
                for move, count in events.moves.items()
            }
            quantities += events.quantities
            counts.append(pages.events_page(recipe, case, events))
        quantities += table.table_quantities(recipe, case, rates)
        quantities += indicators.indicator_quantities(recipe, case)
        checks += table.table_checks(recipe, case)
    return Book(
        TITLE,
        subject(recipe),
        SOURCE,
        _conventions(recipe),
        [*quantities, *late_registration.ladder_quantities(recipe)],
        [headline for _, _, headline in indicators.headlines(recipe)],
        [
            pages.summary_page(recipe),
            *(pages.table_page(recipe, case) for case in cases),
            pages.diagram_page(),
            pages.charts_page(recipe),
            *counts,
            *(page for case in cases for page in pages.working_pages(recipe, case)),
            pages.totals_page(recipe),
        ],
        checks,
    )


def _typed_rates(recipe: Recipe, case: Case) -> list[Quantity]:
    rate = tr("(rate)")
    return [
        given(
            recipe,
            f"m_{move}",
            case.labelled(joined(MOVE_NAMES[move], rate, between=SENTENCE_GAP)),
            case.scope,
            symbol=written,
            unit=units.RATE,
        )
        for move, written in MOVES.items()
    ]


def _conventions(recipe: Recipe) -> list[Text]:
    starts = ", ".join(map(str, sorted({indicators.first_age(recipe, case) for case in cases_of(recipe)})))
    last = tr("the age open_age") if "open_age" in recipe.inputs else tr("its start plus 1/M")
    return [
        tr(
            "Everyone is never married at the first age ({starts}), and the indicators count from there.",
            starts=starts,
        ),
        _METHODS[table.method_of(recipe)],
        _OPEN_GROUP,
        tr("A move falls at the middle of its group, and in the open group at {last}.", last=last),
    ]


def _paper(sex: str, **where: str) -> Demo:
    source = "池ノ上・高橋の表2から逆算した異動率 / Rates backed out of Ikenoue and Takahashi's Table 2"
    settings = {"given": "rates", "sex": sex, "open_age": str(PAPER_OPEN_AGE), "source": source}
    return Demo(["ikenoue-rates.csv"], where, settings)


_MARRIAGE, _DIVORCE = tr("Marriage"), tr("Divorce")
_WIDOWING, _MORTALITY = tr("Widowing"), tr("Mortality")
_BY_END = {"m": _MARRIAGE, "v": _DIVORCE, "w": _WIDOWING, "d": _MORTALITY}

TEMPLATE = Template(
    name="multistate",
    title=TITLE,
    needs=Text(
        "age、sex と、status 別の deaths と population、first_marriages、divorces、widowings、"
        f"{'、'.join(SHARES)}。または9つの率 {'、'.join(MOVES.values())}",
        "age and sex, with deaths and population by status, first_marriages, divorces, widowings, "
        f"{' and '.join(SHARES)}; or the nine rates {', '.join(MOVES.values())}",
    ),
    settings=SETTINGS,
    take=take,
    declare=declare,
    engine=answers,
    demo=_paper("female", year="1985-1990"),
    papers={f"ikenoue/{sex}": _paper(sex, year="1990") for sex in ("female", "male")},
    ages="0..90+",
    years="2020",
    kinds={
        **{column: _BY_END[move[-1]] for move in MOVES.values() for column in spellings(move)},
        **{
            c + end: _MARRIAGE
            for c in ("first_marriages", "remarriages")
            for end in late_registration.ENDINGS
        },
        **{column + end: _MARRIAGE for column in SHARES for end in ("", AT_END)},
        **{f"divorces{end}": _DIVORCE for end in late_registration.ENDINGS},
        **dict.fromkeys(("widowings", "couples"), _WIDOWING),
        "deaths": _MORTALITY,
        **dict.fromkeys(("population", "previous_population"), tr("Population")),
    },
    scopes=lambda recipe: {case.scope: case.whom for case in cases_of(recipe)},
)
