"""What offices calculate, each in several of the ways that textbooks and their own spreadsheets do.

The counts are made up, from a Gompertz-Makeham law.
"""

import math

from tests.support.offices.layout import Column, Figure, Subject

_ABRIDGED, _FIVES = [0, 1, *range(5, 101, 5)], list(range(0, 101, 5))


def _ages(choose, kinds):
    kind, last = choose.choice(kinds), choose.choice([85, 85, 90, 95])
    ages = {"abridged": _ABRIDGED, "fives": _FIVES, "single": list(range(101))}[kind]
    return [age for age in ages if age <= last + (5 if kind == "single" else 0)]


def _widths(lower):
    return [b - a for a, b in zip(lower, [*lower[1:], 2 * lower[-1] - lower[-2]], strict=True)]


def _counts(lower, noise):
    """Deaths and population, as two input columns."""
    size, level = noise.uniform(2e4, 4e5), noise.uniform(0.7, 1.3)
    deaths, population = [], []
    for age, n in zip(lower, _widths(lower), strict=True):
        middle = age + n / 2
        rate = level * (2e-4 + 1.6e-5 * math.exp(0.1 * middle) + (3e-3 / n if age == 0 else 0))
        population.append(round(size * n * math.exp(-((middle / 84) ** 6)) * noise.uniform(0.85, 1.15)) + 50)
        deaths.append(max(round(population[-1] * rate * noise.uniform(0.92, 1.08)), 1))
    return [
        Column("D", ("Dx", "Deaths", "死亡数"), deaths, is_input=True, has_total=True),
        Column("P", ("Px", "Population", "人口"), population, is_input=True, has_total=True),
    ]


_M, _Q = ("mx", "Death rate", "死亡率"), ("qx", "Probability of dying", "死亡確率")
_L, _D = ("lx", "Survivors", "生存数"), ("dx", "Number dying", "死亡数")
_YEARS, _T = ("Lx", "Person-years", "定常人口"), ("Tx", "Total person-years", "定常人口")
_E = ("ex", "Life expectancy", "平均余命")


