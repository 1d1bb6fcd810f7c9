"""Ages and sexes as Destatis, INSEE, INE and SDMX write them."""

import pytest

from seimei.engine.intervals import OPEN
from seimei.labels.ages import Age, age_groups, age_or_none
from seimei.labels.headings import key_or_none
from seimei.labels.sexes import sex_or_none


@pytest.mark.parametrize(
    "labels",
    [
        ["unter 1 Jahr", "1 bis unter 5 Jahre", "5 - 9 Jahre", "10 Jahre und mehr"],
        ["0-Jährige", "1- bis unter 5-Jährige", "von 5 bis 9 Jahren", "ab 10"],
        ["Moins d'un an", "De 1 à 4 ans", "5 à moins de 10 ans", "10 ans ou plus"],
        ["Menores de 1 año", "De 1 a 4 años", "5-9 años", "De 10 y más años"],
        ["Less than 1 year", "From 1 to 4 years", "5 to under 10", "10 years and over"],
        ["Y_LT1", "Y1T4", "Y5-9", "Y_GE10"],
    ],
)
def test_age_groups(labels):
    assert age_groups(labels).labels == ("0", "1-4", "5-9", "10+")


def test_a_short_word_inside_a_longer_one():
    assert age_or_none("85 and over") == age_or_none("85 ans et plus") == Age(85, OPEN)
    assert age_or_none("1 an") == age_or_none("1 año") == Age(1)


@pytest.mark.parametrize(
    "label", ["DE5", "1a", "A15", "T5", "über 85", "más de 85", "5 mois", "Jahr", "85AND_OVER"]
)
def test_codes_and_unclear_labels_are_no_ages(label):
    assert age_or_none(label) is None


def test_sexes_and_headings():
    labels = [
        "männlich",
        "Hommes",
        "Hombres",
        "WEIBLICH",
        "Féminin",
        "Mujeres",
        "Insgesamt",
        "Ambos sexos",
        "H",
    ]
    assert list(map(sex_or_none, labels)) == [*["male"] * 3, *["female"] * 3, "total", "total", None]
    assert list(map(key_or_none, ["Altersgruppe", "Sexe", "Año"])) == ["age", "sex", "year"]
