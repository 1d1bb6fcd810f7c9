"""`standardised-rates`: direct and indirect age standardisation, with confidence limits."""

from __future__ import annotations

from seimei.templates.standardised_rates import answers, inputs, pages
from seimei.templates.template import Demo, Template
from seimei.text import tr

TEMPLATE = Template(
    name="standardised-rates",
    title=pages.TITLE,
    needs=inputs.NEEDS,
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=answers.engine,
    demo=Demo(
        ["japan-1985-2000-males.csv"],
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
        "standard_population": tr("The standard"),
        "reference_deaths": tr("The reference"),
        "reference_population": tr("The reference"),
    },
)
