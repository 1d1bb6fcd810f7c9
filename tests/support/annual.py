"""What the tests of rollover, compare and publish share."""

import csv
import json

from openpyxl import load_workbook

from seimei.printed import INPUTS
from tests.support.workbooks import tidy_file

AGES = ("0", "1-4", "5-14", "15-44", "45-64", "65-84", "85+")
MX = (0.004, 0.0004, 0.0002, 0.001, 0.005, 0.05, 0.17)


def rates(folder, year=None, times=1.0, name=None, mx=MX, **keys):
    """Made-up death rates."""
    fixed = {key: [value] * len(AGES) for key, value in {"year": year, **keys}.items() if value}
    return tidy_file(folder, name or f"mx-{year}.csv", **fixed, age=AGES, mx=[m * times for m in mx])


def done(run):
    """The JSON of a command that succeeded."""
    assert run.status == 0, run.out + run.err
    return json.loads(run.out)


def edited(path, cells=None, change=None):
    """Save a workbook again, without stored results, after typing into cells named by address or by name."""
    workbook = load_workbook(path)
    for place, value in (cells or {}).items():
        sheet, cell = next(workbook.defined_names[place].destinations) if isinstance(place, str) else place
        workbook[sheet][cell.partition(":")[0]] = value
    if change:
        change(workbook)
    workbook.save(path)
    return path


def words(path, sheet):
    """All the text on a sheet."""
    rows = load_workbook(path, data_only=True, read_only=True)
    try:
        return "\n".join(str(cell) for row in rows[sheet].values for cell in row if cell is not None)
    finally:
        rows.close()


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def demo_files(template):
    return [INPUTS / name for name in template.demo.files]
