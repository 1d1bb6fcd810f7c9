"""The workbook: the paper's Tables 1 and 2 and Figure 1, and the working behind each table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from seimei.errors import InputError, Option, Remedy
from seimei.inputs.adjustments.mid_year_by_total import MID_YEAR, PREVIOUS, MidYearByTotal
from seimei.labels.sexes import SEX_NAMES
from seimei.model.blocks import Arrow, Box, Chart, Column, Columns, Diagram, Group, Table
from seimei.model.book import Book, Page
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import AGE
from seimei.templates.multistate.equations import table
from seimei.templates.multistate.equations.events import Events, declare_delays, declare_events
from seimei.templates.multistate.equations.indicators import (
    EVENT_AGE,
    SUMS,
    declare_headlines,
    declare_indicators,
    indicator_axis,
)
from seimei.templates.multistate.equations.population import declare_population
from seimei.templates.multistate.facts import (
    MOVE_NAMES,
    MOVES,
    STATE_NAMES,
    STATUS,
    by_status,
    first_age,
    from_rates,
    input_ages,
    is_balanced,
    is_pooled,
    leaving,
    method_of,
    scopes_with_counts,
    sex_of,
    table_ages,
    tables_of,
    year_of,
)
from seimei.templates.shared.captions import subject, titled, year_text
from seimei.templates.shared.life_table.columns import DEATHS, POPULATION
from seimei.templates.shared.life_table.equations import declare_radix
from seimei.text import COLON, Text, joined, tr, tr_in

TITLE = tr("Multistate marital life table")
SOURCE = tr(
    "Method: Ikenoue and Takahashi, Multistate marital life tables for 1975, 1980, 1985 and 1990; {schoen}.",
    schoen=table.SCHOEN,
)
_METHODS = {
    "single": tr(
        "One move an interval: p = n m / (1 + n M/2), d = l p and L = n (l(x) + l(x+n))/2, where M "
        "is the sum of the state's rates."
    ),
    "linear": tr(
        "Schoen's linear method, with any number of moves an interval: d = L m and L = n (l(x) + "
        "l(x+n))/2, solved together."
    ),
    "exponential": tr("The exponential method: rates are constant within each interval, and d = L m."),
}
_OPEN_GROUP = tr(
    "In the open group, L = (l + those who enter the state) / M. Whoever is widowed or divorced "
    "there has the rates of the new state."
)
_ALL = tr("All statuses")
_GROUPS = {
    state: tr_in("the people in a state", "{state}", state=name) for state, name in STATE_NAMES.items()
}
# A flow's heading under its state, by the state that it leads to.
_FLOWS = {"m": tr("Remarry"), "v": tr_in("a flow in a table", "Divorce"), "w": tr("Widowed"), "d": tr("Die")}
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


def declare(recipe: Recipe) -> Book:
    if method_of(recipe) == "exponential" and recipe.flavour != "addin":
        remedy = Remedy(tr("Use the add-in flavour."), Option("--flavour", value="addin"))
        raise InputError(
            tr("the exponential method has no plain formula."), "--set method", remedies=[remedy]
        )
    equations, tables, count_pages = Equations(recipe), tables_of(recipe), []
    declare_radix(equations)
    if "open_age" in recipe.inputs:
        equations.given("open_age", "", "Mean age of moves in the open group", AGE)
    MidYearByTotal.declare_settings(equations)
    for scope in scopes_with_counts(recipe):
        declare_population(equations.section(scope=scope))
        count_pages.append(_population_page(recipe, scope))
    for scope in tables:
        own = equations.section(scope=scope)
        if from_rates(recipe, scope):
            rates = table.declare_given_rates(own)
        else:
            events = declare_events(own)
            rates = table.rates_from_counts(own, events.moves)
            count_pages.append(_events_page(recipe, scope, events))
        table.declare_table(own, rates)
        declare_indicators(own)
    declare_delays(equations)
    declare_headlines(equations)
    pages = [
        _summary_page(recipe),
        *(_table_page(recipe, scope) for scope in tables),
        _diagram_page(),
        _charts_page(recipe),
        *count_pages,
        *(page for scope in tables for page in _working_pages(recipe, scope)),
        _totals_page(recipe),
    ]
    return equations.book(
        title=TITLE, subject=subject(recipe), source=SOURCE, conventions=_conventions(recipe), pages=pages
    )


def _conventions(recipe: Recipe) -> list[Text]:
    starts = ", ".join(map(str, sorted({first_age(recipe, scope) for scope in tables_of(recipe)})))
    last = tr("the age open_age") if "open_age" in recipe.inputs else tr("its start plus 1/M")
    return [
        tr(
            "Everyone is never married at the first age ({starts}), and the indicators count from there.",
            starts=starts,
        ),
        _METHODS[method_of(recipe)],
        _OPEN_GROUP,
        tr("A move falls at the middle of its group, and in the open group at {last}.", last=last),
    ]


def _titled(recipe: Recipe, scope: Scope, text: Text) -> Text:
    """A title, followed by the area and by this table's own sex and year."""
    when = year_text(year_of(scope) or recipe.facts.get("year", ""))
    whom = joined(recipe.facts.get("area", ""), SEX_NAMES.get(sex_of(scope), ""), when)
    return joined(text, whom, between=COLON)


def _heading(scope: Scope) -> Text:
    return year_text(year_of(scope)) if year_of(scope) else tr("Value")


def _by_sex(scopes: Sequence[Scope], name: str) -> Columns:
    columns: list[Column | Group] = []
    for sex, own in groupby(sorted(scopes, key=sex_of, reverse=True), sex_of):
        years = [Column(scope.name(name), _heading(scope)) for scope in own]
        columns += [Group(SEX_NAMES[sex], years)] if sex else years
    return columns


