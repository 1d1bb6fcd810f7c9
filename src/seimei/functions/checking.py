"""Puts what a call has read to the rules of `seimei.plausibility`, and names the cell that breaks one."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from typing import Any

from seimei.errors import InputError
from seimei.functions.call_record import CallRecord, Recorded
from seimei.functions.cells import single
from seimei.labels.headings import possible_measures
from seimei.labels.spelling import squeezed
from seimei.plausibility.ages import NO_AGES, Ages
from seimei.plausibility.arguments import RESULTS, Use
from seimei.plausibility.judging import Finding, findings
from seimei.plausibility.rules import Severity
from seimei.text import COMMA, joined, tr


class CheckedCall:
    """What a call has read, under the names that `seimei.plausibility.arguments` knows."""

    def __init__(self, record: CallRecord, arguments: Mapping[str, Any]) -> None:
        self.read = {name: record.answers[name] for name in RESULTS if name in record.answers}
        self.read |= record.arguments
        self.shown_as: dict[str, str] = {}
        # An argument `values` is whatever the argument `given` says that it is.
        if "values" in self.read and "given" in arguments:
            meaning = squeezed(single(arguments["given"], "given"))
            self.read[meaning], self.shown_as[meaning] = self.read["values"], "values"

    def refuse_headings(self, uses: Iterable[Use]) -> None:
        """Refuse a range whose heading says that it is something else."""
        if not any(each.heading for each in self.read.values()):
            return
        for use in uses:
            if not all(name in self.read for name in use.arguments):
                continue
            for name, allowed in zip(use.arguments, use.kind.inputs.values(), strict=True):
                heading = self.read[name].heading
                named = possible_measures(heading) if heading and allowed else None
                if named and named.isdisjoint(allowed):
                    cause = tr(
                        "the range is headed {heading!r}, but is used as {use}. Select the right range, "
                        "or correct its heading or the other arguments.",
                        heading=heading[:40],
                        use=name,
                    )
                    raise InputError(cause, self.shown_as.get(name, name), kind="heading_contradicts_use")

    def faults(self, uses: Iterable[Use], severities: Collection[Severity]) -> Iterator[InputError]:
        """The first place at which each argument breaks each rule."""
        values = {name: each.values for name, each in self.read.items()}
        for use in uses:
            if not all(name in values for name in use.arguments):
                continue
            subject = self.read[use.arguments[0]]
            axis = next(filter(None, (self.read[name].axis for name in use.arguments)), None)
            by_age = len(use.kind.single) < len(use.arguments)
            ages = Ages(axis.lower, axis.last_width) if axis and by_age else NO_AGES
            if (inputs := use.inputs(values, len(ages))) is None:
                continue
            reported = set()
            for finding in findings(use.kind, ages, inputs, severities):
                head = subject.heads[finding.table[0]] if subject.heads else ""
                if finding.rule.name not in reported and fnmatchcase(head, use.heads):
                    reported.add(finding.rule.name)
                    yield self._placed(finding, use.arguments[0], subject, head)

    def _placed(self, finding: Finding, name: str, subject: Recorded, head: str) -> InputError:
        place = subject.axis.place(finding.age) if subject.axis and finding.age is not None else finding.span
        where = joined(head, place or "", between=COMMA) if head or place else None
        return finding.as_error(self.shown_as.get(name, name)).at(where, position=())
