"""Code that is written for one group, run for several, must give each what it gives that group alone."""

import numpy as np
import pytest

from seimei.inputs.lockstep import Lockstep

GROUPS = np.array([[3, 0, 1, 2], [5, 0, 4, 1], [2, 7, 0, np.nan], [3, 0, 1, 2], [6, 0, 1, 0]], dtype=float)
CODE = {
    "a branch": lambda v: v * 2 if v[-1] > 1 else v[:2],
    "a mask": lambda v: v[v > 0].sum(),
    "a position": lambda v: v[: int(np.argmax(v == 0))],
    "two axes": lambda v: v.reshape(2, -1).T.take([1], 0).max(axis=-1) + np.arange(2),
    "sums by group": lambda v: np.add.reduceat(np.nan_to_num(v), [0, 3], axis=-1),
    "joined": lambda v: np.cumprod(np.append(1, np.concatenate([v[..., :1], [2.0]]))),
    "stacked": lambda v: np.where(np.stack([v, np.ones(4)]) > 1, 5, v).sum(axis=0),
    "not provided for": lambda v: np.sort(v) + v.tolist()[0],
    "as an index": lambda v: np.arange(4.0)[~np.isnan(v)],
}


@pytest.mark.parametrize("name", CODE)
def test_each_group_gets_its_own_answer(name):
    waiting, answers = [np.arange(len(GROUPS))], {}
    while waiting:
        chosen = waiting.pop()
        run = Lockstep(len(chosen))
        found = CODE[name](run.varying(GROUPS[chosen].T))
        answers |= dict(zip(chosen[run.in_step].tolist(), run.each(found), strict=True))
        waiting += [chosen[part] for part in run.set_aside]
    for number, values in enumerate(GROUPS):
        np.testing.assert_array_equal(answers[number], CODE[name](values))


def test_groups_part_only_where_they_decide_differently():
    run = Lockstep(len(GROUPS))
    assert run.varying(GROUPS.T)[1] == 0
    assert (run.in_step.tolist(), [part.tolist() for part in run.set_aside]) == ([0, 1, 3, 4], [[2]])


def test_a_number_in_a_text_is_each_groups_own():
    run = Lockstep(len(GROUPS))
    mark = f"{run.varying(GROUPS.T)[0] * 1000:,.0f}"
    words = run.words[mark].objects().tolist()
    assert (words, run.set_aside) == (["3,000", "5,000", "2,000", "3,000", "6,000"], [])