def _life_columns(subject, choose, noise, has_total=False):
    """Adds columns up to l and L, and returns whether it has d."""
    lower, columns = subject.lower, subject.columns
    widths, is_single = _widths(lower), lower[2] - lower[1] == 1
    columns += _counts(lower, noise)
    has_n = not is_single and choose.random() < 0.7
    if has_n:
        columns.insert(0, Column("n", ("n", "Width", "階級幅"), [*widths[:-1], None]))

    def by_width(formula):
        """The formula for most ages, and those for the narrower groups, where widths are written into it."""
        if has_n:
            return formula.replace("N", "{n}"), {}
        spelled = [formula.replace("N*", "" if n == 1 else f"{n}*").replace("N", str(n)) for n in widths]
        return spelled[3], {index: text for index, text in enumerate(spelled) if text != spelled[3]}

    method = choose.choice(["chiang", "half", "half", "exponential"])
    columns.append(Column("m", _M, "={D}/{P}"))
    if method == "chiang":
        shares = [
            0.1 if (age, n) == (0, 1) else 0.4 if age < 5 and n > 1 else 0.5
            for age, n in zip(lower, widths, strict=True)
        ]
        columns.append(Column("a", ("ax", "Fraction lived", "平均生存期間割合"), shares))
    usual, special = by_width(
        {
            "chiang": "=N*{m}/(1+N*(1-{a})*{m})",
            "half": choose.choice(["=N*{m}/(1+N*{m}/2)", "=2*N*{m}/(2+N*{m})"]),
            "exponential": "=1-exp(-N*{m})",
        }[method]
    )
    usual, special = (
        usual.replace("exp", "EXP"),
        {i: text.replace("exp", "EXP") for i, text in special.items()},
    )
    if choose.random() < 0.15 and widths[0] == 1:
        subject.parameters.append(
            Figure("births", ("Births", "出生数"), round(columns[has_n + 1].content[0] * 1.01))
        )
        special[0] = "={D}/{births}"
    columns.append(Column("q", _Q, usual, special | {-1: 1}))
    has_p = choose.random() < 0.4
    if has_p:
        columns.append(Column("p", ("px", "Probability of surviving", "生存率"), "=1-{q}"))
    radix = choose.choice([100_000, 100_000, "={radix}"])
    if radix == "={radix}":
        subject.parameters.append(Figure("radix", ("Radix", "基数"), 100_000))
    survive = "={l-1}*{p-1}" if has_p else choose.choice(["={l-1}-{d-1}", "={l-1}*(1-{q-1})"])
    is_rounded = choose.random() < 0.12 and "d-1" not in survive
    columns.append(Column("l", _L, f"=ROUND({survive[1:]},0)" if is_rounded else survive, {0: radix}))
    if "d-1" in survive or (choose.random() < 0.5 and not is_rounded):
        columns.append(Column("d", _D, "={l}*{q}", has_total=has_total))
    else:
        columns.append(Column("d", _D, "={l}-{l+1}", {-1: "={l}"}, has_total=has_total))
    lived = {"chiang": "=N*({l+1}+{a}*{d})", "exponential": "={d}/{m}"}.get(method)
    usual, special = by_width(
        lived
        or choose.choice(["=N*({l}+{l+1})/2", "=N*({l}-0.5*{d})", "=N*AVERAGE({l},{l+1})"]).replace(
            "AVERAGE", "average"
        )
    )
    usual, special = (
        usual.replace("average", "AVERAGE"),
        {i: t.replace("average", "AVERAGE") for i, t in special.items()},
    )
    if method == "half" and widths[0] == 1:
        special[0] = choose.choice(["={l+1}+0.1*{d}", "=0.3*{l}+0.7*{l+1}"])
        if is_single and choose.random() < 0.3:
            special[1] = "=0.4*{l}+0.6*{l+1}"
    if method != "exponential":
        special[-1] = choose.choice(["={l}/{m}", "={l}/{m}", "={d}/{m}", "={l}*{last_e}"])
        if "last_e" in special[-1]:
            subject.parameters.append(
                Figure("last_e", ("e at the last age", "最終年齢の平均余命"), round(noise.uniform(3, 7), 2))
            )
    columns.append(Column("L", _YEARS, usual, special))


def _summed_up(key, of, headings, choose):
    if choose.random() < 0.5:
        return Column(key, headings, f"=SUM({{{of}:}})")
    return Column(key, headings, f"={{{of}}}+{{{key}+1}}", {-1: f"={{{of}}}"})


def _expectancy(subject, choose):
    subject.columns += [
        _summed_up("T", "L", _T, choose),
        Column("e", _E, choose.choice(["={T}/{l}", "={T}/{l}", "=ROUND({T}/{l},2)"])),
    ]


def life_table(choose, noise):
    subject = Subject(("Life table", "生命表"), _ages(choose, ["abridged", "abridged", "single"]))
    _life_columns(subject, choose, noise, has_total=choose.random() < 0.5)
    _expectancy(subject, choose)
    subject.results = [
        Figure("e0", ("Life expectancy at birth", "平均寿命"), "={e@0}"),
        Figure("e65", ("Life expectancy at 65", "65歳の平均余命"), f"={{e@{subject.lower.index(65)}}}"),
        Figure("cdr", ("Crude death rate", "粗死亡率"), "=SUM({D*})/SUM({P*})*1000"),
    ][: choose.randrange(4)]
    return subject


def life_table_with_calls(choose, noise):
    subject = Subject(("Life table", "生命表"), _ages(choose, ["abridged", "single"]))
    _life_calls(subject, choose, noise)
    subject.results = [Figure("e0", ("Life expectancy at birth", "平均寿命"), "={e@0}")]
    if choose.random() < 0.5:
        subject.columns += [
            Column(
                "e",
                _E,
                "=SKELETON_EX({x*},{D*},{P*})" if subject.columns[2].key == "l" else '=LT_EX({x*},{m*},"mx")',
                is_array=True,
            )
        ]
    else:
        _expectancy(subject, choose)
    if choose.random() < 0.4:
        subject.results.append(
            Figure("limit", ("Lower limit of e(0)", "平均寿命の下限"), "=INDEX(LT_CI({x*},{D*},{P*}),1,2)")
        )
    return subject


