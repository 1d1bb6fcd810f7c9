"""What a workbook says to its owner, in words for the readers of its tables."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from seimei.model.quantities import Check
from seimei.sheets.grid import Layout
from seimei.sheets.number_formats import number_text
from seimei.sheets.symbols import as_notation
from seimei.text import COLON, Text, joined, plain, tr
from seimei.workflows.publish.printed import Printed

NOT_AVAILABLE, NOT_APPLICABLE = "…", "-"
_MEANINGS = {
    NOT_AVAILABLE: tr("“…” marks a figure that cannot be calculated, or is not shown."),
    NOT_APPLICABLE: tr("“-” marks a place that has no figure."),
}
_NAME = re.compile(r"(?<![A-Za-z0-9_=.])[A-Za-z][A-Za-z0-9_]*(?![A-Za-z0-9_=(]|\.\w)")
_IN_BRACKETS = re.compile(r" \((\w+)\)")
_SUBSCRIPTED = re.compile(r"(?<![A-Za-z0-9_])[A-Za-z]_[a-z]{1,2}(?![A-Za-z0-9_])")
_IN_A_PAPER = re.compile(r"(?:part|table)\d")
_AFTER_THE_FIRST_SENTENCE = re.compile(r"(?<=。).*|(?<=\.) [A-Z].*", re.DOTALL)
# Advice to change a setting, as in "(use method=linear)".
_ADVICE = re.compile(r" ?[(（][^()（）]*[a-z]{2}=[a-z][^()（）]*[)）]")


def legend(marks: Collection[object]) -> Text:
    """What the marks among these mean. Empty if there are none."""
    return joined(*(words for mark, words in _MEANINGS.items() if mark in marks), between=Text("", " "))


def named_keys(layout: Layout) -> set[str]:
    """The keys of the template's own that have a label, such as `share_s`."""
    axes = {axis for quantity in layout.quantities.values() for axis in quantity.axes if axis.names}
    return {key for axis in axes for key in axis.names or () if isinstance(key, str) and "_" in key}


def label(words: str, keys: Collection[str]) -> str:
    """A cell's words with notation for keys, and with the printed mark where a note speaks of `#N/A`."""
    words = _IN_BRACKETS.sub(lambda found: "" if found[1] in keys else found[0], words)
    words = _SUBSCRIPTED.sub(lambda found: as_notation(found[0]), words)
    return words.replace("#N/A", f"“{NOT_AVAILABLE}”")


def place_in_a_paper(words: str) -> str:
    """Such as "Part 2, Table 1: 1952, d per 1000" for `part2-table1: 1952, d_per1000`."""
    if not _IN_A_PAPER.match(words):
        return words
    words = re.sub(r"(part|table)(?=\d)", lambda found: f"{found[1].title()} ", words)
    return re.sub(r"_|(?<=per)(?=\d)", " ", re.sub(r"(?<=\d)-(?=[A-Za-z]|\d{4})", ", ", words))


def for_readers(text: Text, layout: Layout) -> Text:
    """Without the names of files, and with an input's label in place of its key."""
    labels = {name: plain(name.replace("_", " ")) for name in layout.recipe.settings if "_" in name}
    for name, source in reversed(list(layout.recipe.inputs.items())):
        labels |= dict.fromkeys((name, source.column), layout.quantities[name].label)

    def reworded(words: str, lang: str) -> str:
        for name in sorted(dict(layout.recipe.files), key=len, reverse=True):
            whole_name = rf"(?<![A-Za-z0-9]){re.escape(name)}(?![A-Za-z0-9])"
            words = re.sub(whole_name, tr("the data").shown(lang), words.removeprefix(f"{name}: "))

        def in_words(found: re.Match[str]) -> str:
            # In English a key such as `deaths` is already a word.
            is_a_place = found.start() == 0 and found.string[found.end() :].startswith((",", ":", "、", "："))
            is_key = found[0] in labels and (
                is_a_place or "_" in found[0] or (lang == "ja" and len(found[0]) > 3)
            )
            return labels[found[0]].lower().shown(lang) if is_key else found[0]

        return _NAME.sub(in_words, _ADVICE.sub("", words))

    return Text(reworded(text.ja, "ja"), reworded(text.en, "en"))


def adjustments(layout: Layout) -> list[Text]:
    """What was done to the data. That a file was not used is no news to a reader."""
    unused = {tr("Nothing in {name} is used.", name=name) for name, _ in layout.recipe.files}
    notes = (for_readers(note, layout) for note in layout.recipe.notes if note not in unused)
    return list(dict.fromkeys(map(_capitalised, notes)))


def footnotes(printed: Printed) -> list[Text]:
    """The warnings that bear on the figures."""
    improbable = (
        _without_advice(message) for messages in printed.improbable.values() for message in messages
    )
    warnings = (
        for_readers(warning, printed.layout) for warning in (*improbable, *_checks_that_warn(printed))
    )
    return [
        tr("Use these figures with caution. {warning}", warning=_capitalised(warning))
        for warning in dict.fromkeys(warnings)
    ]


def _checks_that_warn(printed: Printed) -> Iterator[Text]:
    """Each with what it found, where that is more than a yes."""
    layout = printed.layout
    checks = {check.label: check for check in layout.book.checks if _bears_on_figures(check, layout)}
    for number, words in enumerate((layout.quantities["check_value"].axes[0].names or {}).values()):
        if words not in checks or words in printed.improbable:
            continue
        status, found = (printed.value((name, (number,))) for name in ("check_status", "check_value"))
        if status == "WARN" and words in layout.recipe.warnings:
            yield _without_advice(words)
        elif status == "WARN" and isinstance(found, int | float) and (found, checks[words].limit) != (1, 0):
            yield joined(words, number_text(float(f"{found:.3g}"), "General"), between=COLON)
        elif status == "WARN":
            yield words


def _without_advice(warning: Text) -> Text:
    """A warning says what was found, and then tells the owner what to do. Readers get the first sentence."""
    return Text(*(_AFTER_THE_FIRST_SENTENCE.sub("", line) for line in warning))


def _capitalised(text: Text) -> Text:
    """Unless it starts with a symbol, such as e(0)."""
    is_word = re.match("[a-z]{3}[a-z ]", text.en)
    return Text(text.ja, text.en[0].upper() + text.en[1:]) if is_word else text


def _bears_on_figures(check: Check, layout: Layout) -> bool:
    """A rollover's warnings compare this workbook with the last one, which is the owner's business."""
    previous = layout.recipe.previous
    return not ("rolled_" in check.formula or (previous and check.label in previous.warnings))
