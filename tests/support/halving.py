"""A life table small enough for closed forms: q is 1/2 at ages 0 to 3, and a is 1/2.

So l is 100,000, 50,000, 25,000, 12,500 and 6,250. L is 3/4 of l, e at the open age is 3/2, and so is every e.
"""

from seimei.sheets.grid import address
from tests.support.editing import Editor
from tests.support.paths import audit
from tests.support.workbooks import built_from, tidy_file

AGES = ["0", "1", "2", "3", "4+"]


class Case:
    def __init__(self, built, folder):
        self.built, self.layout, self.book, self.path = (
            built,
            built.layout,
            Editor(built),
            folder / "book.xlsx",
        )

    def at(self, name, *index):
        home = self.layout.homes[name]
        return home.sheet, home.place(index)

    def cell(self, name, *index):
        return address(self.at(name, *index)[1])

    def audit(self, recalculate=True):
        return audit((self.book.recalculate() if recalculate else self.book).save(self.path))

    def finding(self, recalculate=True):
        [finding] = self.audit(recalculate).findings
        return finding


def halving(folder, flavour="formulas"):
    data = tidy_file(folder, age=AGES, qx=[0.5, 0.5, 0.5, 0.5, 1])
    return Case(built_from("life-table", data, flavour=flavour, nax="half", last_ex=1.5), folder)
