"""`multistate` on e-Stat's tables of remarriages and of deaths by the spouse's age, against tidy twins."""

import pytest

import seimei
from tests.templates.test_multistate import CONSTANT, PEOPLE, STATUSES

AGES = {"15-19": "15～19歳", "20-24": "20～24歳", "25-29": "25～29歳", "30+": "30歳以上"}
YEARS_SINCE = {"0": "調査年", "1": "調査年の1年前", "2": "調査年の2年前", "3+": "調査年の3年以前"}
SEXES = {"male": ("男", "夫"), "female": ("女", "妻")}
LEFT = {"widowed": "死別", "divorced": "離別"}


def lines(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def remarried(sex, status, x, t):
    return 3 + x * (1 + t) + (7 - x if status == "divorced" else 0) + (2 * t if sex == "male" else 0)


def died(sex, x, spouse):
    """Unlike for the two sexes and the two ages, so that a table taken the wrong way round shows."""
    return 1 + 5 * x + spouse * spouse * (3 if sex == "male" else 1)


def others():
    people = [
        (2020, sex, status, age, PEOPLE[state], PEOPLE[state] * CONSTANT[f"{state}>d"] + x)
        for sex in SEXES
        for state, status in STATUSES.items()
        for x, age in enumerate(AGES)
    ]
    events = [(2020, sex, age, 120, 30, 100) for sex in SEXES for age in AGES]
    return [
        lines(("year", "sex", "status", "age", "population", "deaths"), *people),
        lines(("year", "sex", "age", "first_marriages", "divorces", "remarriages"), *events),
    ]


def with_totals(labelled):
    """Each row with its sum in front, under a row of the sums of the columns."""
    total = ("総数", [sum(column) for column in zip(*labelled.values(), strict=True)])
    return [(label, "", sum(counts), *counts) for label, counts in (total, *labelled.items())]


def as_published():
    remarriages = [
        ("再婚者数【人】", names[1], "2020年", word, *row)
        for sex, names in SEXES.items()
        for status, word in LEFT.items()
        for row in with_totals(
            {age: [remarried(sex, status, x, t) for t in range(4)] for x, age in enumerate(AGES.values())}
        )
    ]
    deaths = [
        ("死亡数【人】", "2020年", names[0], f"死亡者_{label}", *row)
        for sex, names in SEXES.items()
        for label, *row in with_totals(
            {age: [died(sex, x, z) for z in range(4)] for x, age in enumerate(AGES.values())}
        )
    ]
    stub = ("表章項目", "夫・妻", "時間軸(年次)", "死別・離別", "年齢(5歳階級)", "/前婚解消の年", "総数")
    spouses = [f"配偶者_{age}" for age in ("総数", *AGES.values())]
    return [
        lines((*stub, *YEARS_SINCE.values()), *remarriages),
        lines(("表章項目", "時間軸(年次)", "性別", "死亡者の年齢", "/配偶者の年齢", *spouses), *deaths),
    ]


def tidy_twins():
    remarriages = [
        (2020, sex, age, since, *(remarried(sex, status, x, t) for status in LEFT))
        for sex in SEXES
        for x, age in enumerate(AGES)
        for t, since in enumerate(YEARS_SINCE)
    ]
    couples = [
        (2020, survivor, age, spouse_age, died(dead, z, x))
        for survivor, dead in (("female", "male"), ("male", "female"))
        for x, age in enumerate(AGES)
        for z, spouse_age in enumerate(AGES)
    ]
    columns = [f"remarriages_of_{status}_by_age_at_end" for status in LEFT]
    return [
        lines(("year", "sex", "age", "duration", *columns), *remarriages),
        lines(("year", "sex", "age", "spouse_age", "couples"), *couples),
    ]


def test_the_published_tables_give_what_their_tidy_twins_give():
    published, tidy = (
        seimei.build("multistate", others() + files) for files in (as_published(), tidy_twins())
    )
    assert published.results == pytest.approx(tidy.results, rel=1e-12)