def _life_calls(subject, choose, noise):
    subject.columns += _counts(subject.lower, noise)
    calls = "=SKELETON_LX({x*},{D*},{P*})", "=SKELETON_NLX({x*},{D*},{P*})"
    if choose.random() < 0.5:
        subject.columns.append(Column("m", _M, "={D}/{P}"))
        calls = '=LT_LX({x*},{m*},"mx")', '=LT_NLX({x*},{m*},"mx")'
    subject.columns += [
        Column("l", _L, calls[0], is_array=True),
        Column("L", _YEARS, calls[1], is_array=True),
    ]


def _prevalence(lower, noise, per):
    shares = [
        round(per * min(0.02 + 0.5 * (age / 90) ** 3 * noise.uniform(0.9, 1.1), 0.9), 4 if per == 1 else 1)
        for age in lower
    ]
    return Column("u", ("πx", "Proportion with disability", "不健康割合"), shares, is_input=True)


def sullivan(choose, noise, with_calls=False):
    subject = Subject(
        ("Healthy life expectancy", "健康寿命"), _ages(choose, ["abridged", "fives", "fives", "single"])
    )
    healthy = ("DFLEx", "Disability-free life expectancy", "健康な期間の平均")
    if with_calls:
        _life_calls(subject, choose, noise)
        subject.columns += [
            _prevalence(subject.lower, noise, 1),
            Column("h", healthy, "=SULLIVAN_EX({x*},{u*},{L*},{l*})", is_array=True),
        ]
    else:
        _life_columns(subject, choose, noise)
        _expectancy(subject, choose)
        per = choose.choice([1, 100])
        subject.columns += [
            _prevalence(subject.lower, noise, per),
            Column(
                "H",
                ("(1-πx)Lx", "Years lived without disability", "健康の定常人口"),
                "={L}*(1-{u})" if per == 1 else "={L}*(1-{u}/100)",
            ),
            _summed_up(
                "G", "H", ("Σ(1-πx)Lx", "Total years without disability", "健康の定常人口の計"), choose
            ),
            Column("h", healthy, "={G}/{l}"),
        ]
        if choose.random() < 0.5:
            subject.columns.append(
                Column("v", ("DLEx", "Years with disability", "不健康な期間の平均"), "={e}-{h}")
            )
        if choose.random() < 0.5:
            subject.columns.append(
                Column("share", ("%DFLE", "Share of life spent well", "健康な期間の割合"), "=100*{h}/{e}")
            )
    subject.results = [Figure("h0", ("Healthy life expectancy at birth", "健康寿命"), "={h@0}")]
    return subject


def _fertility(subject, noise):
    """Births and women, which are empty outside the ages of childbearing."""
    women = [round(noise.uniform(2e4, 6e4)) * n for n in _widths(subject.lower)]
    peak = noise.uniform(27, 32)
    births = [
        round(count * 0.11 * math.exp(-(((age + 2 - peak) / 8) ** 2)) + 3) if 15 <= age < 50 else None
        for age, count in zip(subject.lower, women, strict=True)
    ]
    return [
        Column("B", ("Bx", "Births", "出生数"), births, is_input=True, has_total=True),
        Column("W", ("Px", "Women", "女性人口"), women, is_input=True, has_total=True),
    ]


_F = ("fx", "Fertility rate", "出生率")


