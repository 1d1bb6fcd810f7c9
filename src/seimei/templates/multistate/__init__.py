"""`multistate`: Ikenoue and Takahashi's marital life table, for each year and sex in the data."""

from seimei.templates.multistate import cross_check, inputs, pages
from seimei.templates.multistate.facts import (
    AT_END,
    MOVES,
    PAPER_OPEN_AGE,
    REGISTERED_LATE,
    REMARRIAGES,
    tables_of,
)
from seimei.templates.multistate.inputs.rates import spellings
from seimei.templates.template import Demo, Template
from seimei.text import COMMA, joined, tr


def _paper(sex: str, year: str) -> Demo:
    source = tr("Rates backed out of Ikenoue and Takahashi's Table 2").shown("both", between=" / ")
    settings = {"given": "rates", "sex": sex, "open_age": str(PAPER_OPEN_AGE), "source": source}
    return Demo(files=["ikenoue-rates.csv"], where={"year": year}, settings=settings)


_KIND_BY_END = {"m": tr("Marriage"), "v": tr("Divorce"), "w": tr("Widowing"), "d": tr("Mortality")}
_KINDS = {
    **{column: _KIND_BY_END[move[-1]] for move in MOVES.values() for column in spellings(move)},
    **{
        event + ending: _KIND_BY_END["v" if event == "divorces" else "m"]
        for event in REGISTERED_LATE
        for ending in ("", "_eventual", "_registered")
    },
    **{column + ending: _KIND_BY_END["m"] for column in REMARRIAGES.values() for ending in ("", AT_END)},
    **dict.fromkeys(("widowings", "couples"), _KIND_BY_END["w"]),
    "deaths": _KIND_BY_END["d"],
    **dict.fromkeys(("population", "previous_population"), tr("Population")),
}

TEMPLATE = Template(
    name="multistate",
    title=pages.TITLE,
    needs=tr(
        "age and sex, with deaths and population by status, first_marriages, divorces, widowings, "
        "remarriages_of_widowed and remarriages_of_divorced; or the nine rates {rates}",
        rates=joined(*MOVES.values(), between=COMMA),
    ),
    counts=inputs.FORMS["counts"],
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=_paper("female", "1985-1990"),
    papers={f"ikenoue/{sex}": _paper(sex, "1990") for sex in ("female", "male")},
    ages="0..90+",
    years="2020",
    pools_into_one_period=True,
    kinds=_KINDS,
    scopes=lambda recipe: {scope.suffix: scope.label for scope in tables_of(recipe)},
)
