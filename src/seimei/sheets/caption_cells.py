"""The captions' cells on Input, and the formulas by which every title follows them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.labels.sexes import SEX_NAMES
from seimei.model.captions import ERAS, NAME_PREFIX, Captions
from seimei.sheets.canvas import Canvas
from seimei.sheets.formula import literal
from seimei.sheets.grid import Area, Layout, Place, Style, address
from seimei.sheets.standard import DATA_SOURCE, ERRATA
from seimei.sheets.titles import (
    NO_SOURCE,
    TABLE_NUMBER,
    Part,
    Title,
    subject_parts,
    table_number_text,
    title_from,
)
from seimei.text import Text, plain, tr, tr_in

LABELS = {
    "title": tr_in("caption", "Title"),
    "table_number": tr_in("caption", "Table number"),
    "area": tr("Area"),
    "sex": tr("Sex"),
    "year": tr("Year"),
    "source": tr_in("caption", "Source"),
}
CAPTION = "caption"
"""The kind of the cells that are typed into."""
_LAST_COLUMN = 5
_ABOUT_SUBJECT = (2, 1)
_REWORDED = ("table_number", "sex", "year")
"""Beside each of these stands the way that titles show it, in each language."""


def place_captions(canvas: Canvas) -> None:
    """A line for each caption. Input has them beneath its heading."""
    captions, sheet = Captions.of(canvas.layout.recipe), canvas.sheet
    for name, label in LABELS.items():
        row = canvas.row
        rules = "T" if name == "title" else "tB" if name == "source" else "t"
        last_typed = 3 if name in _REWORDED else _LAST_COLUMN
        canvas.label((row, 1), plain(label.shown(canvas.lang, " ")), "words", rules)
        for column in range(2, _LAST_COLUMN + 1):
            canvas.label((row, column), "", CAPTION if column <= last_typed else "derived", rules)
        canvas.merge((row, 2), (row, last_typed))
        typed = sheet.cells[row, 2]
        typed.content = _as_typed(captions, name, canvas.lang)
        # As text, a table number such as 3-1 does not turn into a date.
        typed.style = Style(CAPTION, "General" if name == "year" else "@", rules + "l")
        canvas.layout.names[NAME_PREFIX + name] = Area(sheet.name, row, 2, row, 2)
        for language, column in _columns(canvas.lang).items() if name in _REWORDED else ():
            shown = (
                table_number_text(captions.table_number) if name == "table_number" else captions.shown(name)
            )
            cell = sheet.cells[row, column]
            cell.content, cell.live = shown.shown(language), _rewording(name, address((row, 2)), language)
        canvas.row += 1
    canvas.paragraph(tr("The titles follow these captions. They change no figure and no method."))


def _columns(lang: str) -> dict[str, int]:
    return {"ja": 4, "en": 5} if lang == "both" else {lang: 4}


def _as_typed(captions: Captions, name: str, lang: str) -> str | int | None:
    if name == "year" and captions.year.isdecimal() and len(captions.year) <= 4:
        return int(captions.year)
    words: str = (
        captions.shown(name).shown("en" if lang == "en" else "ja")
        if name == "sex"
        else getattr(captions, name)
    )
    return words or None


def _rewording(name: str, cell: str, language: str) -> str:
    """The formula that gives a typed caption as a title shows it."""
    as_typed = f'{cell}&""'
    if name == "table_number":
        before, _, after = TABLE_NUMBER.shown(language).partition("{number}")
        is_bare = f'ISNUMBER(FIND(LEFT({cell},1),"0123456789"))'
        return f'=IF({cell}="","",IF({is_bare},"{before}"&{cell}&"{after} ",{cell}&" "))'
    if name == "sex":
        formula = as_typed
        for sex, words in SEX_NAMES.items():
            spellings = ",".join(f"{cell}={literal(spelling)}" for spelling in (*words, sex))
            formula = f"IF(OR({spellings}),{literal(words.shown(language))},{formula})"
        return f"={formula}"
    if language == "en":
        return f"={as_typed}"
    formula = f'{cell}&"年"'
    for start, era in reversed(ERAS):
        in_era = f'"{era}"&IF({cell}={start},"元",{cell}-{start - 1})&"年（"&{cell}&"年）"'
        formula = f"IF({cell}>={start},{in_era},{formula})"
    return f"=IF(ISNUMBER({cell}),{formula},{as_typed})"


def link_titles(layout: Layout) -> None:
    """Give each title its formula, once every sheet has been placed."""
    captions, lang = Captions.of(layout.recipe), layout.recipe.lang
    cells = {}
    for name in LABELS:
        typed = layout.names[NAME_PREFIX + name]
        columns = _columns(lang) if name in _REWORDED else {}
        shown = (
            Area(typed.sheet, typed.top, c, typed.top, c)
            for c in (columns.get(one, 2) for one in Text._fields)
        )
        cells[name] = Text(*(area.absolute() for area in shown))
    for sheet, place, title in _titles(layout, captions):
        if any(part.caption for part in (*title.head, *title.subject)):
            layout.sheets[sheet].titles[place] = title
            cell = layout.sheets[sheet].cells[place]
            cell.content, cell.live = title.text(captions).shown(lang), title.formula(cells, lang)


def _titles(layout: Layout, captions: Captions) -> Iterator[tuple[str, Place, Title]]:
    book, about = layout.book, layout.sheets["About"]
    yield about.name, (1, 1), Title((Part("title", book.title),))
    yield about.name, _ABOUT_SUBJECT, Title(subject=subject_parts(book.subject, captions))
    before_source = DATA_SOURCE.format(words="")
    stated = DATA_SOURCE.format(words=captions.source or NO_SOURCE).shown(layout.recipe.lang)
    for row in (row for row in about.paragraphs if about.cells[row, 1].content == stated):
        yield about.name, (row, 1), Title((Part(words=before_source), Part("source", plain(NO_SOURCE))))
    found = {}
    for name, sheet in layout.sheets.items():
        for row, text in sheet.block_titles.items() if sheet is not about else ():
            title = title_from(text, captions, book.subject)
            is_main = (row == 1 or row + 1 in sheet.drawings) and (sheet.published or name == "Input")
            if is_main and name != ERRATA and not book.subject.en:
                title = Title((Part(words=text),), subject_parts(book.subject, captions))
            found[name, (row, 1)] = title
    tables = [spot for spot in found if layout.sheets[spot[0]].published]
    if first := next((spot for spot in tables if found[spot].subject), tables[0] if tables else None):
        found[first] = found[first].as_first_table()
    yield from ((*spot, title) for spot, title in found.items())


def retitled(layout: Layout, captions: Captions) -> Layout:
    """A copy whose titles, and whose book's title and subject, are those of these captions."""
    built, recipe = Captions.of(layout.recipe), layout.recipe
    if not any(sheet.titles for sheet in layout.sheets.values()):
        return layout
    sheets = dict(layout.sheets)
    for name, sheet in layout.sheets.items():
        titles = {
            place: replace(sheet.cells[place], content=title.text(captions).shown(recipe.lang))
            for place, title in sheet.titles.items()
        }
        if titles and captions != built:
            sheets[name] = replace(sheet, cells=sheet.cells | titles)
    book = replace(
        layout.book,
        title=plain(captions.title) if captions.title else layout.book.title,
        subject=Title(subject=subject_parts(layout.book.subject, built)).text(captions),
    )
    if captions.source != built.source:
        recipe = replace(recipe, settings={**recipe.settings, "source": captions.source})
    return replace(layout, book=book, recipe=recipe, sheets=sheets)