def stable(choose, noise):
    n = choose.choice([5, 5, 1])
    subject = Subject(("Stable population", "安定人口"), list(range(15, 50, n)), is_open=False)
    lived = [round(n * 99_400 * math.exp(-(age - 15) * noise.uniform(4e-4, 4.4e-4))) for age in subject.lower]
    per, times = choose.choice([1, 1000]), "" if n == 1 else "5*"
    subject.parameters = [Figure("girls", ("Share of girls", "女児の割合"), 0.4878)]
    subject.columns = [
        *_fertility(subject, noise),
        Column("L", _YEARS, lived, is_input=True),
        Column("mid", ("x+n/2", "Midpoint", "中央年齢"), [age + n / 2 for age in subject.lower]),
        Column("f", _F, "={B}/{W}" + ("" if per == 1 else "*1000"), has_total=True),
        Column(
            "net",
            ("φx", "Net maternity", "純再生産"),
            "={f}*{girls}*{L}/" + str(100_000 * per),
            has_total=True,
        ),
        Column("first", ("xφx", "Times age", "年齢との積"), "={mid}*{net}", has_total=True),
    ]
    subject.results = [
        Figure("tfr", ("TFR", "合計特殊出生率"), f"={times}SUM({{f*}})" + ("" if per == 1 else "/1000")),
        Figure("nrr", ("Net reproduction rate", "純再生産率"), "=SUM({net*})"),
        Figure(
            "mean",
            ("Mean age", "平均年齢"),
            choose.choice(["=SUM({first*})/{nrr}", "=SUMPRODUCT({mid*},{net*})/{nrr}"]),
        ),
        Figure("r", ("Intrinsic rate", "安定人口増加率"), "=LN({nrr})/{mean}"),
    ]
    if choose.random() < 0.5:
        subject.columns.append(
            Column("lotka", ("exp(-rx)φx", "Discounted", "割引後"), "=EXP(-{r}*{mid})*{net}", has_total=True)
        )
    return subject


def stable_ages(choose, noise, with_calls=False):
    """The whole age range, with fertility at some ages only."""
    subject = Subject(("Stable population", "安定人口"), _ages(choose, ["abridged", "fives"]))
    first, last = subject.lower.index(15), subject.lower.index(45)
    elsewhere = dict.fromkeys([*range(first), *range(last + 1, len(subject.lower))], choose.choice([None, 0]))
    (_life_calls if with_calls else _life_columns)(subject, choose, noise)
    births = _fertility(subject, noise)[0]
    women = next(column for column in subject.columns if column.key == "P").content
    births.content = [
        count and round(count * women[index] / 2e5) + 1 for index, count in enumerate(births.content)
    ]
    subject.parameters.append(Figure("girls", ("Share of girls", "女児の割合"), 0.4878))
    subject.columns += [births, Column("f", _F, "={B}/{P}", elsewhere)]
    shares = ("cx", "Stable age structure", "安定人口の年齢構成")
    if with_calls:
        fertile = f"{{x {first}:{last}}},{{f {first}:{last}}},{{L {first}:{last}}},{{girls}}"
        subject.results = [
            Figure("r", ("Intrinsic rate", "安定人口増加率"), f"=STABLE_R({fertile})"),
            Figure("nrr", ("Net reproduction rate", "純再生産率"), f"=ROUND(STABLE_NRR({fertile}),3)"),
            Figure(
                "b",
                ("Intrinsic birth rate, per 1,000", "安定人口出生率（人口千対）"),
                '=1000*STABLE_B({x*},{L*},{r},"exact",5)',
            ),
        ]
        subject.columns.append(
            Column("c", shares, "=STABLE_CX({x*},{L*},{r},5)", is_array=True, has_total=True)
        )
        return subject
    middles = [age + n / 2 for age, n in zip(subject.lower, _widths(subject.lower), strict=True)]
    subject.columns += [
        Column("mid", ("x+n/2", "Midpoint", "中央年齢"), middles),
        Column(
            "net",
            ("φx", "Net maternity", "純再生産"),
            "={f}*{girls}*{L}/{l@0}",
            elsewhere if choose.random() < 0.5 else {},
        ),
        Column(
            "weight",
            ("exp(-rx)Lx", "Discounted person-years", "割引後の人口"),
            "=EXP(-{r}*{mid})*{L}",
            has_total=True,
        ),
        Column("c", shares, choose.choice(["={weight}/{whole}", "={weight}/SUM({weight*})"]), has_total=True),
    ]
    sixty_five, end = subject.lower.index(65), len(subject.lower) - 1
    subject.results = [
        Figure("nrr", ("Net reproduction rate", "純再生産率"), f"=SUM({{net {first}:{last}}})"),
        Figure(
            "mean",
            ("Mean age", "平均年齢"),
            f"=SUMPRODUCT({{mid {first}:{last}}},{{net {first}:{last}}})/{{nrr}}",
        ),
        Figure("r", ("Intrinsic rate", "安定人口増加率"), "=LN({nrr})/{mean}"),
        Figure("whole", ("Sum of weights", "割引後の計"), "=SUM({weight*})"),
        Figure("young", ("Under 15", "0～14歳"), f"=SUM({{c 0:{first - 1}}})"),
        Figure("working", ("15 to 64", "15～64歳"), f"=SUM({{c {first}:{sixty_five - 1}}})"),
        Figure("old", ("65 and over", "65歳以上"), f"=SUM({{c {sixty_five}:{end}}})"),
    ]
    return subject


