"""`seimei batch` as a user runs it, on made-up counts for every municipality."""

from __future__ import annotations

import compileall
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

import seimei
from benchmarks.build import as_plain_values
from benchmarks.country import CASES, Case, Country, write_case
from benchmarks.timing import Figure
from seimei.api.arguments import reading_of
from seimei.templates import template_named
from seimei.workflows.batch import Batch
from seimei.workflows.build import build
from seimei.workflows.gather import Choices

AREAS, FEWER_AREAS, _ROUNDS = 1_900, 400, 5
WITH_WORKBOOKS, LIKE_WORKBOOKS = 200, 12
_MAIN, _LARGEST = "life-table, 101 ages", "standardised-rates, ten causes"
_LIKE = (_MAIN, "standardised-rates", "healthy-life")
_READ = "import sys, pandas; [pandas.read_csv(path) for path in sys.argv[1:]]"


class Cost(NamedTuple):
    seconds: float
    """On the clock. Processor time would flatter us, as it adds the same idle threads to both programs."""
    memory: float


def _run(*arguments: object) -> Cost:
    command = [sys.executable, "-m", "benchmarks.process_cost", *map(str, arguments)]
    return Cost(*map(float, subprocess.check_output(command).split()))


def _batch(case: Case, paths: list[Path], *options: object) -> Cost:
    files = [*paths[:-1], "--input", f"{case.last_file_is}={paths[-1]}"] if case.last_file_is else paths
    settings = [word for name, value in case.settings.items() for word in ("--set", f"{name}={value}")]
    output = ("-o", paths[0].with_suffix(""), "--force")
    return _run(
        "-m",
        "seimei",
        "batch",
        case.template,
        *files,
        "--by",
        ",".join(case.by),
        *settings,
        *output,
        *options,
    )


def _written(name: str, areas: int, folder: Path) -> list[Path]:
    own = folder / f"{name} {areas}"
    write_case(name, areas, own)
    return sorted(own.glob("*.csv"))


def _summary_and_reading(name: str, areas: int, folder: Path) -> tuple[Cost, Cost]:
    """The least that each costs in several rounds."""
    case, paths = CASES[name], _written(name, areas, folder)
    rounds = [(_batch(case, paths, "--summary-only"), _run("-c", _READ, *paths)) for _ in range(_ROUNDS)]
    ours, reading = (Cost(*map(min, *costs)) for costs in zip(*rounds, strict=True))
    return ours, reading


def summary_figures(name: str, folder: Path) -> Iterator[Figure]:
    ours, reading = _summary_and_reading(name, AREAS, folder)
    yield (
        f"Summary, {name}: times starting Python and reading with pandas",
        ours.seconds / reading.seconds,
        "at most 3",
    )
    if name == _LARGEST:
        yield f"Summary, {name}: times pandas' peak memory", ours.memory / reading.memory, "at most 4"
        fewer, their_reading = _summary_and_reading(name, FEWER_AREAS, folder)
        label = f"Summary, {name}, {FEWER_AREAS} areas: times starting Python and reading with pandas"
        yield label, fewer.seconds / their_reading.seconds, "at most 3"
    if name == _MAIN:
        tenfold = _batch(CASES[name], _written(name, 10 * AREAS, folder), "--summary-only")
        yield (
            f"Summary, {name}: times as long for ten times the areas",
            tenfold.seconds / ours.seconds,
            "at most 12",
        )


def workbook_figure(name: str) -> Figure:
    """The median, since a few of the towns are unlike all before them, and need a compile of their own."""
    case, finished = CASES[name], []
    files = case.files(Country(LIKE_WORKBOOKS, smallest=max(case.smallest, 3e4)))
    reading = reading_of(files, inputs=None, where=None, columns=None, sheet=None, encoding=None, layout=())
    job = Batch(template_named(case.template), reading, Choices(case.settings), case.by)
    plain = as_plain_values(build(job.prepared(len(job.grouping.groups) - 1)))
    started, openpyxl = [], []

    def keep(file: str, content: bytes) -> None:
        # The two take turns, so that a slow spell falls on both.
        finished.append(time.process_time())
        plain()
        started.append(time.process_time())
        openpyxl.append(started[-1] - finished[-1])

    job.run(keep, lambda done, count: None, jobs=1)
    ours = [end - start for start, end in zip(started, finished[1:], strict=False)]
    return (
        f"A further workbook, {name}: times as long as openpyxl",
        median(ours) / median(openpyxl),
        "at most 1",
    )


def _cores(folder: Path) -> Figure:
    paths = _written(_MAIN, WITH_WORKBOOKS, folder)
    one, two = (_batch(CASES[_MAIN], paths, "--jobs", jobs).seconds for jobs in (1, 2))
    return f"{2 * WITH_WORKBOOKS} workbooks: times as fast on two cores as on one", one / two, "at least 1.7"


def figures() -> list[Figure]:
    # As pip does for pandas, and for an installed seimei.
    compileall.compile_dir(seimei.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return [
            *(figure for case in CASES for figure in summary_figures(case, folder)),
            *map(workbook_figure, _LIKE),
            _cores(folder),
        ]
