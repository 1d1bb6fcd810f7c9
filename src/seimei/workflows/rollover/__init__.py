"""Next year's workbook from this year's."""

from __future__ import annotations

from dataclasses import replace

from seimei.errors import InputError, Remedy
from seimei.text import Text, clean, tr
from seimei.workflows.build import Built, build, build_empty
from seimei.workflows.loaded_workbook import LoadedWorkbook
from seimei.workflows.rollover import series, single
from seimei.workflows.rollover.carrying import Request, carried_lines, choices_of
from seimei.workflows.rollover.jumps import previous_of
from seimei.workflows.rollover.notes import notes_of, put_notes
from seimei.workflows.tidy import end_of
from seimei.workflows.user_edits import UserEdits

__all__ = ["Request", "rollover"]


def rollover(old: LoadedWorkbook, request: Request) -> Built:
    """With no files, the new year's cells are left empty to type into."""
    settings, lost = old.settings()
    _check(request, old, settings)
    if (caption := settings.get("year")) and not (end_of(caption) or request.year):
        lost.append(tr("year={caption}, which names no year to move on.", caption=caption))
    way, has_files = series if old.template.is_series(old.recipe) else single, bool(request.reading.all_files)
    rolled = (way.from_files if has_files else way.empty)(old, request, choices_of(old, request, settings))
    prepared, recipe = rolled.prepared, rolled.prepared.recipe
    (notes, not_noted), user_edits = notes_of(old), UserEdits(old)
    previous = previous_of(old, recipe)._replace(
        carried=_cleaned([*carried_lines(request, recipe.settings, recipe.options), *rolled.carried]),
        lost=_cleaned([*user_edits.overridden, *user_edits.extras(), *lost, *rolled.lost, *not_noted]),
    )
    built = (build if has_files else build_empty)(
        prepared._replace(recipe=replace(recipe, previous=previous))
    )
    put_notes(built.layout, notes)
    return built


def _check(request: Request, old: LoadedWorkbook, settings: dict[str, str]) -> None:
    if unknown := [name for name in request.unset if name not in settings]:
        names = ", ".join(settings) or tr("none")
        cause = tr("{file} sets no {name}. It sets: {names}.", file=old.name, name=unknown[0], names=names)
        raise InputError(cause, "--unset")
    has_files = bool(request.reading.all_files)
    if (
        request.year
        and (old.template.is_series(old.recipe) or not has_files)
        and end_of(request.year) is None
    ):
        raise InputError(
            tr("{text!r} is not a year.", text=request.year),
            "--set year",
            remedies=[Remedy(tr("Write it as 2025 or 令和7年."))],
        )
    if not has_files and (options := request.reading.options.keys() - {"where.year"}):
        flag = f"--{min(options).partition('.')[0]}"
        raise InputError(tr("it says how to read files, but none is given."), flag)


def _cleaned(lines: list[Text]) -> tuple[Text, ...]:
    return tuple(Text(*map(clean, line)) for line in lines)
