"""A life table made by hand, in which half die each year: l is 100,000 / 2^x, and e is always 1.5."""

from openpyxl.utils import coordinate_to_tuple

from seimei import auditing
from seimei.files import NamedBytes
from tests.support.offices.spreadsheet import Spreadsheet

FIRST, LAST = 4, 15


def put(book, sheet="LT", **cells):
    for address, content in cells.items():
        book.cells.pop((sheet, *coordinate_to_tuple(address)), None)
        if content is not None:
            book.cells[sheet, *coordinate_to_tuple(address)] = content
    return book


def halving_table():
    """Ages 0 to 11+ in rows 4 to 15. Columns A to J are age, deaths, population, m, q, l, d, L, T and e."""
    book = put(Spreadsheet(), A1="Life table", A17="Life expectancy at birth", B17="=J4")
    headings = "Age", "Deaths", "Population", "mx", "qx", "lx", "dx", "Lx", "Tx", "ex"
    book.cells.update({("LT", 3, column): words for column, words in enumerate(headings, 1)})
    for r in range(FIRST, LAST + 1):
        row = (
            *(
                r - FIRST,
                2_000 + 2 * r,
                3_000 + 3 * r,
                f"=B{r}/C{r}",
                f"=D{r}/(1+D{r}/2)",
                f"=F{r - 1}-G{r - 1}",
            ),
            *(f"=F{r}*E{r}", f"=(F{r}+F{r + 1})/2", f"=SUM(H{r}:H$15)", f"=I{r}/F{r}"),
        )
        book.cells.update({("LT", r, column): content for column, content in enumerate(row, 1)})
    return put(book, F4=100_000, A15="11+", E15=1, H15="=F15/D15")


def with_calls():
    """The same counts, with l from a call in column D and e(0) from another."""
    book = halving_table()
    book.cells = {cell: content for cell, content in book.cells.items() if cell[2] <= 3}
    book.arrays["LT", FIRST, 4] = 12, 1
    return put(
        book,
        D3="lx",
        D4='=LT_LX(A4:A15,E4:E15,"mx","half")',
        E3="mx",
        B17='=INDEX(LT_EX(A4:A15,E4:E15,"mx","half"),1,1)',
        **{f"E{row}": f"=B{row}/C{row}" for row in range(FIRST, LAST + 1)},
    )


def file_of(book, stored=None, name="office.xlsx"):
    """`stored` puts other results than the calculated ones into some cells of the sheet LT."""
    edits = {("LT", *coordinate_to_tuple(address)): value for address, value in (stored or {}).items()}
    return NamedBytes(name, book.content(book.calculated() | edits))


def audit_of(book, stored=None):
    return auditing.audit(file_of(book, stored))
