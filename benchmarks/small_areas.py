"""`small-areas` for a large prefecture, from the files' bytes to the workbook's, against openpyxl."""

from __future__ import annotations

import numpy as np

from benchmarks.build import against_openpyxl
from benchmarks.timing import Figure
from seimei.files import NamedBytes
from seimei.readers import Reading
from seimei.templates import template_named
from seimei.workflows.gather import Choices, PreparedInputs, gather_files

AREAS, CAUSES = 200, 10


def figures() -> list[Figure]:
    files = made_up_files()
    what = f"{AREAS} areas, 2 sexes and {CAUSES} causes: times as long as openpyxl"
    return [(what, against_openpyxl(lambda: prepared(files), repeats=3), "at most 3")]


def prepared(files: list[NamedBytes]) -> PreparedInputs:
    return gather_files(
        template_named("small-areas"), Reading(files), Choices({"reference": "Whole country"})
    )


def made_up_files() -> list[NamedBytes]:
    """Deaths by area, sex, cause and age, and the population."""
    random, lower = np.random.default_rng(0), np.arange(0, 105, 5)
    ages = [*(f"{age}-{age + 4}" for age in lower[:-1]), "100+"]
    rates, alive = 0.0002 + 0.000012 * np.exp(0.1 * lower), np.exp(-((lower / 85) ** 8))
    sizes = {f"Town {number}": size for number, size in enumerate(np.geomspace(3e4, 100, AREAS), 1)}
    causes = ["total", *(f"Cause {number}" for number in range(1, CAUSES))]
    deaths, people = ["area,sex,cause,age,deaths"], ["area,sex,age,population"]
    for area, size in {"Whole country": 4e6, **sizes}.items():
        for sex in ("male", "female"):
            population = random.poisson(size * alive)
            parts = random.poisson(population * rates * random.uniform(0.08, 0.12, (CAUSES, 1)))
            people += [f"{area},{sex},{age},{count}" for age, count in zip(ages, population, strict=True)]
            for cause, counts in zip(causes, [parts.sum(axis=0), *parts[1:]], strict=True):
                deaths += [
                    f"{area},{sex},{cause},{age},{count}" for age, count in zip(ages, counts, strict=True)
                ]
    tables = {"deaths.csv": deaths, "population.csv": people}
    return [NamedBytes(name, "\n".join(lines).encode()) for name, lines in tables.items()]
