"""A fictional country of fixed cells with known people, whose areas are redrawn and recoded at random."""

import datetime as dt
import random
from typing import NamedTuple

import numpy as np

CENSUSES = [dt.date(year, 1, 1) for year in (1990, 2000, 2010, 2020)]
FIRST, LAST = dt.date(1985, 1, 1), dt.date(2026, 1, 1)
ROOT = "Z"


class Area(NamedTuple):
    name: str
    parent: str
    cells: frozenset


def years(date):
    start = dt.date(date.year, 1, 1)
    return date.year + (date - start).days / (start.replace(year=date.year + 1) - start).days


class Country:
    """With `stated`, every partial change says what it moves. Otherwise no interval's changes form a ring,
    so the counts settle them. `alike` makes all the cells grow at one rate in each interval."""

    def __init__(self, seed, stated, alike):
        self.rng = rng = random.Random(seed)
        self.stated = stated
        self.base = np.array([rng.randrange(200_000, 900_000) for _ in range(48)], dtype=float)
        common = [rng.uniform(-0.01, 0.03) for _ in CENSUSES[1:]]
        self.rates = np.array(
            [[r + (0 if alike else rng.uniform(-0.01, 0.01)) for r in common] for _ in self.base]
        )
        self.areas = {
            f"a{n}": Area(self.new_name(), f"R{n % 2}", frozenset(range(6 * n, 6 * n + 6))) for n in range(8)
        }
        self.regions, self.retired, self.merged, self.made = ["R0", "R1"], [], [], 0
        #: Date, kind, from, to, people, share.
        self.events = []
        #: Each map with its first day.
        self.maps = [(dt.date.min, dict(self.areas))]
        #: Of each code that a change brought into use: the day, its name and its parent.
        self.new_codes = []
        days = rng.sample(range(CENSUSES[0].toordinal() + 1, LAST.toordinal()), rng.randrange(4, 16))
        interval = None
        for date in map(dt.date.fromordinal, sorted(days)):
            if interval != (interval := sum(census < date for census in CENSUSES)):
                self.linked = {code: {code} for code in self.areas}
            self.date = date
            getattr(self, rng.choice(self.CHANGES))()
            self.maps.append((date, dict(self.areas)))

    def people(self, cells, date):
        times = [years(census) for census in CENSUSES]
        spent = np.clip(years(date), [-np.inf, *times[1:-1]], [*times[1:-1], np.inf]) - times[:-1]
        return float((self.base * np.exp(self.rates @ spent))[list(cells)].sum())

    def map_on(self, date):
        return [areas for since, areas in self.maps if since <= date][-1]

    def truth(self, date, map_date):
        """The people of every area, region and the whole."""
        found = {ROOT: 0.0}
        for code, area in self.map_on(map_date).items():
            for holder in (code, area.parent, ROOT):
                found[holder] = found.get(holder, 0.0) + self.people(area.cells, date)
        return found

    def counts(self):
        return [
            (code, area.name, area.parent, date, round(self.people(area.cells, date)))
            for date in CENSUSES
            for code, area in self.map_on(date).items()
        ]

    CHANGES = (
        *("segregate", "segregate", "merge", "merge", "unite", "dissolve", "transfer", "recode", "rotate"),
        *("shift", "move", "restore", "restore", "cut_region", "pass_through"),
    )

    def new_name(self):
        return "".join(self.rng.choices("bcdfghjklmnpqrstvwxz", k=10)).title()

    def new_code(self):
        if self.retired and self.rng.random() < 0.5:
            return self.retired.pop(self.rng.randrange(len(self.retired)))
        self.made += 1
        return f"n{self.made}"

    def pick(self, count, cells=1):
        """Areas that no change of this interval has linked yet, unless the amounts are stated."""
        codes = [code for code in sorted(self.areas) if len(self.areas[code].cells) >= cells]
        chosen = self.rng.sample(codes, min(count, len(codes)))
        is_apart = self.stated or len({id(self.linked[code]) for code in chosen}) == count
        return chosen if len(chosen) == count and is_apart and len(self.areas) > 4 else None

    def add(self, code, name, parent, cells=frozenset()):
        self.areas[code], self.linked[code] = Area(name, parent, cells), {code}
        self.new_codes.append((code, self.date, name, parent))
        return code

    def give(self, kind, origin, target, cells, of=None):
        """`of` is all that the origin had that morning."""
        share = self.people(cells, self.date) / self.people(of or self.areas[origin].cells, self.date)
        amount = (None, None)
        if share < 1 and self.date > CENSUSES[-1] and self.rng.random() < 0.5:
            amount = (round(self.people(cells, self.date)), None)
        elif share < 1 and (self.stated or self.date > CENSUSES[-1]):
            amount = (None, share)
        self.events.append((self.date, kind, origin, target, *amount))
        self.areas[target] = self.areas[target]._replace(cells=self.areas[target].cells | cells)
        self.areas[origin] = self.areas[origin]._replace(cells=self.areas[origin].cells - cells)
        group = self.linked[origin] | self.linked[target]
        self.linked |= dict.fromkeys(group & self.areas.keys(), group)
        if not self.areas[origin].cells:
            del self.areas[origin]
            group.discard(origin)
            self.retired.append(origin)

    def part_of(self, code):
        cells = sorted(self.areas[code].cells)
        return frozenset(self.rng.sample(cells, self.rng.randrange(1, len(cells))))

    def segregate(self):
        for origin in self.pick(1, cells=2) or ():
            new = self.add(self.new_code(), self.new_name(), self.areas[origin].parent)
            self.give("segregation", origin, new, self.part_of(origin))

    def merge(self):
        if pair := self.pick(2):
            self.merged.append((pair[0], self.areas[pair[0]]))
            self.give("merger", *pair, self.areas[pair[0]].cells)

    def unite(self):
        if pair := self.pick(2):
            new = self.add(self.new_code(), self.new_name(), self.areas[pair[0]].parent)
            for origin in pair:
                self.merged.append((origin, self.areas[origin]))
                self.give("merger", origin, new, self.areas[origin].cells)

    def dissolve(self):
        if (three := self.pick(3, cells=2)) is not None:
            whole, part = self.areas[three[0]].cells, self.part_of(three[0])
            self.give("merger", three[0], three[1], part)
            self.give("merger", three[0], three[2], whole - part, whole)

    def transfer(self):
        if pair := self.pick(2, cells=2):
            self.give("transfer", *pair, self.part_of(pair[0]))

    def restore(self):
        for code, area in self.merged:
            host = next((other for other, now in self.areas.items() if area.cells < now.cells), None)
            if host and code in self.retired:
                self.retired.remove(code)
                self.give("segregation", host, self.add(code, area.name, area.parent), area.cells)
                return

    def recode_all(self, old, new):
        areas, groups = [self.areas.pop(code) for code in old], [self.linked[code] for code in old]
        for code, group in zip(old, groups, strict=True):
            group.discard(code)
        for before, after, area, group in zip(old, new, areas, groups, strict=True):
            self.add(after, *area)
            group.add(after)
            self.linked[after] = group
            self.events.append((self.date, "recode", before, after, None, None))
        self.retired += [code for code in old if code not in new]

    def recode(self):
        self.recode_all([self.rng.choice(sorted(self.areas))], [self.new_code()])

    def rotate(self):
        codes = self.rng.sample(sorted(self.areas), self.rng.choice([2, 3]))
        self.recode_all(codes, [*codes[1:], codes[0]])

    def shift(self):
        codes = self.rng.sample(sorted(self.areas), 2)
        self.recode_all(codes, [codes[1], self.new_code()])

    def pass_through(self):
        if pair := self.pick(2):
            self.made += 1
            self.recode_all(pair[:1], [middle := f"n{self.made}"])
            self.give("merger", middle, pair[1], self.areas[middle].cells)
            self.retired.remove(middle)

    def move(self, code=None, region=None):
        code = code or self.rng.choice(sorted(self.areas))
        region = region or self.rng.choice([r for r in self.regions if r != self.areas[code].parent])
        self.areas[code] = self.areas[code]._replace(parent=region)
        self.events.append((self.date, "move", code, region, None, None))

    def cut_region(self):
        old = self.rng.choice(self.regions)
        codes = [code for code in sorted(self.areas) if self.areas[code].parent == old]
        if len(codes) > 2:
            self.regions.append(new := f"R{len(self.regions)}")
            self.events.append((self.date, "segregation", old, new, None, None))
            for code in self.rng.sample(codes, 2):
                self.move(code, new)
