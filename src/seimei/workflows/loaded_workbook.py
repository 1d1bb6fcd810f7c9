"""A workbook as its owner left it: its inputs as they now stand, calculated afresh."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from seimei.auditing.audited_workbook import AuditedWorkbook
from seimei.files import NamedBytes
from seimei.labels.numbers import number_or_none
from seimei.model.recipe import Inputs, Recipe
from seimei.sheets.calculate import calculate
from seimei.sheets.read_workbook import SavedWorkbook, open_stored
from seimei.sheets.standard import inputs_of
from seimei.templates import template_named
from seimei.templates.template import Template
from seimei.text import Text, tr
from seimei.workflows.build import Built


@dataclass(frozen=True)
class LoadedWorkbook:
    subject: AuditedWorkbook
    built: Built

    @property
    def stored(self) -> SavedWorkbook:
        return self.subject.stored

    @property
    def name(self) -> str:
        return self.stored.file.name

    @property
    def recipe(self) -> Recipe:
        return self.stored.recipe

    @property
    def template(self) -> Template:
        return template_named(self.recipe.template)

    @property
    def inputs(self) -> Inputs:
        return self.built.inputs

    def setting_cells(self) -> dict[str | None, list[str]]:
        """The inputs that come from no file, by their setting: `last_ex` fills `last_ex_male`."""
        known = sorted((setting.name for setting in self.template.settings if setting.number), key=len)
        cells: dict[str | None, list[str]] = {}
        for name, source in self.recipe.inputs.items():
            if not source.column:
                owners = [setting for setting in known if f"{name}_".startswith(f"{setting}_")]
                cells.setdefault(owners[-1] if owners else None, []).append(name)
        return cells

    def settings(self) -> tuple[dict[str, str], list[Text]]:
        """As built, with the numbers since typed into their cells; and what no setting can hold."""
        settings, lost = dict(self.recipe.settings), []
        recorded = _numbers(self.subject, "record")
        for setting, names in self.setting_cells().items():
            typed = [name for name in names if self.inputs[name].tobytes() != recorded[name].tobytes()]
            numbers = {number for name in names for number in self.inputs[name].ravel().tolist()}
            if typed and setting and len(numbers) == 1 and math.isfinite(min(numbers)):
                settings[setting] = repr(numbers.pop()).removesuffix(".0")
            else:
                lost += [tr("The change made to input_{name}.", name=name) for name in typed]
        return settings, lost


def _numbers(subject: AuditedWorkbook, prefix: str) -> Inputs:
    """Wherever their cells have moved. A word or an error is a blank, as it is to the workbook's formulas."""
    numbers = {}
    for given in inputs_of(subject.layout.book):
        spots = (subject.home(f"{prefix}_{given.full_name}", index) for index in given.indices())
        found = [number_or_none(subject.value(spot)) for spot in spots]
        numbers[given.full_name] = np.array(found, dtype=np.float64).reshape(given.shape)
    return numbers


def open_workbook(file: NamedBytes) -> LoadedWorkbook:
    subject = AuditedWorkbook(open_stored(file))
    inputs = _numbers(subject, "input")
    return LoadedWorkbook(subject, Built(subject.layout, inputs, calculate(subject.layout, inputs)))
