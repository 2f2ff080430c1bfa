"""Which of a register's places are the dataset's, and under which parent each new one belongs."""

import datetime as dt
from collections import Counter

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from popweb.imports.events.registers.counted import LAG, Counted
from popweb.imports.events.registers.pairs import LeftOut, Unit
from popweb.imports.events.registers.parents import parents_named
from popweb.imports.events.registers.patterns import Link, Place
from popweb.imports.report import Report
from popweb.lib.lists import lists_by_key


class Scope:
    """A place is inside if the dataset counts it, or if it is formed from places that are."""

    def __init__(self, links: list[Link], units: list[Unit], counted: Counted) -> None:
        self.links, self.counted = links, counted
        self.parents = parents_named({(unit.code, unit.parent) for unit in units}, counted)
        changes = [link for link in links if link.kind]
        self._sources = lists_by_key((link.target, link) for link in changes)
        self._heirs = lists_by_key((link.origin, link) for link in changes)
        places = list(dict.fromkeys(place for link in links for place in (link.origin, link.target)))
        self.inside = self._counted_places(places)
        #: The parents, by label or by the start of their areas' codes, that have areas outside the dataset.
        self._foreign = {
            self._parent_label(link.pair.old)
            for link in links
            if link.origin.since == dt.date.min and link.origin.code not in counted
        }
        self._newcomers = Counter(
            label
            for label, _code in {(self._parent_label(link.pair.new), link.target.code) for link in links}
        )
        self._add_uncounted(places)

    def _counted_places(self, places: list[Place]) -> set[Place]:
        """A count is of the place that had its code on its day or, failing one, a little after or before."""
        found = set()
        for code, meanings in lists_by_key((place.code, place) for place in places).items():
            lasting = [place for place in meanings if place.since < place.until]
            for date in self.counted.dates_of.get(code, []):
                likely = [p for p in lasting if p.since <= date < p.until]
                likely += [p for p in lasting if date < p.since <= date + LAG]
                likely += [p for p in lasting if date - LAG < p.until <= date]
                found.update(likely[:1])
        return found

    def _add_uncounted(self, places: list[Place]) -> None:
        last = self.counted.dates[-1]
        new = [place for place in places if place not in self.inside and place.since > dt.date.min]
        added = []
        # A place that is only passed through comes before those that it leads to.
        for place in timed(sorted(new, key=lambda place: (place.since, place.until))):
            if self._is_formed_inside(place):
                self.inside.add(place)
                added.append(place)
        for place in reversed(added):
            leads_back = any(link.target in self.inside for link in self._heirs.get(place, []))
            if (
                not leads_back
                and place.until != dt.date.max
                and (place.since <= last or place.since == place.until)
            ):
                self.inside.remove(place)

    def _is_formed_inside(self, place: Place) -> bool:
        births = [link for link in self._sources.get(place, []) if link.pair.day == place.since]
        within = [link for link in births if link.origin in self.inside and not self._is_early(link)]
        if not within or any(date + LAG < place.until for date in self.counted.since(place.since)):
            return False
        unit = births[0].pair.new
        label = self._parent_label(unit)
        if not label:
            return 2 * len(within) > len(births)
        if self.parent_of(unit):
            return True
        # One area that takes a code from elsewhere has left. Several together may be a new region.
        is_lone = len(births) == 1 and self._newcomers[label] == 1
        return label not in self._foreign and not is_lone and len(within) == len(births)

    def _parent_label(self, unit: Unit) -> str:
        return unit.parent if self.parents and unit.parent else unit.code[: self.counted.prefix_length]

    def parent_of(self, unit: Unit) -> str | None:
        """The dataset's parent that the row names, or that the code begins with."""
        label = self._parent_label(unit)
        named = self.parents.get(label) or self.counted.areas.stored_code(label)
        return named if named in self.counted.branches else None

    def new_parent_of(self, unit: Unit) -> str | None:
        """The label of a parent that the dataset lacks, and that is made up of its areas alone."""
        label = self._parent_label(unit)
        is_new = label and label not in self._foreign and self._newcomers[label] > 1
        return label if is_new and label not in self.counted and not self.parent_of(unit) else None

    def _is_early(self, link: Link) -> bool:
        """Whether the first census shows the change already. It does not if it counts an area that ended."""
        day = link.pair.day
        return day <= self.counted.dates[0] and not (link.origin.until == day and link.origin in self.inside)

    def select(self, left_out: LeftOut, report: Report) -> list[Link]:
        kept = []
        for link in timed(self.links):
            ends = [place in self.inside for place in (link.origin, link.target)]
            if self._is_early(link):
                left_out[_("Rows left out because they come before the first census: %(count)s.")] += 1
            elif all(ends):
                kept.append(link)
            elif not any(ends) or self._is_absorbed(link):
                left_out[_("Rows left out because the dataset never has their areas: %(count)s.")] += 1
            else:
                left_out[_("Rows left out because one area is outside the dataset: %(count)s.")] += 1
                _warn_of_outsider(link, ends[0], report)
        return kept

    def _is_absorbed(self, link: Link) -> bool:
        """Whether the first census, being on later boundaries, may have counted the old area in the new."""
        old = link.pair.old
        is_near = not self._parent_label(old) or self.parent_of(old)
        return bool(is_near) and link.target in self.inside and link.pair.day <= self.counted.dates[0] + LAG


def _warn_of_outsider(link: Link, is_leaving: bool, report: Report) -> None:
    old, new = link.pair.old, link.pair.new
    if is_leaving:
        wording = _(
            "People of %(area)s pass to %(other)s, which is outside the dataset (%(date)s). "
            "That is left out, so nothing explains their loss."
        )
    else:
        wording = _(
            "People of %(area)s, which is outside the dataset, pass to %(other)s (%(date)s). "
            "That is left out, so they count as growth."
        )
    labels = [f"{unit.name} ({unit.code})" if unit.name else unit.code for unit in (old, new)]
    date = link.pair.date or _("Date unknown")
    report.warn(wording, link.pair.ref, area=labels[0], other=labels[1], date=date)
