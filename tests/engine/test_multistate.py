import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from seimei import InputError
from seimei.engine.life_cycle import INDICATORS, MARITAL_MOVES, life_cycle
from seimei.engine.life_table import life_table
from seimei.engine.multistate import METHODS, multistate, state_expectancies
from seimei.engine.multistate_rates import move_rates, rates_from_flows
from tests.support.marital import STATES, backed_out, ikenoue, printed_flows
from tests.support.needs import case

COMPLETE = ["2-1975-female", "3-1980-male", "6-1985-female", "7-1990-male", "8-1990-female"]
# What the rounding of the printed flows allows. PMD and the shares are printed short of part of 90+.
TOLERANCES = dict(
    zip(
        INDICATORS,
        [0.005, *[0.00015] * 3, 0.0001, 0.0001, 0.005, *[0.02] * 4, 0.011, 0.07, 0.03, *[0.0002] * 4],
        strict=True,
    )
)
AGES = np.array([0, 1, 5, 10, 12])
RATES = np.random.default_rng(0).uniform(0.01, 0.12, (9, 5))


@pytest.mark.parametrize("name", COMPLETE)
def test_a_printed_table_returns_from_the_rates_backed_out_of_it(name):
    printed = ikenoue(f"table2-{name}")
    flows, survivors = printed_flows(printed)
    table = multistate(printed["age"], MARITAL_MOVES, backed_out(printed), "s", "single")
    assert_allclose(table.flows[:, :-1], flows[:, :-1], atol=1.5, rtol=0)
    assert_allclose(table.flows[:, -1], flows[:, -1], atol=10, rtol=0)
    assert_allclose(table.state_lx, survivors, atol=16 if name == "7-1990-male" else 10, rtol=0)
    assert_allclose(table.ex, printed["e"], atol=0.01, rtol=0)


@pytest.mark.parametrize("name", COMPLETE)
def test_table_1_returns(name):
    _, year, sex = name.split("-")
    printed, table = ikenoue(f"table1-{1 + (sex == 'female')}-{sex}"), ikenoue(f"table2-{name}")
    found = life_cycle(table["age"], MARITAL_MOVES, backed_out(table), "single", open_age=93)
    assert tuple(printed["indicator"]) == INDICATORS
    for indicator, expected in zip(INDICATORS, printed[year], strict=True):
        assert getattr(found, indicator) == pytest.approx(expected, abs=TOLERANCES[indicator]), indicator
    assert pytest.approx(1) == found.PMV + found.PMW + found.PMD


def test_a_half_table_starts_from_its_printed_survivors():
    printed = ikenoue("table2-1-1975-male")
    survivors = printed_flows(printed)[1]
    start = dict(zip(STATES, survivors[:, 0], strict=True))
    table = multistate(printed["age"], MARITAL_MOVES, backed_out(printed), start, "single")
    assert_allclose(table.state_lx, survivors, atol=23.5, rtol=0)


def test_the_exponential_method_returns_a_published_table_for_japan_2020():
    published = case("japan_male_marital_multistate_2020")
    rates = [published[move.upper().replace(">", "_")] for move in MARITAL_MOVES]
    table = multistate(range(15, 85, 5), MARITAL_MOVES, rates, "s", "exponential")
    expected = [published[f"expected_l_{state.upper()}"] for state in table.states]
    assert_allclose(table.state_lx, expected, atol=0.001, rtol=0)


@pytest.mark.parametrize(("method", "scale"), [("linear", 1), ("exponential", 1), ("exponential", 8)])
def test_one_interval_is_its_matrix_formula(method, scale):
    M, eye = np.zeros((4, 5)), np.eye(4)
    for move, rate in zip(MARITAL_MOVES, scale * RATES[:, 0], strict=True):
        M["smvw".index(move[0]), ["smvw".index(move[0]), "smvwd".index(move[2])]] += [rate, -rate]
    M = 5 * M[:, :4]
    P = expm(-M) if method == "exponential" else (eye - M / 2) @ np.linalg.inv(eye + M / 2)
    table = multistate([0, 5], MARITAL_MOVES, scale * RATES[:, :2], "m", method, radix=1)
    assert_allclose(table.state_lx[:, 1], P[1], atol=1e-14)


@pytest.mark.parametrize("method", METHODS)
def test_flows_account_for_every_change_and_everybody_dies(method):
    table = multistate(AGES, MARITAL_MOVES, RATES, "s", method)
    signs = [[(move[2] == state) - (move[0] == state) for move in MARITAL_MOVES] for state in table.states]
    assert_allclose(signs @ table.flows, np.diff(table.state_lx, append=0))
    assert_allclose(table.state_ex.sum(axis=0), table.ex)


@pytest.mark.parametrize(
    ("method", "nax"), [("linear", "half"), ("single", "half"), ("exponential", "constant")]
)
def test_one_state_is_an_ordinary_life_table(method, nax):
    table = multistate(AGES, ["alive>d"], RATES[:1], "alive", method)
    assert_allclose(table.ex, life_table(AGES, RATES[0], nax=nax).ex)


