"""Fictional territories with random webs of events, made by living through their history."""

import datetime as dt
import math
import random
from dataclasses import replace

import numpy as np

from methods.boundaries.territory import Event, Territory
from methods.core.tree import Tree

#: Equally spaced, and in mid-month: under the `months` day count no time passes on the days around one.
CENSUSES = [dt.date(year, 6, 15) for year in range(1980, 2021, 8)]

KINDS = ["segregation", "merger", "transfer", "recode"]


class Country:
    """Each area grows at its own steady rate, and every event states the people it truly moved."""

    def __init__(self, seed, scale=1):
        self.random = rng = random.Random(seed)
        self.censuses = CENSUSES[: rng.randint(4, 5)]
        self.parent, self.regions = [-1], [0]
        for _ in range(rng.randint(0, 4)):
            self.regions.append(len(self.parent))
            self.parent.append(rng.choice(self.regions[:-1]))
        self.rate, self.events, self.today = {}, [], self.censuses[0]
        self.people = {self._new_area(): scale * 10 ** rng.uniform(2, 5) for _ in range(rng.randint(2, 7))}
        #: The true population of the lowest areas on each census and event day.
        self.truth = {self.today: dict(self.people)}
        for census in self.censuses[1:]:
            days = [self._day_before(census) for _ in range(3)] + [census] * (rng.random() < 0.2)
            for day in sorted(rng.choices(days, k=rng.choice([0, 1, 2, 4, 7]))):
                self._live_until(day)
                self._happen(rng.choice(KINDS))
                self.truth[day] = dict(self.people)
            self._live_until(census)
            self.truth[census] = dict(self.people)

    def _new_area(self):
        self.rate[len(self.parent)] = self.random.uniform(-0.03, 0.05)
        self.parent.append(self.random.choice(self.regions))
        return len(self.parent) - 1

    def _day_before(self, census):
        rng = self.random
        return dt.date(census.year - rng.randint(1, 7), rng.randint(1, 12), rng.randint(2, 28))

    def _live_until(self, day):
        years = day.year - self.today.year + (day.month - self.today.month) / 12
        self.people = {area: size * math.exp(self.rate[area] * years) for area, size in self.people.items()}
        self.today = day

    def _happen(self, kind):
        rng, living = self.random, list(self.people)
        rng.shuffle(living)
        if kind in ("merger", "transfer") and len(living) > 2 and rng.random() < 0.8:
            origins, target = living[:1], living[1]
        else:
            kind = "segregation" if kind == "transfer" else kind
            origins, target = living[: 1 if kind == "recode" else rng.randint(1, 3)], self._new_area()
        for origin in origins:
            whole = kind in ("merger", "recode")
            moved = self.people.pop(origin) if whole else self.people[origin] * rng.uniform(0.05, 0.6)
            if not whole:
                self.people[origin] -= moved
            self.people[target] = self.people.get(target, 0) + moved
            self.events.append(Event(kind, origin, target, self.today.isoformat(), moved))

    def exact(self):
        """The unrounded counts, and the people moved."""
        counts = [
            [self.truth[c].get(area, np.nan) for c in self.censuses] for area in range(len(self.parent))
        ]
        return Territory(Tree(self.parent), self.censuses, np.array(counts), self.events)

    def tidy(self):
        """Whole counts and true dates, with the people moved stated for all events, some or none."""
        exact, stated = self.exact(), self.random.choice([0, 0, 0.5, 1])
        events = [e if self.random.random() < stated else e._replace(people=None) for e in self.events]
        return replace(exact, counts=np.ceil(exact.counts), events=events)

    def messy(self):
        """As an office might have it: events vague, wrong or lost; counts zero, missing or at odd levels."""
        rng, tidy = self.random, self.tidy()
        events = [self._garble(event) for event in tidy.events if rng.random() < 0.93]
        for _ in range(rng.choice([0, 0, 1, 3])):
            ends = rng.sample(range(1, len(self.parent)), 2)
            events.append(self._garble(Event(rng.choice(KINDS), *ends, "1999-09-09")))
        # Some areas have parts that this source never counts.
        tree = Tree(self.parent + rng.choices(list(self.rate), k=rng.choice([0, 0, 2])))
        counts = np.vstack([tidy.counts, np.full((len(tree) - len(self.parent), len(tidy.dates)), np.nan)])
        zeros, missing = rng.choice([0, 0, 0.1, 0.5]), rng.choice([0, 0, 0.1])
        luck = np.random.default_rng(rng.getrandbits(32)).random((3, *counts.shape))
        counts[luck[0] < zeros] *= 0
        if rng.random() < 0.4:
            sums = tree.add_up(np.nan_to_num(counts)) + rng.choice([0, 0, 50])
            given = tree.above(~np.isnan(counts)) & (luck[1] < 0.7)
            counts[given] = sums[given]
            counts[tree.below(given & (luck[1] < 0.1))] = np.nan
        counts[luck[2] < missing] = np.nan
        return Territory(tree, tidy.dates, counts, events)

    def _garble(self, event):
        rng = self.random
        wrong = f"{rng.randint(1975, 2018)}{event.date[4:]}"
        date = rng.choice([event.date] * 4 + [event.date[:7], event.date[:4], "", wrong])
        people = event.people and event.people * rng.choice([1, 1, 1, 0, 0.7, 30])
        return event._replace(date=date, people=people)

    def earlier_series(self, territory):
        """Two-yearly figures for the same areas, up to a fifth off the truth, with one area spoilt."""
        dates = [dt.date(year, 7, 1) for year in range(1980, territory.dates[-1].year + 2, 2)]
        counts = np.full((len(territory.tree), len(dates)), np.nan)
        for column, date in enumerate(dates):
            for area, people in self.truth[max(day for day in self.truth if day <= date)].items():
                counts[area, column] = round(people * self.random.uniform(0.8, 1.2))
        counts[self.random.choice(list(self.rate))] *= self.random.choice([np.nan, 0, 0.1, 1])
        return replace(territory, dates=dates, counts=counts)
