"""The paper's Tables 1 and 2 and Figure 1, and the working behind each table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from seimei.labels.sexes import SEX_NAMES
from seimei.model.blocks import Arrow, Box, Chart, Column, Columns, Diagram, Group, Table
from seimei.model.book import Page
from seimei.model.recipe import Recipe
from seimei.templates.multistate import population, table
from seimei.templates.multistate.cases import Case, cases_of
from seimei.templates.multistate.count_inputs import MONTH
from seimei.templates.multistate.events import Events
from seimei.templates.multistate.indicators import EVENT_AGE, SUMS, first_age, indicator_axis
from seimei.templates.multistate.states import MOVE_NAMES, MOVES, STATE_NAMES, STATUS, leaving
from seimei.templates.shared.captions import titled, year_text
from seimei.templates.shared.mortality import LABELS
from seimei.text import Text, joined, plain, tr, tr_in

_ALL = tr("All statuses")
_GROUPS = {state: Text(f"{name.ja}者", name.en) for state, name in STATE_NAMES.items()}
# A flow's heading under its state, by the state that it leads to.
_FLOWS = {"m": tr("Remarry"), "v": tr_in("multistate", "Divorce"), "w": tr("Widowed"), "d": tr("Die")}
_MOVES_KEY = tr(
    "s is never married, m married, v divorced, w widowed and d dead. s>m, or sm, is the move from s to m."
)
_NOTIONAL = tr(
    "At an age when nobody is in a state, such as married at 10, its life expectancy is only notional."
)
_DEFINITIONS = [
    tr(
        "PFM, PVD and PWI are first marriages, divorces and widowings over the radix: they count "
        "events, not people. PMV, PMW and PMD are divorces, widowings and deaths of the married "
        "over all marriages."
    ),
    tr(
        "DM, DW and DV are the state's person-years T over the moves into it. DS is the never "
        "married's T over the radix. A share is the state's T over the total T."
    ),
]


def _heading(case: Case) -> Text:
    return year_text(case.year) if case.year else tr("Value")


def _by_sex(cases: Sequence[Case], name: str) -> Columns:
    columns: list[Column | Group] = []
    for sex, own in groupby(sorted(cases, key=lambda case: case.sex, reverse=True), lambda case: case.sex):
        years = [Column(case.name(name), _heading(case)) for case in own]
        columns += [Group(SEX_NAMES[sex], years)] if sex else years
    return columns


def summary_page(recipe: Recipe) -> Page:
    """Tables that start at different ages have indicators of different meaning, and so stand apart."""
    title = titled(recipe, tr("Table 1. Life-cycle indicators"))
    starts = {case: first_age(recipe, case) for case in cases_of(recipe)}
    blocks = [
        Table(
            title,
            indicator_axis(start),
            _by_sex([case for case in starts if starts[case] == start], "life_cycle"),
            notes=_DEFINITIONS,
            numbered=False,
        )
        for start in sorted(set(starts.values()))
    ]
    return Page("Table1", blocks)


def totals_page(recipe: Recipe) -> Page:
    title = titled(recipe, tr("Moves at all ages"))
    return Page("Totals", [Table(title, SUMS, _by_sex(cases_of(recipe), "total"), numbered=False)])


def table_page(recipe: Recipe, case: Case) -> Page:
    def flow(move: str) -> Column:
        return Column(case.name(f"d_{move}"), tr("Marry") if move == "sm" else _FLOWS[move[1]])

    states = [
        Group(_GROUPS[state], [Column(case.name(f"l_{state}"), LABELS["l"]), *map(flow, leaving(state))])
        for state in STATUS
    ]
    totals: Columns = [Column(case.name("T"), tr("Years above x")), case.name("e")]
    columns = [*states, Group(_ALL, [case.name("l"), case.name("L"), *totals])]
    title = case.titled(recipe, tr("Table 2. Multistate marital life table"))
    unit = tr("Units: persons and years")
    return Page(case.name("Table2"), [Table(title, case.ages(recipe), columns, unit=unit, numbered=False)])


def _by_state(case: Case, label: Text, name: str, states: str = "smvw") -> Group:
    return Group(label, [Column(case.name(name.format(state)), STATE_NAMES[state]) for state in states])


def _working(recipe: Recipe, case: Case, sheet: str, title: Text, columns: Columns, *notes: Text) -> Page:
    ages = case.groups(recipe) if sheet in ("Population", "Events") else case.ages(recipe)
    block = Table(case.titled(recipe, title), ages, columns, notes=notes, numbered=False)
    return Page(case.name(sheet), [block])


def working_pages(recipe: Recipe, case: Case) -> Iterator[Page]:
    method, name = table.method_of(recipe), case.name
    rates: Columns = [name("m"), _by_state(case, table.EXITS, "M_{}"), name("x"), name("n")]
    ages = _by_state(case, EVENT_AGE, "a_{}", "sm")
    yield _working(recipe, case, "Rates", tr("Rates"), [*rates, ages], _MOVES_KEY)
    if method != "exponential":
        moving = Group(table.CHANCE, [Column(name(f"p_{move}"), MOVE_NAMES[move]) for move in MOVES])
        columns: Columns = [moving, _by_state(case, table.STAYING, "p_{0}{0}"), name("wed"), name("back")]
        note = tr(
            "Each is for the first move in an interval. In the open group it is a share of all who leave."
        )
        yield _working(recipe, case, "Chances", tr("Probabilities"), columns, note)
    groups = {"L": table.LIVED, "T": table.AHEAD, "e": table.SPENT, "E": table.FROM}
    years = [_by_state(case, label, symbol + "_{}") for symbol, label in groups.items()]
    title = tr("Person-years and expectancies by status")
    yield _working(recipe, case, "Years", title, years, _NOTIONAL)


def population_page(recipe: Recipe, case: Case) -> Page:
    def counts(column: str) -> Group:
        names = {
            state: population.by_status(recipe, case, column, status) for state, status in STATUS.items()
        }
        columns = [Column(name, STATE_NAMES[state], symbol="", decimals=0) for state, name in names.items()]
        total = Column(population.by_status(recipe, case, column, "total"), _ALL, symbol="", decimals=0)
        return Group(LABELS[column], [*columns, total])

    columns: list[str | Group] = [counts("deaths"), counts("population")]
    if case.name("previous_population") in recipe.inputs:
        columns.append(case.name("r"))
    if MONTH in recipe.inputs:
        by_state = _by_state(case, population.MID_YEAR, "P_{}")
        columns.append(Group(by_state.label, [Column(case.name("P"), _ALL), *by_state.columns]))
    if population.is_balanced(recipe):
        columns.append(case.name("P_balanced"))
    title = tr("Deaths and population, with the unknown shared out")
    return _working(recipe, case, "Population", title, columns)


def events_page(recipe: Recipe, case: Case, events: Events) -> Page:
    labels = {q.full_name: q.label for q in events.quantities}
    whom = case.labelled(plain("-"))
    columns = [
        Column(
            name, Text(*(words.replace(own[1:], "") for words, own in zip(labels[name], whom, strict=True)))
        )
        for name in events.shown
    ]
    return _working(recipe, case, "Events", tr("Marriages and their endings"), columns)


def diagram_page() -> Page:
    def box(state: str, start: tuple[int, int], stop: tuple[int, int]) -> Box:
        name = _GROUPS.get(state, tr("Dead"))
        return Box(joined(name, f"({state})", between=" "), start, stop)

    def words(move: str) -> Text:
        name = tr("Death") if move[1] == "d" else tr("Remarriage")
        return MOVE_NAMES[move] if move in ("sm", "mv", "mw") else name

    boxes = [box("s", (1, 1), (3, 7)), box("d", (18, 1), (20, 10))]
    boxes += [box(state, (9, left), (12, left + 1)) for state, left in (("v", 3), ("m", 6), ("w", 9))]
    arrows = [
        Arrow(words("sm"), "down", (4, 6), 5),
        Arrow(words("sd"), "down", (4, 1), 14),
        Arrow(words("mv"), "left", (9, 5)),
        Arrow(words("vm"), "right", (11, 5)),
        Arrow(words("mw"), "right", (9, 8)),
        Arrow(words("wm"), "left", (11, 8)),
        *(Arrow(words(move), "down", (13, left), 5) for move, left in (("vd", 3), ("md", 6), ("wd", 9))),
    ]
    title = tr("Figure 1. The states, and the moves between them")
    note = tr("Everyone starts as never married. Each of the nine arrows has a rate at every age.")
    return Page("Figure1", [Diagram(title, boxes, arrows, [note])])


def charts_page(recipe: Recipe) -> Page:
    charts = [
        Chart(
            case.titled(recipe, tr("Figure 2. Survivors by marital status")),
            case.ages(recipe),
            [*_by_state(case, LABELS["l"], "l_{}").columns, Column(case.name("l"), _ALL)],
            x=case.name("x"),
            y_title=LABELS["l"],
            y_format="#,##0",
        )
        for case in cases_of(recipe)
    ]
    return Page("Figures", charts)
