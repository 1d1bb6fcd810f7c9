"""Whom and when a workbook describes, for its titles."""

from __future__ import annotations

from seimei.labels.sexes import SEX_NAMES
from seimei.model.recipe import Recipe
from seimei.templates.shared.statuses import STATUS_NAMES
from seimei.text import COLON, Text, joined, plain, tr_in

# The year in which an era began takes that era's name, as yearbooks do.
_ERAS = ((2019, "令和"), (1989, "平成"), (1926, "昭和"), (1912, "大正"), (1868, "明治"))


def year_text(year: int | str) -> Text:
    """令和7年（2025年） and 2025. A period such as 2017-2019 stays as it is."""
    if not str(year).isdigit():
        return plain(year)
    start, era = next(((start, era) for start, era in _ERAS if int(year) >= start), (0, ""))
    number = int(year) - start + 1
    return Text(f"{era}{'元' if number == 1 else number}年（{year}年）" if era else f"{year}年", str(year))


def subject(recipe: Recipe) -> Text:
    """The area, the sex and the year or years, as far as they are known."""
    facts, years = recipe.facts, recipe.axes.get("year", ())
    when = year_text(facts.get("year", ""))
    if "year" not in facts and years:
        when = (
            year_text(years[0])
            if len(years) == 1
            else tr_in("years", "{first}-{last}", first=years[0], last=years[-1])
        )
    return joined(facts.get("area", ""), SEX_NAMES.get(facts.get("sex", ""), ""), when)


def titled(recipe: Recipe, text: Text) -> Text:
    """A table's title, followed by its subject."""
    return joined(text, subject(recipe), between=COLON)


def population_text(key: str, value: str) -> Text:
    """One year, sex, status or area, as a title names it."""
    if key == "year":
        return year_text(value)
    return {"sex": SEX_NAMES, "status": STATUS_NAMES}.get(key, {}).get(value, plain(value))
