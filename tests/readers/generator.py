"""Random tables in random layouts. Every case comes from its seed.

Each key goes down, across, to sections or to sheets, and the habits of publishers are mixed in.
"""

import itertools
import random

SPELLINGS = {
    "ja": {
        "year": "年次", "area": "地域", "sex": "性別", "age": "年齢", "measure": "項目", "value": "値",
        "deaths": "死亡数", "population": "人口", "female": "女", "male": "男",
    },
    "en": {"female": "Females", "male": "Males", "deaths": "Deaths", "age": "Age group"},
}  # fmt: skip
HABITS = (
    "row of units", "scale in the title", "scale in a column", "centred headings", "prefixed ages",
    "age and sex in one heading", "measure and sex in one stub", "line numbers", "row of codes",
    "identifiers", "marked totals", "commas", "labels repeated", "headings span",
)  # fmt: skip


def random_axes(rng):
    step = rng.choice([1, 5])
    count = rng.randint(3, 8)
    ages = [f"{x}-{x + 4}" if step == 5 else str(x) for x in range(0, step * count, step)]
    axes = {
        "age": [*ages, f"{step * count}+"],
        "measure": rng.sample(["deaths", "population"], rng.randint(1, 2)),
    }
    if rng.random() < 0.7:
        axes["year"] = rng.sample(range(1990, 2025), rng.randint(2, 3))
    if rng.random() < 0.7:
        axes["sex"] = rng.sample(["female", "male"], 2)
    if rng.random() < 0.4:
        axes["area"] = ["North", "髙松市"]
    if rng.random() < 0.2:
        # A classification that the readers do not know.
        axes["heading"] = ["Low variant", "High variant"]
    return axes


