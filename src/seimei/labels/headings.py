"""Column words in Japanese and English: which key or which measure a heading names."""

from __future__ import annotations

import functools
import re
import unicodedata

from seimei.labels.spelling import normal, squeezed
from seimei.labels.units import rate_divisor
from seimei.labels.words import words

COUNTS = frozenset(
    {"deaths", "population", "births", "marriages", "first_marriages", "remarriages"}
    | {"divorces", "widowings", "heads", "households", "labour_force", "standard_population", "net_migration"}
    | {"certified"}
)
RATES = frozenset(
    {"mx", "qx", "fertility", "daughter_fertility", "share", "headship_rate", "prevalence"}
    | {"birth_rate", "death_rate", "participation_rate"}
)

_AREA = (
    "area|region|country|prefecture|pref|municipality|location|geo|geography|地域|都道府県|市区町村|市町村"
    "|全国・?都道府県|国|県|自治体|団体|地区|保険者"
)
# Alone, these may be something else, such as a state of a multistate table.
_DIVISION = r"(?:state|province|county|district|city|ward|lad)(?:\d{4})?"
_KEYS = {
    "area_code": rf"(?:{_AREA}|{_DIVISION}|標準地域|全国地方公共団体)(?:code|id|コード|番号)"
    "|locid|(?:key)?code",
    "aside": r".*コード|(?:cat\d+|tab|time)code|index|no\.?|id|unnamed:\d+|notes?|footnotes?|comments?"
    r"|remarks?|source|flags?|obs(?:flag|status)|annotation|openinterval|備考|注記?|注釈|階層"
    r"|obsstatusname|dguid|decimals|※.*|境域年次",
    "year": r"(?:calendar|census|table|reference)?years?|yr|period|time(?:period)?|ref(?:erence)?date"
    r"|datename|年|年・?月?次|年度|西暦年?|暦年|調査年|時間軸",
    "era": "元号|年号|era",
    "era_year": "和暦年?",
    "area": rf"(?:{_AREA})(?:name|名|別)?|{_DIVISION}name|region,.*|countryorarea",
    "sex": "(?:sex|gender)(?:name)?|性別?|男女別?|夫・?妻別?",
    "status": r"(?:marital)?status|marsta|配偶関係(?:\d区分)?",
    "spouse_age": "spouse'?s?age|ageofspouse|配偶者の?年[齢令].*",
    "age": r"x|ages?(?:group|band|class|start|grp|interval|range|x|inyears|years|ofmother|atdeath)?"
    r"|(?:exact|mother'?s|start)age|(?:.{1,3}の|満)?年[齢令](?:x|各歳|\d*歳?(?:階級|区分|階層))?別?",
    "duration": "duration(?:ofmarriage|years)?|marriageduration"
    "|(?:同居|結婚|婚姻)(?:持続|継続)?(?:期間|年数)|前婚解消の年",
    "order": "(?:birth)?order|出生順位",
    "infant_age": "infantage|生存期間",
    "birth_month": "birthmonth|monthofbirth|出生月",
    "cause": "cause(?:ofdeath)?|死因.{0,6}",
    "cohort": "(?:birth)?cohort|出生年|コーホート",
    "measure": "measure|indicator|variable|item|indicde|表章項目|項目",
    "unit": "units?|uom|unitofmeasure|scalarfactor|単位",
    "power": "unitmult(?:iplier)?|powercodecode",
}
_MEASURES = {
    "mx": r"n?mx|(?:agespecific|central)?(?:death|mortality)rates?|asdr|(?:年齢別|中央)?死亡率",
    "qx": "n?qx|probabilityof(?:dying|death).*|probdeath|死亡確率",
    "lx": "lx|survivors|numbersurviving.*|生存数",
    "dx": "n?dx|numberdying.*",
    "nax": "n?ax",
    "person_years": "nlx|personyears(?:lived(?:between.*)?)?|pylived|定常人口|静止人口",
    "Tx": "tx|total(?:numberof)?personyears.*|totpylived",
    "ex": "e[o°]?x|lifeexpectancy(?:atage.*)?|expectationoflife.*|lifexp|平均余命",
    "deaths": "(?:numberof)?deaths|deathcounts?|死亡者?数|死亡",
    "expected_deaths": "expecteddeaths|期待死亡者?数",
    "population": "(?:midyear)?population|pop|exposures?|exposuretorisk|(?:総|日本人|年央|推計)?人口",
    "births": "(?:numberof)?(?:live)?births|出生児?数|出生",
    "fertility": "(?:agespecific)?fertility(?:rates?)?|asfr(?:bothsexes)?|(?:年齢別)?出生率",
    "daughter_fertility": "daughterfertility|女児出生率",
    "tfr": "tfr|totalfertilityrates?|合計特殊出生率",
    "mab": "mab|meanageatbirth",
    "sex_ratio": "sexratio|(?:出生)?性比",
    "child_woman_ratio": "childwomanratios?|(?:子ども|子供|こども)女性比",
    "survival_ratio": "survivalratios?|生残率",
    "net_migration_rate": "netmigrationrates?|純移動率",
    "prevalence": "prevalence(?:rates?)?|有病率|不健康(?:者の?)?割合",
    "sample_size": "samplesize|surveyn|respondents|(?:調査の?)?回答者数|標本数|不健康割合の?分母",
    "unhealthy": "unhealthy|不健康割合の?分子|不健康者数",
    "reference_population": "nationalpopulation|全国の?人口",
    "reference_deaths": "nationaldeaths|全国の?死亡者?数",
    "reference_lx": "nationallx|全国の?生存数(?:lx)?",
    "reference_Tx": "(?:national|reference)tx|全国の?定常人口(?:tx)?",
    "infant_deaths": "infantdeaths|乳児死亡数",
    "labour_force": "labou?rforce|労働力人口",
    "participation_rate": "(?:labou?r(?:force)?)?participationrates?|activityrates?|労働力(?:人口比)?率",
    "standard_population": "standardpop(?:ulation)?|基準人口|標準人口|モデル人口",
    "net_migration": "netmigra(?:tion|nts)|純移動者?数|転入超過数|入国超過数",
    "share": ".*(?:割合|構成比)",
    "marriages": "marriages|婚姻件?数",
    "first_marriages": "firstmarriages|初婚[件者]?数",
    "remarriages": "remarriages|再婚[件者]?数",
    "divorces": "divorces|離婚件?数",
    "certified": "certified|.*認定者数",
    "heads": "heads|世帯主数",
    "headship_rate": "headshiprates?|世帯主率",
    "value": "(?:obs)?values?|number|実数|値|人数|件数",
}
_TELLING = frozenset(
    {"deaths", "population", "births", "fertility", "daughter_fertility", "prevalence"}
    | {"mx", "qx", "lx", "dx", "nax", "person_years", "Tx", "ex"}
)
# LX may be l or L, and Ex is also the symbol for exposure.
_IN_CAPITALS = {"lx": ("person_years",), "ex": ("population",)}
_BRACKETS = re.compile(r"[(\[【〔<][^()\[\]【】〔〕<>]*[)\]】〕>]")
_FOOTNOTE = re.compile(r"(?<=[^\d(])\d\)$|[*†※]+\d?$")
_SYMBOL = re.compile(r"(?:[n15]_?)?([mqldaLTe])(?:_?x|\(x(?:, ?n)?\))")


