"""Every choice of rows that the user has yet to make, said at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from seimei.column_names import key_word
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SEVERAL_VALUES, listed
from seimei.labels.names import label_words
from seimei.text import SENTENCE_GAP, Text, joined, tr

Attempt = Callable[[Sequence[Rows]], object]


class Trial(NamedTuple):
    """The errors that asked for a choice, the choice made for each, and any error that then remains."""

    errors: list[InputError]
    options: list[Option]
    remaining: InputError | None


def try_choices(first: InputError, tables: Sequence[Rows], attempt: Attempt) -> Trial:
    """Make the choice that an error suggests and attempt again, for as long as that asks for another."""
    errors: list[InputError] = []
    options: list[Option] = []
    error = first
    while (option := _choice_in(error)) and option.name not in [made.name for made in options]:
        option = _fitting_all_files(option, tables)
        errors.append(error)
        options.append(option)
        tables = [_chosen(rows, option) for rows in tables]
        try:
            attempt(tables)
        except InputError as following:
            error = following
        else:
            return Trial(errors, options, None)
    return Trial(errors, options, error)


def with_every_choice(first: InputError, tables: Sequence[Rows], attempt: Attempt) -> InputError:
    """The error, with all the other choices that would be asked for after it."""
    errors, options, _ = try_choices(first, tables, attempt)
    if not options:
        return first
    advice = Remedy(tr("Choose one of each.") if options[1:] else tr("Choose one."), *options)
    others = [remedy for error in errors for remedy in error.remedies[1:]]
    further = map(_not_chosen, options[1:])
    cause = joined(first.cause_text, *further, between=SENTENCE_GAP)
    return InputError(
        cause, first.argument, place=first.place_text, remedies=[advice, *others], kind=first.kind
    )


def _not_chosen(option: Option) -> Text:
    values = label_words(option.name, option.choices, listed)
    return tr("Nor is {key} chosen: {values}.", key=key_word(option.name), values=values)


def _choice_in(error: InputError) -> Option | None:
    options = error.remedies[0].options if error.kind == SEVERAL_VALUES and error.remedies else ()
    return options[0] if len(options) == 1 and options[0].flag == "--where" else None


def _fitting_all_files(option: Option, tables: Sequence[Rows]) -> Option:
    """Suggest a value that every file has, if there is one: the latest year, or the first of the others."""
    held = [set(rows.distinct(option.name)) for rows in tables if option.name in rows.keys]
    varied = [values for values in held if len(values) > 1]
    for each in (held, varied):
        shared = [value for value in option.choices if all(value in values for values in each)]
        if shared:
            return (
                option
                if option.value in shared
                else replace(option, value=shared[-1 if option.name == "year" else 0])
            )
    return option


def _chosen(rows: Rows, option: Option) -> Rows:
    key = option.name.removeprefix(f"{rows.name}:")
    return rows[rows.keys[key] == option.value] if option.value in rows.distinct(key) else rows