class Case:
    """`values` holds each figure by its keys, and `sheets` the rows that show them."""

    def __init__(self, seed, in_sheets=None):
        self.rng = rng = random.Random(seed)
        self.in_sheets = rng.random() < 0.1 if in_sheets is None else in_sheets
        self.axes = random_axes(rng)
        self.lang, self.eras, self.dash = rng.choice(["ja", "en"]), rng.random() < 0.5, rng.choice("-～")
        self.habits = {habit for habit in HABITS if rng.random() < 0.3}
        self.place_keys()
        self.drop_habits_that_do_not_apply()
        top = rng.choice([9, 2500, 10**7])
        self.shown = {frozenset(keys.items()): rng.randint(0, top) for keys in self.each(self.axes)}
        scale = 1000 if self.habits & {"scale in the title", "scale in a column"} else 1
        self.values = {keys: number * scale for keys, number in self.shown.items()}
        self.sheets = {self.name(own) or "Data": self.rows(own) for own in self.each(self.places["sheets"])}

    def place_keys(self):
        rng = self.rng
        self.places = places = {"down": [], "across": [], "sections": [], "sheets": []}
        for key in rng.sample(list(self.axes), len(self.axes)):
            free = [place for place in ["sections", "sheets"][: 1 + self.in_sheets] if not places[place]]
            choices = {"area": ["down"], "heading": ["across"], "year": ["down", "across", *free]}
            places[rng.choice(choices.get("year" if key == "sex" else key, ["down", "across"]))].append(key)
        if set(places["down"]) <= {"measure"}:
            places["across"].remove("age")
            places["down"].append("age")
        self.down = sorted(places["down"], key="age".__eq__)
        self.across = sorted(places["across"], key="heading".__ne__)

    def drop_habits_that_do_not_apply(self):
        down, across, habits = self.down, self.across, self.habits
        applies = {
            "row of units": across,
            "scale in the title": "scale in a column" not in habits and "row of units" not in habits,
            "centred headings": len(across) == 2 and across[1] != "age" and "headings span" in habits,
            "prefixed ages": self.lang == "ja" and "age" in down,
            "age and sex in one heading": self.lang == "ja" and sorted(across[-2:]) == ["age", "sex"],
            "measure and sex in one stub": {"measure", "sex", "age"} <= set(down),
            "row of codes": across,
            "identifiers": "age" in down,
            "marked totals": "age" in down,
            "line numbers": not self.in_sheets,
        }
        self.habits = {habit for habit in habits if applies.get(habit, True)}

    def each(self, keys):
        labels = itertools.product(*map(self.axes.get, keys))
        return [dict(zip(keys, own, strict=True)) for own in labels]

    def spell(self, key, label):
        if key == "year" and label != key:
            return label if self.lang == "en" else f"平成{label - 1988}年" if self.eras else f"{label}年"
        if key == "age" and label != key:
            label = label.replace("-", self.dash)
            if self.lang == "en":
                return int(label) if label.isdigit() else label
            prefix = "死亡者_" if "prefixed ages" in self.habits else ""
            return prefix + (label.replace("+", "歳以上") if "+" in label else f"{label}歳")
        return SPELLINGS[self.lang].get(label, label)

    def name(self, keys):
        return "".join(str(self.spell(key, label)) for key, label in keys.items())

    def stub(self, cells):
        """The cells of the keys that run down, which are given by key."""
        cells = dict(cells)
        if "measure and sex in one stub" in self.habits:
            sex = cells.pop("sex")
            is_heading = sex == self.spell("sex", "sex")
            cells["measure"] = cells["measure"] if is_heading else f"{cells['measure']} {sex}"
        return list(cells.values())

    def header(self):
        columns, lines = self.each(self.across), []
        for depth, key in enumerate(self.across):
            marks = [tuple(column[k] for k in self.across[: depth + 1]) for column in columns]
            spans = "headings span" in self.habits
            lines.append(
                [
                    None if spans and i and m == marks[i - 1] else self.spell(key, m[-1])
                    for i, m in enumerate(marks)
                ]
            )
        if "centred headings" in self.habits and len(self.axes[self.across[1]]) > 1:
            lines[0] = [None, *lines[0][:-1]]
        if "age and sex in one heading" in self.habits:
            lines[-2:] = [
                [f"{self.spell('age', c['age'])}の{self.spell('sex', c['sex'])}性" for c in columns]
            ]
        lines = lines or [[self.spell("", "value")]]
        corner = self.stub({key: self.spell(key, key) for key in self.down})
        before = {"marked totals": "Notes", "identifiers": "VECTOR", "scale in a column": "SCALAR_FACTOR"}
        corner = [heading for habit, heading in before.items() if habit in self.habits] + corner
        at = self.rng.choice([0, len(lines) - 1])
        lines = [(corner if i == at else [None] * len(corner)) + line for i, line in enumerate(lines)]
        if "row of units" in self.habits:
            lines.append([None] * len(corner) + ["人" if self.lang == "ja" else "no."] * len(columns))
        if "row of codes" in self.habits:
            lines.insert(0, [None] * len(corner) + [f"c.{i:04}" for i in range(len(columns))])
        return lines

    def line(self, fixed, keys, before, number):
        repeats = self.habits & {"labels repeated", "measure and sex in one stub", "marked totals"}
        same = (
            [] if repeats else list(itertools.takewhile(lambda key: before.get(key) == keys[key], self.down))
        )
        labels = self.stub({key: None if key in same else self.spell(key, keys[key]) for key in self.down})
        figures = [self.shown[frozenset((fixed | keys | own).items())] for own in self.each(self.across)]
        first = {"marked totals": None, "identifiers": f"v{number}", "scale in a column": "thousands"}
        first = [cell for habit, cell in first.items() if habit in self.habits]
        return first + labels + [f"{n:,}" if "commas" in self.habits else n for n in figures]

    def rows(self, sheet):
        rng = self.rng
        rows = [["Table 7"], []][: rng.randint(0, 2)]
        if "scale in the title" in self.habits:
            rows = [["Table 7 (thousands)" if self.lang == "en" else "第7表（単位：千人）"]]
        rows += self.header()
        for section in self.each(self.places["sections"]):
            rows += [[self.name(section)]] if section else []
            before = {}
            for keys in self.each(self.down):
                rows.append(line := self.line(sheet | section, keys, before, len(rows)))
                if "marked totals" in self.habits and "+" in keys["age"]:
                    count = len(self.each(self.across))
                    rows.append(["Total", *line[1 : -count - 1], None, *[99] * count])
                rows += [[]] if rng.random() < 0.05 else []
                before = keys
        rows += [[], ["Source: made up"]][: rng.randint(0, 2)]
        return [[i, *row] for i, row in enumerate(rows, 1)] if "line numbers" in self.habits else rows
