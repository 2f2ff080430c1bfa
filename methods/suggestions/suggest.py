"""Ranked suggestions for each area that appears or vanishes with no event, each with its reasons."""

import datetime as dt
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from methods.boundaries.places import Places
from methods.boundaries.published import is_respelling
from methods.boundaries.territory import ENDING_KINDS, Event
from methods.core.arrays import Floats
from methods.core.declarations import gettext_noop as _
from methods.core.phrases import Phrase
from methods.interpolation.history import History
from methods.suggestions.candidates import CandidateFinder, Candidates, Likeness, Location
from methods.suggestions.chances import SUREST, Model, Weighing
from methods.suggestions.interval import END, START, Interval, Trend, interval_of, trend_of
from methods.suggestions.renumbering import Renumbering, middle_date, renumberings
from methods.suggestions.weights import MODEL
from methods.suggestions.words import Mention, Names

if TYPE_CHECKING:
    from methods.boundaries.neighbours import Neighbours

#: Of `popweb suggest`.
COLUMNS = ("date", "kind", "from_code", "to_code", "rank", "confidence", "reason")
#: From this confidence on, a suggestion is more likely right than wrong.
LIKELY = 0.5
#: An area's list has this many, and any more that are likely.
_LISTED = 5
_WORTH_LISTING = 0.2
#: One area under two codes has sizes within this ratio of its trend, or the second if it keeps its name.
_SAME_SIZE, _SAME_NAME_SIZE = 1.25, 2.0
_ASSUMED_DATE = _("The date is assumed, so that the change is read between these two censuses.")


class Suggestion(NamedTuple):
    kind: str
    origin: int
    target: int
    #: A note's year, or what `event_between` assumes, and otherwise empty: the counts cannot tell.
    date: str
    #: The chance that the people of the two areas did pass so. An area's can add up to more than 1.
    confidence: float
    reasons: list[Phrase]
    #: The counterpart's row, under its later code if that shifted.
    other: int
    #: Of the origin and the target.
    names: tuple[str, str]

    @property
    def is_date_assumed(self) -> bool:
        return any(text == _ASSUMED_DATE for text, _facts in self.reasons)

    def reason(self, worded: Callable[[Phrase], str]) -> str:
        return " ".join(map(worded, self.reasons))


class Unexplained(NamedTuple):
    area: int
    appears: bool
    #: The censuses on either side.
    first: dt.date
    last: dt.date
    people: float
    #: The likeliest first.
    suggestions: list[Suggestion]
    name: str
    #: It only takes another code, in a run of codes that is listed under another area.
    follows: bool = False


class Weighed(NamedTuple):
    interval: Interval
    trend: Trend
    weighing: Weighing


def suggest(
    places: Places,
    history: History,
    neighbours: "Neighbours | None" = None,
    notes: Sequence[str] = (),
    model: Model = MODEL,
) -> list[Unexplained]:
    """The areas with the most people come first. `neighbours` knows areas by their codes."""

    def words(places: Places) -> tuple[Names, dict[int, Mention]]:
        names = names_in(places, history)
        # A name may hold a note: "Bravo (segregated from Álamo)".
        return names, names.mentions([*notes, *(name for name in places.names if "(" in name)])

    found: list[Unexplained] = []
    usual_words = cache(lambda: words(places))
    for renumbering in renumberings(places, history):
        found += _shifted_codes(places, history, renumbering)
        if renumbering.unexplained.any():
            renamed = renumbering.places()
            names, mentions = words(renamed) if renumbering.runs else usual_words()
            weighed = weigh(renamed, interval_of(history, renumbering), neighbours, names, mentions, model)
            confidence = weighed.weighing.chances(model).confidence
            found += _Lister(renamed, history, renumbering, weighed, confidence, mentions).listed()
    return sorted(found, key=lambda each: -each.people)


def event_between(
    history: History, renumbering: Renumbering, kind: str, origin: int, target: int, date: str
) -> Event:
    """With the middle of the interval for a date where, with none, the event would be misread: if it ends an
    area that misses a census between two of its own, or if its codes pass to other areas."""
    if not date and kind in ENDING_KINDS and history.totals.filled[origin].any():
        date = middle_date(renumbering.first, renumbering.last)
    return renumbering.event(kind, origin, target, date)