def standardised(choose, noise, with_calls=False):
    subject = Subject(
        ("Age-standardised death rates", "年齢調整死亡率"), _ages(choose, ["fives", "fives", "abridged"])
    )
    lower = subject.lower
    standard = [
        round(1400 * n * math.exp(-((age / 80) ** 5)), -2) + 200
        for age, n in zip(lower, _widths(lower), strict=True)
    ]
    subject.columns = [
        *_counts(lower, noise),
        Column("S", ("Sx", "Standard population", "基準人口"), standard, is_input=True, has_total=True),
    ]
    rate = ("Standardised rate per 100,000", "年齢調整死亡率（人口10万対）")
    if with_calls:
        subject.columns.append(Column("m", _M, "={D}/{P}*100000"))
        subject.results = [
            Figure(
                "limits", ("Rate and limits", "率と信頼区間"), "=STD_DIRECT({x*},{D*},{P*},{S*})", width=3
            ),
            Figure("asr", rate, "=INDEX(STD_DIRECT({x*},{D*},{P*},{S*}),1,1)*100000"),
        ]
        return subject
    per = choose.choice(["", "*100000", "*1000"])
    subject.columns.append(Column("m", _M, "={D}/{P}" + per))
    way = choose.choice(["expected", "weights", "indirect"])
    if way == "expected":
        subject.columns.append(
            Column(
                "E",
                ("mx Sx", "Expected deaths", "期待死亡数"),
                "={m}*{S}" + per.replace("*", "/"),
                has_total=True,
            )
        )
        subject.results = [Figure("asr", rate, "=SUM({E*})/SUM({S*})*100000")]
    elif way == "weights":
        subject.columns += [
            Column("w", ("wx", "Weight", "重み"), "={S}/SUM({S*})", has_total=True),
            Column("V", ("Var", "Variance", "分散"), "={w}^2*{D}/{P}^2", has_total=True),
        ]
        subject.results = [
            Figure("asr", rate, "=SUMPRODUCT({m*},{w*})"),
            Figure("se", ("Standard error", "標準誤差"), "=SQRT(SUM({V*}))"),
        ]
    else:
        deaths, population = (column.content for column in _counts(lower, noise))
        reference = [round(d / p, 6) for d, p in zip(deaths, population, strict=True)]
        subject.columns[2] = Column(
            "R", ("Mx (national)", "National death rate", "全国の死亡率"), reference, is_input=True
        )
        subject.columns.append(
            Column("E", ("Ex", "Expected deaths", "期待死亡数"), "={R}*{P}", has_total=True)
        )
        subject.results = [Figure("smr", ("SMR", "標準化死亡比"), "=100*SUM({D*})/SUM({E*})")]
    if choose.random() < 0.4:
        under = lower.index(75) - 1
        subject.results.append(
            Figure("early", ("Deaths under 75", "75歳未満の死亡数"), f"=SUM({{D 0:{under}}})")
        )
    return subject


SUBJECTS = {
    "life table": life_table,
    "life table, with calls": life_table_with_calls,
    "Sullivan": sullivan,
    "Sullivan, with calls": lambda choose, noise: sullivan(choose, noise, with_calls=True),
    "fertility and r": stable,
    "stable population": stable_ages,
    "stable population, with calls": lambda choose, noise: stable_ages(choose, noise, with_calls=True),
    "standardised rates": standardised,
    "standardised rates, with calls": lambda choose, noise: standardised(choose, noise, with_calls=True),
}