def bare(heading: object) -> str:
    """A heading without its brackets, footnote mark and spaces."""
    return re.sub("[_-]", "", _FOOTNOTE.sub("", _BRACKETS.sub("", squeezed(heading)).strip()))


def key_or_none(heading: object) -> str | None:
    """The key that a heading names. Some are roles, not tidy names: `aside`, `measure`, `unit`, `era`."""
    return _key_of(str(heading)[:200])


@functools.lru_cache(maxsize=4096)
def _key_of(heading: str) -> str | None:
    word = bare(heading.split("\\")[0].split("＼")[0])
    # e-Stat ends a heading with the name of its classification, as in 男女_時系列.
    word = re.sub(r"時系列|(?<=[^\x00-\x7f])20\d\d$", "", word)
    if word.endswith("補助コード"):
        return "aside"
    for key in ("age", "sex", "year"):
        if words(f"{key}_heading") & {word, word.removesuffix("x") if key == "age" else word}:
            return key
    return next((key for key, pattern in _KEYS.items() if re.fullmatch(pattern, word)), None)


def symbol_or_none(heading: object) -> str | None:
    """The life-table column written as `nqx`, `L(x)` or the like. Only case tells lx from Lx."""
    found = _SYMBOL.fullmatch(unicodedata.normalize("NFKC", str(heading)).strip())
    return found and {"L": "person_years", "a": "nax"}.get(found[1], f"{found[1]}x")


def measure_or_none(heading: object) -> str | None:
    return _measure_of(str(heading)[:200])


@functools.lru_cache(maxsize=4096)
def _measure_of(heading: str) -> str | None:
    word = bare(heading)
    named = (name for name, pattern in _MEASURES.items() if re.fullmatch(pattern, word))
    return symbol_or_none(heading) or next(named, None)


def possible_measures(heading: str) -> frozenset[str]:
    """Everything that a heading may fairly stand over. It is empty if the heading does not settle that."""
    measure, word = measure_or_none(heading), bare(heading[:200])
    if measure not in _TELLING or (measure not in RATES and rate_divisor(heading) > 1):
        return frozenset()
    if symbol_or_none(heading):
        return frozenset({measure})
    # The ministry's life tables call q 死亡率, and actuaries call it the mortality rate.
    if measure == "mx" and not re.match("n?mx|central|中央", word):
        return frozenset({"mx", "qx"})
    return frozenset({measure, *_IN_CAPITALS.get(word, ())})


def is_identifier(heading: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*(?:>\w+)?", heading))


def tidy_name(heading: str) -> str:
    """snake_case. A symbol such as `R0` or `s>m` keeps its case, which may carry meaning."""
    text = unicodedata.normalize("NFKC", heading).strip()
    if is_identifier(text):
        is_word = re.search("[A-Za-z]{4}", text) and text in (text.upper(), text.title(), text.capitalize())
        return text.lower() if is_word and not re.match(r"[A-Z]\d*_", text) else text
    return re.sub(r"[^\w>]+", "_", re.sub(" ?(?:-?>|→) ?", ">", normal(text))).strip("_")
