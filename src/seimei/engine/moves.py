"""The states of a multistate table, and the moves between them, written as `s>m`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from seimei.errors import InputError
from seimei.text import tr

DEAD = "d"
MOST_STATES = 50


@dataclass(frozen=True)
class Moves:
    """`states` are the living ones, in order of appearance. A target of `len(states)` is death."""

    names: tuple[str, ...]
    states: tuple[str, ...]
    origins: tuple[int, ...]
    targets: tuple[int, ...]

    @property
    def deaths(self) -> list[int]:
        """The moves that lead to death."""
        return [move for move, target in enumerate(self.targets) if target == len(self.states)]


def spelled(name: object) -> str:
    """A state or a move in lower case, with no spaces and a plain `>`."""
    return "".join(str(name).lower().split()).replace("->", ">").replace("→", ">")


def index_of(name: object, names: Sequence[str], argument: str) -> int:
    """Where a state or a move stands among `names`."""
    if spelled(name) not in names:
        raise InputError(
            tr(
                "{word!r} is not known. Use one of: {choices}.", word=str(name)[:40], choices=", ".join(names)
            ),
            argument,
        )
    return names.index(spelled(name))


def parse_moves(moves: Sequence[str]) -> Moves:
    names = tuple(map(spelled, [moves] if isinstance(moves, str) else moves))
    pairs = [name.split(">") for name in names]
    seen: set[str] = set()
    for name, pair in zip(names, pairs, strict=True):
        if len(pair) != 2 or not all(pair):
            raise InputError(
                tr("{word!r} is not a move. Write it as s>m, or m>d for a death.", word=name[:40]), "moves"
            )
        if pair[0] in (DEAD, pair[1]):
            raise InputError(
                tr("{name} must lead from a living state to another state. d is death.", name=name), "moves"
            )
        if name in seen:
            raise InputError(tr("{name} is repeated. Give each move once.", name=name), "moves")
        seen.add(name)
    states = tuple(dict.fromkeys(state for pair in pairs for state in pair if state != DEAD))
    if not 0 < len(states) <= MOST_STATES:
        raise InputError(
            tr(
                "there are {count} states; from 1 to {most} are allowed.", count=len(states), most=MOST_STATES
            ),
            "moves",
        )
    origins, targets = (tuple(map((*states, DEAD).index, ends)) for ends in zip(*pairs, strict=True))
    for i, state in enumerate(states):
        if i not in origins:
            raise InputError(
                tr("nobody ever leaves {state}. Add {state}>d; only d is death.", state=state), "moves"
            )
    return Moves(names, states, origins, targets)