def _summary_page(recipe: Recipe) -> Page:
    """Tables that start at different ages have indicators of different meaning, and so stand apart."""
    title = titled(recipe, tr("Table 1. Life-cycle indicators"))
    starts = {scope: first_age(recipe, scope) for scope in tables_of(recipe)}
    blocks = [
        Table(
            title,
            indicator_axis(start),
            _by_sex([scope for scope in starts if starts[scope] == start], "life_cycle"),
            notes=_DEFINITIONS,
            numbered=False,
        )
        for start in sorted(set(starts.values()))
    ]
    return Page("Table1", blocks)


def _totals_page(recipe: Recipe) -> Page:
    title = titled(recipe, tr("Moves at all ages"))
    return Page("Totals", [Table(title, SUMS, _by_sex(tables_of(recipe), "total"), numbered=False)])


def _table_page(recipe: Recipe, scope: Scope) -> Page:
    def flow(move: str) -> Column:
        return Column(scope.name(f"d_{move}"), tr("Marry") if move == "sm" else _FLOWS[move[1]])

    states = [
        Group(_GROUPS[state], [Column(scope.name(f"l_{state}"), table.SURVIVORS), *map(flow, leaving(state))])
        for state in STATUS
    ]
    totals: Columns = [Column(scope.name("T"), tr("Years above x")), scope.name("e")]
    columns = [*states, Group(_ALL, [scope.name("l"), scope.name("L"), *totals])]
    title = _titled(recipe, scope, tr("Table 2. Multistate marital life table"))
    unit = tr("Units: persons and years")
    return Page(
        scope.name("Table2"), [Table(title, table_ages(recipe, scope), columns, unit=unit, numbered=False)]
    )


def _by_state(scope: Scope, label: Text, name: str, states: str = "smvw") -> Group:
    return Group(label, [Column(scope.name(name.format(state)), STATE_NAMES[state]) for state in states])


def _working(recipe: Recipe, scope: Scope, sheet: str, title: Text, columns: Columns, *notes: Text) -> Page:
    ages = input_ages(recipe, scope) if sheet in ("Population", "Events") else table_ages(recipe, scope)
    block = Table(_titled(recipe, scope, title), ages, columns, notes=notes, numbered=False)
    return Page(scope.name(sheet), [block])


def _working_pages(recipe: Recipe, scope: Scope) -> Iterator[Page]:
    method, name = method_of(recipe), scope.name
    rates: Columns = [name("m"), _by_state(scope, table.EXITS, "M_{}"), name("x"), name("n")]
    ages = _by_state(scope, EVENT_AGE, "a_{}", "sm")
    yield _working(recipe, scope, "Rates", tr("Rates"), [*rates, ages], _MOVES_KEY)
    if method != "exponential":
        moving = Group(table.CHANCE, [Column(name(f"p_{move}"), MOVE_NAMES[move]) for move in MOVES])
        columns: Columns = [moving, _by_state(scope, table.STAYING, "p_{0}{0}"), name("wed"), name("back")]
        note = tr(
            "Each is for the first move in an interval. In the open group it is a share of all who leave."
        )
        yield _working(recipe, scope, "Chances", tr("Probabilities"), columns, note)
    groups = {"L": table.LIVED, "T": table.AHEAD, "e": table.SPENT, "E": table.FROM_STATE}
    years = [_by_state(scope, label, symbol + "_{}") for symbol, label in groups.items()]
    title = tr("Person-years and expectancies by status")
    yield _working(recipe, scope, "Years", title, years, _NOTIONAL)


def _population_page(recipe: Recipe, scope: Scope) -> Page:
    def counts(column: str, label: Text) -> Group:
        full_name = by_status(recipe, scope, column).full_name
        headings = {**{STATUS[state]: name for state, name in STATE_NAMES.items()}, "total": _ALL}
        return Group(
            label,
            [Column(full_name(status), text, symbol="", decimals=0) for status, text in headings.items()],
        )

    people = tr("Person-years lived in the period") if is_pooled(recipe) else POPULATION
    columns: list[str | Group] = [counts("deaths", DEATHS), counts("population", people)]
    if scope.name(PREVIOUS) in recipe.inputs:
        columns.append(scope.name("r"))
    if MidYearByTotal.applies_to(recipe):
        label = tr("Person-years, from mid-year populations") if is_pooled(recipe) else MID_YEAR
        columns.append(
            Group(label, [Column(scope.name("P"), _ALL), *_by_state(scope, label, "P_{}").columns])
        )
    if is_balanced(recipe):
        columns.append(scope.name("P_balanced"))
    title = tr("Deaths and population, with the unknown shared out")
    return _working(recipe, scope, "Population", title, columns)


def _events_page(recipe: Recipe, scope: Scope, events: Events) -> Page:
    columns = [Column(name, heading) for name, heading in events.headings.items()]
    return _working(recipe, scope, "Events", tr("Marriages and their endings"), columns)


def _diagram_page() -> Page:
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


def _charts_page(recipe: Recipe) -> Page:
    charts = [
        Chart(
            _titled(recipe, scope, tr("Figure 2. Survivors by marital status")),
            table_ages(recipe, scope),
            [*_by_state(scope, table.SURVIVORS, "l_{}").columns, Column(scope.name("l"), _ALL)],
            x=scope.name("x"),
            y_title=table.SURVIVORS,
            y_format="#,##0",
        )
        for scope in tables_of(recipe)
    ]
    return Page("Figures", charts)