def _shifted_codes(places: Places, history: History, renumbering: Renumbering) -> Iterator[Unexplained]:
    first, last = renumbering.first, renumbering.last
    text = _(
        "%(name)s passes from code %(old)s to %(new)s, as codes shift or are swapped. "
        "Accept these recodes together: %(count)s."
    )
    for run in renumbering.runs:
        recoded = renumbering.recoded(run)
        for row in recoded:
            event = renumbering.event("recode", row, row, "")
            names = places.name_on(event.origin, first.toordinal()), places.name_on(row, last.toordinal())
            facts = {"name": names[0], "old": places.codes[event.origin], "new": places.codes[row]}
            reasons = [Phrase(text, {**facts, "count": len(recoded)}), Phrase(_ASSUMED_DATE)]
            # Where one area leaves a run and another enters it, nothing but their codes links the two.
            confidence = SUREST if is_respelling(*names) else _WORTH_LISTING
            one = Suggestion(
                "recode", event.origin, row, event.date, confidence, reasons, event.origin, names
            )
            people = history.totals.summed[row, renumbering.interval + 1]
            yield Unexplained(
                row, True, first, last, people, [one], names[1], row != renumbering.listed_under(run)
            )


def lowest_codes(places: Places, history: History) -> set[str]:
    """Those of the areas whose outlines `suggest` can use."""
    return {places.codes[row] for row in np.flatnonzero(history.totals.units.any(axis=1)).tolist()}


def names_in(places: Places, history: History) -> Names:
    return Names(places, np.flatnonzero(history.totals.units.any(axis=1)).tolist())


def weigh(
    places: Places,
    interval: Interval,
    neighbours: "Neighbours | None",
    names: Names,
    mentions: Mapping[int, Mention],
    model: Model,
) -> Weighed:
    """The trend is fitted again without the areas that, at first sight, changed their borders."""
    trend = trend_of(interval, np.ones(len(places.codes)))
    candidates = CandidateFinder(places, interval, trend, neighbours, names, mentions).find()
    trend = trend_of(interval, Weighing(interval, trend, candidates, model).chances(model).untouched)
    return Weighed(interval, trend, Weighing(interval, trend, candidates, model))


def ranked(found: Sequence[Unexplained]) -> list[tuple[Unexplained, int, Suggestion]]:
    """Each suggestion once, with its rank. One that links two unexplained areas has the better of its two."""
    every = [(each, rank, one) for each in found for rank, one in enumerate(each.suggestions, 1)]
    best: dict[tuple[dt.date, int, int], Unexplained] = {}
    for each, _rank, one in sorted(every, key=lambda line: line[1]):
        best.setdefault((each.first, one.origin, one.target), each)
    return [
        (each, rank, one) for each, rank, one in every if best[each.first, one.origin, one.target] is each
    ]


def lines(
    places: Places, found: Sequence[Unexplained], worded: Callable[[Phrase], str]
) -> list[tuple[Any, ...]]:
    """With a cell for each of `COLUMNS`."""
    codes = places.codes
    return [
        (
            one.date,
            one.kind,
            codes[one.origin],
            codes[one.target],
            rank,
            round(one.confidence, 3),
            one.reason(worded),
        )
        for _area, rank, one in ranked(found)
    ]


