"""Every kind of fault, planted at random in a built workbook, with the one finding that it should give."""

import functools
import random
import re
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from seimei.sheets.grid import Area, address
from seimei.templates import registered
from seimei.workflows.build import build
from seimei.workflows.demo import gather_demo
from tests.support.editing import BOOK, REFERENCE, Editor
from tests.support.paths import audit

FORMS = [("formulas", "printed"), ("addin", "full"), ("formulas", "full")]
FAULTS = {}


class Planted(NamedTuple):
    kind: str
    sheet: str
    cells: list
    """Where the finding may be. An empty row next to another could be either."""


@functools.lru_cache(maxsize=30)
def demo(name, flavour="formulas", rounding="full"):
    return build(gather_demo(registered()[name], flavour, rounding))


@functools.lru_cache(maxsize=4)
def _editor(*form):
    return Editor(demo(*form))


def editor(name, flavour="formulas", rounding="full"):
    return _editor(name, flavour, rounding).copy()


def fault(plant):
    FAULTS[plant.__name__] = plant
    return plant


class Site:
    """A copy of a workbook, and random choices in it."""

    def __init__(self, form, seed):
        self.layout, self.book, self.random = demo(*form).layout, editor(*form), random.Random(seed)

    def pick(self, fits):
        """A sheet first, so that small sheets get their share. The recipe and the notes are left alone."""
        names = [name for name in self.layout.sheets if name not in ("Notes", "Record")]
        for name in self.random.sample(names, len(names)):
            entries = self.book.cells[name]
            if places := [p for p, cell in self.layout.sheets[name].cells.items() if fits(cell, entries[p])]:
                place = self.random.choice(places)
                return name, place, entries[place]
        raise LookupError("no cell fits")

    def formula(self, fits=lambda entry: True, roles=("formula",)):
        return self.pick(lambda cell, entry: cell.role in roles and not is_check(cell) and fits(entry))

    def input(self):
        return self.pick(lambda cell, entry: cell.role == "typed")

    def other(self, value):
        return value * self.random.choice([0.5, 0.99, 0.9999]) if abs(value) > 0.01 else value + 0.001

    def typed(self, kind, sheet, place, value):
        """Type into a cell. In an array formula, its results are first pasted as values."""
        call = self.book.cells[sheet][place].call
        for each in call.area.places() if call else ():
            self.book.set(sheet, each, formula=None, call=None)
        self.book.type(sheet, place, value)
        self.book.recalculate()
        return Planted(kind, sheet, [call.area.address() if call else address(place)])

    def shifted(self, axis, count):
        """A spreadsheet refuses to cut through an array formula."""
        while True:
            sheet, place, _ = self.pick(lambda cell, entry: cell.role != "label")
            at, cells = place[axis], self.book.cells[sheet]
            arrays = {entry.call.area for entry in cells.values() if entry.call}
            if not any(a[1 + axis] + (count > 0) <= at <= a[3 + axis] and a.shape[axis] > 1 for a in arrays):
                break
        self.book.shift(sheet, axis, at, count)
        self.book.recalculate()
        filled = {p[axis] for p, entry in cells.items() if entry.value is not None and p[axis] < at}
        starts = range(max(filled, default=0) + 1, at + 1) if count > 0 else [at]
        spell = str if axis == 0 else get_column_letter
        lines = [f"{spell(start)}:{spell(start + abs(count) - 1)}" for start in starts]
        return Planted("inserted" if count > 0 else "deleted", sheet, lines)


def is_check(cell):
    return bool(re.fullmatch("check_(value|limit|status|warnings)|result_verdict", cell.quantity.name))


def is_fixed_label(cell):
    """Captions and titles are the owner's to retype."""
    is_free = cell.live or cell.style.kind in ("caption", "title", "subtitle")
    return cell.role == "label" and cell.content is not None and not is_free


def is_number(entry):
    return isinstance(entry.value, float)


def references(entry):
    return [found for found in REFERENCE.finditer(entry.formula or "") if found[3]]


@fault
def wrong_constant(site):
    sheet, place, entry = site.formula(is_number)
    return site.typed("constant", sheet, place, site.other(entry.value))


