"""`tempo`: Hirosima's total vital rate theorem, for deaths, first marriages and births."""

from seimei.engine.diagonals import BEFORE
from seimei.engine.tempo import CONVERSIONS
from seimei.engine.tempo_quantum import FORMS as SPLITS
from seimei.model.settings import Setting
from seimei.templates.template import Demo, Template
from seimei.templates.tempo.mortality_pages import PAPER
from seimei.templates.tempo.strands import strands_of
from seimei.templates.tempo.subjects import FORMS, SUBJECTS, declare, engine, take
from seimei.text import tr

_SIMULATIONS = Demo(
    ["hirosima-simulations.csv"],
    settings={
        "given": "cohort_dx",
        "before": "constant",
        "source": "Hirosima, Is life expectancy overestimated?, Tables 1 to 3 (made-up cohorts)",
    },
)
_NEEDS = tr(
    "year and age, with qx, mx, deaths and population, or cohort_dx. For marriage, share_single or "
    "the like; for fertility by order, fertility, or tfr and mab; for growth, population"
)
_SETTINGS = (
    Setting("subject", tr("What is analysed. Default: by the files' columns"), tuple(SUBJECTS)),
    Setting("given", tr("Which columns to use. Default: the first that the files have"), tuple(FORMS)),
    Setting(
        "before",
        tr(
            "Rates before the first year. Default unknown: years that need them are #N/A. "
            "constant: as in the first year"
        ),
        BEFORE,
    ),
    Setting(
        "last_age",
        tr("The age that gets q = 1. Default: the first that lacks a rate in some year"),
        number=True,
    ),
    Setting("conversion", tr("From m to q. Default constant: 1 − exp(−m). half: m / (1 + m/2)"), CONVERSIONS),
    Setting(
        "form", tr("The split into tempo and quantum. Default corrected; printed is the paper's"), SPLITS
    ),
    Setting(
        "upper_age",
        tr("The age ω at which marriages or births end. Default 50, or where the rates end"),
        number=True,
    ),
)

TEMPLATE = Template(
    name="tempo",
    title=tr("Tempo effects and the total vital rate theorem"),
    needs=_NEEDS,
    settings=_SETTINGS,
    take=take,
    declare=declare,
    engine=engine,
    demo=_SIMULATIONS,
    papers={PAPER: _SIMULATIONS},
    years="2015..2024",
    kinds={
        **dict.fromkeys(("qx", "mx", "deaths", "cohort_dx"), tr("Mortality")),
        "population": tr("Population"),
        **dict.fromkeys(("share_single", "single", "first_marriage_rate"), tr("First marriage")),
        "fertility": tr("Fertility"),
        **dict.fromkeys(("mean_age", "mab"), tr("Tempo")),
        **dict.fromkeys(("never", "tfr", "upper_age"), tr("Quantum")),
    },
    scopes=lambda recipe: {strand.scope: strand.label for strand in strands_of(recipe)},
)
