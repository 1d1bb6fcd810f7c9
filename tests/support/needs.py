"""Things outside the project that a test may need. Where one is absent the test skips; in CI it fails."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def need(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def shared(relative):
    """A path in the folder of published data beside the checkout, which is not ours to ship."""
    need((SHARED / relative).exists(), f"../shared/{relative}")
    return SHARED / relative


def columns_of(path):
    """A CSV file as lists by column: numbers as floats, empty cells as None, the rest as text."""

    def value(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: [value(row[name]) for row in rows] for name in rows[0]}


def method_case(name):
    """As `case`, for the methods of Japan's offices and their peers."""
    return columns_of(shared(f"methods/cases/{name}.csv"))


def case(name):
    """Inputs with an answer that others published."""
    return columns_of(shared(f"public/cases/{name}.csv"))