@fault
def right_constant(site):
    sheet, place, entry = site.formula(is_number)
    return site.typed("constant", sheet, place, entry.value)


@fault
def pasted_array(site):
    sheet, place, entry = site.formula(
        is_number, ["call" if site.layout.recipe.flavour == "addin" else "formula"]
    )
    return site.typed("constant", sheet, place, entry.value)


@fault
def typed_over_array(site):
    sheet, place, entry = site.formula(
        is_number, ["call" if site.layout.recipe.flavour == "addin" else "formula"]
    )
    return site.typed("constant", sheet, place, site.other(entry.value))._replace(cells=[address(place)])


@fault
def cleared_formula(site):
    return site.typed("cleared", *site.formula()[:2], None)


@fault
def altered_formula(site):
    sheet, place, entry = site.formula()
    altered = site.random.choice(["({})*1.01", "{}+0.001", "ROUND({},2)", "-({})"]).format(entry.formula)
    return site.typed("formula", sheet, place, f"={altered}")


@fault
def altered_function(site):
    if site.layout.recipe.flavour != "addin":
        return altered_formula(site)
    sheet, place, entry = site.formula(lambda entry: entry.formula, ["call"])
    for each in entry.call.area.places():
        own = site.book.cells[sheet][each]
        site.book.set(
            sheet, each, value=own.value * 0.99 if is_number(own) else own.value, formula=None, call=None
        )
    site.book.recalculate()
    site.book.set(sheet, place, formula=f"{entry.formula}*0.99", call=entry.call)
    return Planted("formula", sheet, [address(place)])


@fault
def wrong_reference(site):
    """One cell's reference slips to the far right of its sheet or, for an input, to the next row."""
    sheet, place, entry = site.formula(lambda entry: any(not found[7] for found in references(entry)))
    found = site.random.choice([found for found in references(entry) if not found[7]])
    slipped = f"Input!{found[3]}{int(found[5]) + 1}" if found[1] == "Input" else f"ZZ{found[5]}"
    return site.typed(
        "formula", sheet, place, f"={entry.formula[: found.start()]}{slipped}{entry.formula[found.end() :]}"
    )


@fault
def shortened_range(site):
    sheet, place, entry = site.formula(lambda entry: any(found[7] for found in references(entry)))
    found = site.random.choice([found for found in references(entry) if found[7]])
    end = f"{found[7]}{int(found[9]) - 1}" if found[5] != found[9] else f"{found[3]}{found[9]}"
    return site.typed(
        "formula", sheet, place, f"={entry.formula[: found.start(6)]}{end}{entry.formula[found.end() :]}"
    )


@fault
def input_as_text(site):
    sheet, place, entry = site.input()
    return site.typed("text", sheet, place, repr(entry.value))


@fault
def result_as_text(site):
    sheet, place, entry = site.formula(is_number)
    return site.typed("text", sheet, place, f"{entry.value:.6f}")


@fault
def changed_input(site):
    sheet, place, entry = site.input()
    return site.typed("input", sheet, place, site.other(entry.value))


@fault
def changed_input_not_recalculated(site):
    sheet, place, entry = site.input()
    site.book.type(sheet, place, site.other(entry.value))
    return Planted("input", sheet, [address(place)])


@fault
def cleared_input(site):
    return site.typed("input", *site.input()[:2], None)


@fault
def stale_value(site):
    sheet, place, entry = site.formula(is_number, ["formula", "call"])
    site.book.set(sheet, place, value=site.other(entry.value))
    return Planted("stale", sheet, [address(place)])


@fault
def stale_value_that_spread(site):
    sheet, place, entry = site.formula(is_number)
    site.typed("stale", sheet, place, site.other(entry.value))
    site.book.set(sheet, place, formula=entry.formula)
    return Planted("stale", sheet, [address(place)])


@fault
def error_value(site):
    sheet, place, _ = site.random.choice([site.input, site.formula])()
    return site.typed("error", sheet, place, site.random.choice(["#N/A", "#DIV/0!", "#REF!", "#VALUE!"]))