@pytest.mark.parametrize("method", METHODS)
def test_a_batch_is_its_tables_one_by_one(method):
    rates = np.random.default_rng(1).uniform(0.01, 0.12, (2, 700, 9, 5))
    batch, alone = (multistate(AGES, MARITAL_MOVES, m, "s", method) for m in (rates, rates[1, 3]))
    assert_allclose(batch.flows[1, 3], alone.flows)
    assert_allclose(batch.state_ex[1, 3], alone.state_ex)
    assert_allclose(state_expectancies(AGES, MARITAL_MOVES, rates, method).ex[..., 0, 0], batch.ex[..., 0])
    assert_allclose(life_cycle(AGES, MARITAL_MOVES, rates, method).e0, batch.ex[..., 0])
    assert batch.to_frame().shape == (7000, 3 + 4 * 5 + 9)


@pytest.mark.parametrize("method", METHODS)
def test_a_person_now_in_a_state_has_the_table_that_starts_there(method):
    years = state_expectancies(AGES, MARITAL_MOVES, RATES, method)
    for i, state in enumerate(years.states):
        table = multistate(AGES[2:], MARITAL_MOVES, RATES[:, 2:], state, method)
        assert_allclose(years.state_ex[i, :, 2], table.state_ex[:, 0])


def test_the_exponential_table_is_that_of_simulated_lives():
    random, people = np.random.default_rng(1990), 100_000
    origins, targets = (np.array(["smvwd".index(move[i]) for move in MARITAL_MOVES]) for i in (0, 2))
    state, age = np.zeros(people, dtype=int), np.zeros(people)
    years, events, first_marriage_ages = np.zeros(4), np.zeros(9), []
    while state.size:
        group = np.searchsorted(AGES, age, side="right") - 1
        waits = np.where(origins[:, None] == state, random.exponential(1 / RATES[:, group]), np.inf)
        move, end = waits.argmin(axis=0), np.append(AGES[1:], np.inf)[group]
        reached = np.minimum(age + waits.min(axis=0), end)
        moved = reached < end
        years += np.bincount(state, reached - age, 4)
        events += np.bincount(move[moved], minlength=9)
        first_marriage_ages += reached[moved & (move == 0)].tolist()
        state = np.where(moved, targets[move], state)
        state, age = state[state < 4], reached[state < 4]
    table = multistate(AGES, MARITAL_MOVES, RATES, "s", "exponential", people)
    assert_allclose(table.state_Tx[:, 0], years, rtol=0.04)
    assert_allclose(table.flows.sum(axis=1), events, rtol=0.05)
    found = life_cycle(AGES, MARITAL_MOVES, RATES, "exponential")
    assert pytest.approx(np.mean(first_marriage_ages), abs=0.25) == found.AFM


def test_rates_are_events_over_the_state_left():
    moves, events = ["s>m", "s>d", "m>d"], [[10, 8], [1, 2], [0, 3]]
    rates = move_rates([0, 5], moves, events, ["m", "s"], [[0, 30], [100, 40]])
    assert_allclose(rates, [[0.1, 0.2], [0.01, 0.05], [0, 0.1]])
    with pytest.raises(InputError, match="nobody is in the state"):
        move_rates([0, 5], moves, events, ["s", "m"], [[0, 30], [100, 40]])


def test_more_cannot_leave_a_state_than_are_in_it():
    with pytest.raises(InputError, match="more leave the state"):
        rates_from_flows([0, 1], ["s>d"], [[11, 1]], ["s"], [[10, 1]], 2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"moves": ["s>m", "s-d", "m>d"]}, "'s-d' is not a move"),
        ({"moves": ["s>m", "s>m", "m>d"]}, "s>m is repeated"),
        ({"moves": ["s>m", "d>s", "m>d"]}, "from a living state"),
        ({"moves": ["s>m", "s>dead", "m>dead"]}, "only d is death"),
        ({"moves": [f"x{i}>d" for i in range(51)]}, "51 states; from 1 to 50"),
        ({"start": "x"}, "Use one of: s, m"),
        ({"rates": [[0.1] * 4] * 2}, "expected 3 lines"),
        (
            {"rates": [[0.5] * 4, [0.1] * 4, [0.1] * 4]},
            r"out of s add up to 0\.6, too high.*method=exponential",
        ),
        ({"rates": [[0.1] * 4, [0.1] * 4, [12] * 4], "method": "exponential"}, "per 1,000"),
        ({"rates": [[0.1] * 4, [0.1] * 4, [0.1, 0.1, 0.1, 0]]}, "nobody in m ever dies"),
        ({"last_width": 5}, "people outlive the last group"),
    ],
)
def test_bad_input_is_refused(change, message):
    given = {"ages": [0, 5, 10, 15], "moves": ["s>m", "s>d", "m>d"], "rates": [[0.1] * 4] * 3, "start": "s"}
    with pytest.raises(InputError, match=message):
        multistate(**given | change)
