"""How today's templates and standard sheets differ from those of format 1.

When a change makes tests/format1 fail, add an entry at the top of the list. `entries` explains each kind:

    Reworded(template="life-table", today="Number surviving", released="Survivors"),
    Rewritten(template="life-table", quantity="d", today="q * l", released="l * q"),
    Added(template="life-table", quantity="result_median_age"),
"""

from __future__ import annotations

from seimei.sheets.format1.entries import Added, Difference, Reworded

DIFFERENCES: list[Difference] = [
    Reworded(template="decomposition", today="per 1,000 person-years", released="A person-year"),
    Reworded(template="decomposition", today="1,000人年あたり", released="1人年あたり"),
    Reworded(template="tempo", today=", times 10", released=""),
    Reworded(template="tempo", today="の10倍", released=""),
    Reworded(
        template="standardised-rates",
        today="There are fewer than {few} deaths, so the direct rate is unreliable and has no limits",
        released="Deaths short of {few} (the direct rate is unreliable, and has no limits)",
    ),
    Reworded(
        template="standardised-rates",
        today="死亡数が {few} 未満のため、直接法の率は不安定で、信頼限界は示しません",
        released="死亡数が {few} に満たない分（直接法の率は不安定）",
    ),
    Added(template="decomposition", words="Gains are in years"),
    Reworded(
        template="standardised-rates",
        today="A rate with no unit beside it is a person-year. With",
        released="Rates are a person-year. With",
    ),
    Reworded(
        template="standardised-rates",
        today="単位の表示がない率は1人年あたり。死亡数が",
        released="率は1人年あたり。死亡数が",
    ),
    *(
        Reworded(template=template, today=today, released=released)
        for template in ("standardised-rates", "decomposition")
        for today, released in (
            ("A rate with no unit beside it is a person-year.", "Headline rates are a person-year."),
            ("単位の表示がない率は1人年あたり。", "主な結果の率は1人年あたり。"),
        )
    ),
]