@fault
def hidden_row(site):
    sheet, (row, _), _ = site.formula()
    site.book.rows[sheet][row] = site.random.choice([' hidden="1"', ' ht="0.75" customHeight="1"'])
    return Planted("hidden", sheet, [f"{row}:{row}"])


@fault
def hidden_column(site):
    sheet, (_, column), _ = site.formula()
    site.book.patch(sheet, f'<col (?=[^>]*min="{column}")', '<col hidden="1" ')
    return Planted("hidden", sheet, [":".join([get_column_letter(column)] * 2)])


@fault
def hidden_sheet(site):
    sheet, state = site.formula()[0], site.random.choice(["hidden", "veryHidden"])
    site.book.patch(BOOK, f'(name="{sheet}"[^>]*state=)"visible"', rf'\1"{state}"')
    return Planted("hidden", sheet, [None])


@fault
def misleading_format(site):
    sheet, place, _ = site.formula(
        lambda entry: is_number(entry) and entry.value, ["formula", "call", "typed"]
    )
    site.book.restyle(
        sheet, place, site.random.choice([";;;", '"83.5"', "#,##0,", "-0.0000;0.0000", "yyyy/m/d"])
    )
    return Planted("format", sheet, [address(place)])


@fault
def unreadable_font(site):
    sheet, place, _ = site.formula(roles=["formula", "call", "typed"])
    font = site.random.choice(['<color rgb="FFFFFFFF"/>', '<color theme="0"/>', '<sz val="1"/>'])
    site.book.restyle(sheet, place, font=font)
    return Planted("format", sheet, [address(place)])


@fault
def changed_label(site):
    sheet, place, entry = site.pick(lambda cell, entry: is_fixed_label(cell))
    return site.typed(
        "label", sheet, place, f"{entry.value} (revised)" if isinstance(entry.value, str) else entry.value + 1
    )


@fault
def changed_name(site):
    name, area = site.random.choice(list(site.layout.names.items()))
    elsewhere = Area(area.sheet, area.top + 1, area.left, area.bottom + 1, area.right).absolute()
    new = site.random.choice(["", f'<definedName name="{name}">{elsewhere}</definedName>'])
    site.book.patch(BOOK, f'<definedName name="{name}">[^<]*</definedName>', new)
    return Planted("name", area.sheet, [area.address()])


@fault
def renamed_sheet(site):
    sheet = site.random.choice([name for name in site.layout.sheets if name != "Notes"])
    site.book.rename(sheet, "最終版 (2)")
    return Planted("name", "最終版 (2)", [None])


@fault
def disabled_check(site):
    sheet, place, entry = site.pick(lambda cell, entry: cell.role == "formula" and is_check(cell))
    new = site.random.choice([entry.value, None, "=1000+1" if is_number(entry) else f'="{entry.value}"'])
    return site.typed("check", sheet, place, new)


@fault
def link_to_another_file(site):
    sheet, place, entry = site.formula(is_number, ["formula", "typed"])
    site.book.link("file:///C:/Users/sato/old%20tables.xlsx")
    site.book.set(sheet, place, formula="[1]Sheet1!$B$2", value=site.other(entry.value))
    site.book.recalculate()
    return Planted("link", sheet, [address(place)])


@fault
def deleted_sheet(site):
    sheet = site.formula()[0]
    site.book.delete(sheet)
    return Planted("deleted", sheet, [None])


@fault
def inserted_rows(site):
    return site.shifted(0, site.random.choice([1, 1, 3]))


@fault
def inserted_column(site):
    return site.shifted(1, 1)


@fault
def deleted_row(site):
    return site.shifted(0, -1)


@fault
def deleted_column(site):
    return site.shifted(1, -1)


def miss(form, name, seed, folder):
    """None if the fault is found at its cell, as exactly one finding; or else what went wrong."""
    site = Site(form, f"{form} {name} {seed}")
    planted = FAULTS[name](site)
    findings = audit(site.book.save(folder / "mutant.xlsx")).findings
    found = [(finding.kind, finding.sheet, finding.cell) for finding in findings]
    if any(found == [(planted.kind, planted.sheet, cell)] for cell in planted.cells):
        return None
    return f"{form} {name} {seed}: planted {planted}, found {len(found)}: {found[:4]}"