class _Lister:
    def __init__(
        self,
        places: Places,
        history: History,
        renumbering: Renumbering,
        weighed: Weighed,
        confidence: Floats,
        mentions: Mapping[int, Mention],
    ) -> None:
        self.places, self.confidence, self.mentions = places, confidence, mentions
        self.history, self.renumbering = history, renumbering
        self.interval, self.trend, self.weighing = weighed
        self.lines: Candidates = self.weighing.candidates
        self.expected = self.trend.expected(self.interval)
        self.dates, self.present = (renumbering.first, renumbering.last), renumbering.present
        #: For each side, the parents that hold a possible counterpart.
        self.holders = [set(self.interval.parent[each].tolist()) for each in self.interval.eligible.T]
        likely = np.flatnonzero(confidence >= LIKELY)
        ends = self.interval.unexplained[self.lines.area[likely]].tolist(), self.lines.row[likely].tolist()
        #: For each row, the others that it is likely linked to.
        self.links: dict[int, set[int]] = {}
        for one, other in zip(*ends, strict=True):
            self.links.setdefault(one, set()).add(other)
            self.links.setdefault(other, set()).add(one)

    def listed(self) -> Iterator[Unexplained]:
        interval, area = self.interval, self.lines.area
        order = np.lexsort((-self.confidence, area))
        starts = np.searchsorted(area, np.arange(len(interval.unexplained) + 1)).tolist()
        for position, (row, side) in enumerate(
            zip(interval.unexplained.tolist(), interval.side.tolist(), strict=True)
        ):
            lines = order[starts[position] : starts[position + 1]]
            lines = lines[: max(_LISTED, np.count_nonzero(self.confidence[lines] >= LIKELY))]
            if not self.lines.mapped[position] and interval.parent[row] not in self.holders[side]:
                # Its whole parent appears or vanishes, which is more often a change in what was counted.
                lines = lines[self.confidence[lines] >= _WORTH_LISTING]
            suggestions = [self._suggestion(row, side, line) for line in lines.tolist()]
            yield Unexplained(
                row, side == END, *self.dates, interval.own[row, side], suggestions, self.places.names[row]
            )

    def _suggestion(self, row: int, side: int, line: int) -> Suggestion:
        other, likeness = int(self.lines.row[line]), Likeness(*self.lines.likeness[line].tolist())
        origin, target = (other, row) if side == END else (row, other)
        is_mutual = self.weighing.partner[line] >= 0
        kind = "segregation" if self.present[origin, END] else "merger"
        if is_mutual and self._is_recode(origin, target, bool(likeness.namesake)):
            kind = "recode"
        years = self.mentions[row].years if likeness.noted else set()
        years = {year for year in years if self.dates[0].year <= year <= self.dates[1].year}
        reasons = [
            *self._by_words(likeness),
            *self._by_map(line),
            self._both_unexplained(origin, target) if is_mutual else self._by_counts(other, side),
        ]
        date = str(min(years)) if len(years) == 1 else ""
        # A run of codes has one date, which a note on one of its areas cannot set.
        date *= self.renumbering.before.keys().isdisjoint((origin, target))
        event = event_between(self.history, self.renumbering, kind, origin, target, date)
        if event.date != date:
            reasons.append(Phrase(_ASSUMED_DATE))
        names = {"area": self.places.names[row], "other": self.places.names[other]}
        if names["area"] == names["other"]:
            names = {"area": self.places.label(row), "other": self.places.label(other)}
        return Suggestion(
            kind,
            event.origin,
            event.target,
            event.date,
            float(self.confidence[line]),
            [
                Phrase(text, {**names, "people": self.interval.own[row, side], **facts})
                for text, facts in reasons
            ],
            other,
            (self.places.names[origin], self.places.names[target]),
        )

    def _is_recode(self, origin: int, target: int, is_namesake: bool) -> bool:
        if any(self.links.get(row, set()) - {origin, target} for row in (origin, target)):
            return False
        change = math.log((self.interval.own[target, END] + 1) / (self.expected[origin, END] + 1))
        return abs(change) <= math.log(_SAME_NAME_SIZE if is_namesake else _SAME_SIZE)

    @staticmethod
    def _by_words(likeness: Likeness) -> Iterator[Phrase]:
        if likeness.noted:
            yield Phrase(_("A note on a change names both areas."))
        if likeness.namesake:
            yield Phrase(_("They have the same name."))
        elif likeness.shares_a_word:
            yield Phrase(_("Their names are alike."))

    def _by_map(self, line: int) -> Iterator[Phrase]:
        location, through = Location(*self.lines.location[line].tolist()), self.lines.through[line]
        if location.borders and location.border_share >= 0.01:
            text = _("%(other)s borders %(area)s along %(share)s per cent of its outline.")
            yield Phrase(text, {"share": 100 * location.border_share})
        elif location.borders:
            yield Phrase(_("%(other)s touches %(area)s."))
        elif location.borders_through:
            text = _("%(other)s reaches %(area)s through %(between)s, which may have been part of it too.")
            yield Phrase(text, {"between": self.places.names[through]})
        elif self.lines.located[line]:
            yield Phrase(
                _("%(other)s is %(km)s km from %(area)s, and does not border it."),
                {"km": self.lines.km[line]},
            )

    def _both_unexplained(self, origin: int, target: int) -> Phrase:
        text = _("%(origin)s vanishes with %(before)s people as %(target)s appears with %(after)s.")
        names = {"origin": self.places.names[origin], "target": self.places.names[target]}
        return Phrase(
            text,
            {**names, "before": self.interval.own[origin, START], "after": self.interval.own[target, END]},
        )

    def _by_counts(self, other: int, side: int) -> Phrase:
        pooled = self.interval.pooled[other]
        short = self.expected[pooled, side] - self.interval.people[pooled, side]
        if short < max(self.trend.scatter * self.expected[pooled, side] / 2, 1):
            if side == END:
                return Phrase(_("The counts of %(other)s show no clear loss."))
            return Phrase(_("The counts of %(other)s show no clear gain."))
        if side == END:
            text = _("%(other)s is %(short)s short of its trend, and %(area)s has %(people)s.")
        else:
            text, short = (
                _("%(other)s is %(short)s above its trend, and %(area)s had %(people)s."),
                short * self.trend.growth[pooled],
            )
        # A trend is good to three figures at best.
        return Phrase(text, {"short": float(f"{short:.3g}")})
