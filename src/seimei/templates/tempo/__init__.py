"""`tempo`: Hirosima's total vital rate theorem, for deaths, first marriages and births."""

from seimei.templates.template import Demo, Template
from seimei.templates.tempo import cross_check, facts, inputs, pages
from seimei.text import tr

_SIMULATIONS = Demo(
    files=["hirosima-simulations.csv"],
    settings={
        "given": "cohort_dx",
        "before": "constant",
        "source": "Hirosima, Is life expectancy overestimated?, Tables 1 to 3 (made-up cohorts)",
    },
)

TEMPLATE = Template(
    name="tempo",
    revision=2,
    title=tr("Tempo effects and the total vital rate theorem"),
    needs=tr(
        "year and age, with qx, mx, deaths and population, or cohort_dx. For marriage, share_single or "
        "the like; for fertility by order, fertility, or tfr and mab; for growth, population"
    ),
    counts=("deaths", "population", "single"),
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=_SIMULATIONS,
    papers={facts.PAPER: _SIMULATIONS},
    years="2015..2024",
    kinds={
        **dict.fromkeys(("qx", "mx", "deaths", "cohort_dx"), tr("Mortality")),
        "population": tr("Population"),
        **dict.fromkeys(("share_single", "single", "first_marriage_rate"), tr("First marriage")),
        "fertility": tr("Fertility"),
        **dict.fromkeys(("mean_age", "mab"), tr("Tempo")),
        **dict.fromkeys(("never", "tfr", "upper_age"), tr("Quantum")),
    },
    scopes=lambda recipe: {scope.suffix: scope.label for scope in facts.scopes_of(recipe)},
)
