"""`standardised-rates`: direct and indirect age standardisation, with confidence limits."""

from seimei.templates.standardised_rates import cross_check, inputs, pages
from seimei.templates.standardised_rates.facts import REFERENCE_COUNTS, STANDARD_COLUMN
from seimei.templates.template import Demo, Template
from seimei.text import tr

TEMPLATE = Template(
    name="standardised-rates",
    revision=2,
    title=pages.TITLE,
    needs=inputs.NEEDS,
    counts=("deaths", "population", *REFERENCE_COUNTS),
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=Demo(
        files=["japan-1985-2000-males.csv"],
        settings={
            "standard": "japan-1985",
            "reference": "1985",
            "source": "厚生労働省 人口動態統計、総務省統計局 国勢調査（抜粋） / "
            "Vital Statistics of Japan (MHLW) and Population Census (Statistics Bureau), an extract",
        },
    ),
    ages="0-4,5-9,...,85+",
    kinds={
        "deaths": tr("Deaths"),
        "population": tr("Population"),
        STANDARD_COLUMN: tr("The standard"),
        **dict.fromkeys(REFERENCE_COUNTS, tr("The reference")),
    },
)
