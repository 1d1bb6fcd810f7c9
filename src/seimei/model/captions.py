"""What a workbook's titles say about it. Captions change no figure."""

from __future__ import annotations

from typing import NamedTuple

from seimei.labels.sexes import SEX_NAMES
from seimei.model.recipe import Recipe
from seimei.text import Text, plain

# The year in which an era began takes that era's name, as yearbooks do.
ERAS = ((2019, "令和"), (1989, "平成"), (1926, "昭和"), (1912, "大正"), (1868, "明治"))
NAME_PREFIX = "caption_"
"""A caption's cell on Input has this and the field's name as its defined name."""


class Captions(NamedTuple):
    """Each field is also the name of a setting. One that is not stated is empty."""

    title: str = ""
    """Stands for the template's own title, on About and over the first table."""
    table_number: str = ""
    """Of the first table: `3`, or as the office writes it, such as `Annex 3`."""
    area: str = ""
    sex: str = ""
    """`female`, `male` or `total`, or else the words that were typed."""
    year: str = ""
    source: str = ""

    @classmethod
    def of(cls, recipe: Recipe) -> Captions:
        """The captions as built."""
        return cls(
            **{name: recipe.settings.get(name, "") for name in ("title", "table_number", "source")},
            **{name: recipe.facts.get(name, "") for name in ("area", "sex", "year")},
        )

    def changed_from(self, earlier: Captions) -> dict[str, str]:
        """The captions that differ, by name. One that has been cleared is empty."""
        return {name: words for name, words in self._asdict().items() if words != getattr(earlier, name)}

    def shown(self, name: str) -> Text:
        """One caption as a title shows it."""
        if name == "year":
            return year_text(self.year)
        if name == "sex" and self.sex in SEX_NAMES:
            return SEX_NAMES[self.sex]
        return plain(getattr(self, name))


def year_text(year: int | str) -> Text:
    """令和7年（2025年） and 2025. A period such as 2017-2019 stays as it is."""
    if not str(year).isdecimal():
        return plain(year)
    start, era = next(((start, era) for start, era in ERAS if int(year) >= start), (0, ""))
    number = int(year) - start + 1
    return Text(f"{era}{'元' if number == 1 else number}年（{year}年）" if era else f"{year}年", str(year))
