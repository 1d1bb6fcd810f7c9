"""`index.html`: the published pages in one file, with links to the data beside it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from html import escape
from urllib.parse import quote

from seimei.sheets.values_only import ValueSheet
from seimei.sheets.web import STYLE, sheet_html, sheet_title, words_html
from seimei.text import Text, tr, tr_in
from seimei.workflows.publish.pages import Pages
from seimei.workflows.publish.printed import ABOUT, SUBJECT_LINE

_PAGE_STYLE = """
body { font-family: system-ui, "Yu Gothic", "Hiragino Sans", "Noto Sans CJK JP", sans-serif; line-height: 1.5;
  color: #111; background: #fff; max-width: 76rem; margin: 0 auto; padding: 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; } h2 { font-size: 1.2rem; margin: 2.5rem 0 .5rem; }
h3 { font-size: 1rem; margin-top: 2rem; }
a { color: #0050a0; } li { margin: .2rem 0; }
@media print { nav, #downloads { display: none; } }
"""
_NOTHING_FETCHED = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_CONTENTS, _DOWNLOADS = tr_in("of a web page", "Contents"), tr("Download the data")


def web_page(pages: Pages, files: Mapping[str, Text]) -> bytes:
    """`files` says what each file to link to holds, by its name."""
    lang, book = pages.lang, pages.layout.book
    summary = [page for page in pages.sheets if page.sheet.name == ABOUT]
    tables = [page for page in pages.sheets if page.sheet.name != ABOUT]
    title = sheet_title(summary[0]) if summary else book.title.shown(lang)
    subject = summary[0].sheet.cells.get(SUBJECT_LINE) if summary else None
    in_the_tab = " ".join(f"{title} {(subject and subject.content) or ''}".split())
    links = (
        f'<li><a href="{quote(name)}">{_on_one_line(words.shown(lang), lang)}</a></li>'
        for name, words in files.items()
    )
    lines = [
        "<!DOCTYPE html>",
        f'<html lang="{"en" if lang == "en" else "ja"}">',
        '<head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_NOTHING_FETCHED}">',
        f'<title>{words_html(in_the_tab, "")}</title><link rel="icon" href="data:,">',
        f"<style>{_PAGE_STYLE}{STYLE}</style></head>",
        f"<body><main><h1>{words_html(title, lang)}</h1>",
        *(sheet_html(page, lang, "summary", titled=False) for page in summary),
        *_contents(tables, lang),
        *(sheet_html(page, lang, f"page{number}") for number, page in enumerate(tables, 1)),
        f'<section id="downloads"><h2>{words_html(_DOWNLOADS.shown(lang), lang)}</h2><ul>',
        *links,
        "</ul></section></main></body></html>",
    ]
    return ("\n".join(lines) + "\n").encode("utf-8")


def _contents(tables: Collection[ValueSheet], lang: str) -> Iterator[str]:
    titles = {f"page{number}": sheet_title(page) for number, page in enumerate(tables, 1)}
    yield f'<nav aria-label="{escape(_CONTENTS.shown(lang, " "))}">'
    yield f"<h2>{words_html(_CONTENTS.shown(lang), lang)}</h2><ul>"
    for identifier, title in {**titles, "downloads": _DOWNLOADS.shown(lang)}.items():
        yield f'<li><a href="#{identifier}">{_on_one_line(title, lang)}</a></li>'
    yield "</ul></nav>"


def _on_one_line(words: str, lang: str) -> str:
    return words_html(words, lang, between=" / ")
