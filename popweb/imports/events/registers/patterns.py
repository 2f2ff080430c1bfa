"""The kind of each change, from the pattern of one day's rows, and the places that the codes stand for."""

import datetime as dt
from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from popweb.imports.events.registers import words
from popweb.imports.events.registers.counted import LAG, Counted
from popweb.imports.events.registers.pairs import Pair
from popweb.imports.report import Report
from popweb.lib.lists import lists_by_key
from popweb.registry.models import EventKind


@dataclass(eq=False)
class Place:
    """What a code means from one change to another. It has ended on the day `until`."""

    code: str
    since: dt.date = dt.date.min
    until: dt.date = dt.date.max


class Link(NamedTuple):
    pair: Pair
    #: Empty from a place to itself.
    kind: str
    origin: Place
    target: Place


def link_places(pairs: list[Pair], lists_what_stays: bool, counted: Counted, report: Report) -> list[Link]:
    """In order of date. With `lists_what_stays`, an area with no row to itself is taken to end."""
    history = _History(pairs, counted, report)
    if lists_what_stays:
        history.explicit.add("")
    days = lists_by_key((pair.day, pair) for pair in pairs)
    return [link for day in timed(sorted(days)) for link in history.advance(day, days[day])]


class _History:
    def __init__(self, pairs: list[Pair], counted: Counted, report: Report) -> None:
        self.counted, self.report = counted, report
        #: The latest place of each code that has been met.
        self.places: dict[str, Place] = {}
        self.rows = lists_by_key(((pair.day, pair.old.code), pair) for pair in pairs)
        mentions = {(pair.day, unit.code) for pair in pairs for unit in (pair.old, pair.new)}
        self.days_of = lists_by_key((code, day) for day, code in sorted(mentions))
        staying = {(pair.day, pair.old.code) for pair in pairs if pair.keeps_code}
        others = [pair for pair in pairs if not pair.keeps_code]
        #: The file's kinds for which it lists the part that stays, so that silence means that none does.
        self.explicit = {
            pair.hint for pair in others if staying & {(pair.day, pair.old.code), (pair.day, pair.new.code)}
        }
        self.origins = Counter((pair.day, pair.new.code) for pair in others)
        #: For each of the file's kinds, how often the old area is seen to go on, or to end.
        self.seen = Counter(
            (rows[0].hint, self._is_used_later(code, day))
            for (day, code), rows in self.rows.items()
            if (day, code) not in staying and code in counted
        )

    def advance(self, day: dt.date, pairs: list[Pair]) -> list[Link]:
        leaving = lists_by_key((pair.old.code, pair) for pair in pairs)
        arriving = lists_by_key((pair.new.code, pair) for pair in pairs)
        existed = {
            code: self._existed(code, day, leaving.get(code, []), arriving.get(code, []))
            for code in leaving | arriving
        }
        ending = {
            code
            for code, rows in leaving.items()
            if not self._goes_on(code, day, rows, arriving.get(code, []), existed[code])
        }
        before, after = {}, {}
        for code, was_used in existed.items():
            place = self.places.get(code)
            if not was_used:
                place = Place(code, day)
            elif place is None or place.until <= day:
                place = Place(code, place.until if place else dt.date.min)
            before[code] = after[code] = place
            if code in ending:
                place.until = day
                is_carried_on = any(pair.keeps_code for pair in leaving[code])
                if code in arriving and not is_carried_on and (was_used or self._is_used_later(code, day)):
                    after[code] = Place(code, day)
        self.places |= after

        links = []
        for pair in pairs:
            old, new = pair.old.code, pair.new.code
            if new in ending and any(row.keeps_code for row in leaving[new]):
                # The area takes in others and changes its code on one day.
                if pair.keeps_code:
                    continue
                pair = pair._replace(new=next(row.new for row in leaving[new] if not row.keeps_code))
                new = pair.new.code
            is_new = after[new].since == day
            if pair.keeps_code:
                kind = ""
            elif old not in ending:
                kind = EventKind.SEGREGATION if is_new else EventKind.TRANSFER
            else:
                is_alone = leaving[old] == arriving[new] == [pair]
                kind = EventKind.RECODE if is_new and is_alone else EventKind.MERGER
            links.append(Link(pair, str(kind), before[old], after[new]))
        return links

    def _existed(self, code: str, day: dt.date, leaving: list[Pair], arriving: list[Pair]) -> bool:
        """Whether the code was in use on the day before."""
        place, counted = self.places.get(code), self.counted
        others = [pair for pair in arriving if not pair.keeps_code]
        if not others or (place and place.until > day):
            return True
        census = counted.before(day)
        if place and (census is None or place.until > census - LAG):
            return False
        if census and counted.on(code, census):
            # If the register has the code as new, a census just before must be on the later boundaries.
            is_recoded = len(arriving) == 1 and others[0].old.name == others[0].new.name != ""
            is_said_new = not leaving and (place or is_recoded or others[0].hint in self.explicit)
            return not (is_said_new and day - census < LAG)
        stays = [pair for pair in leaving if pair.keeps_code]
        if stays:
            # An area may take its new code and take in others on one day.
            return not any(p.old.name and p.old.name == p.new.name == stays[0].old.name for p in others)
        return census is None and not leaving and others[0].hint not in self.explicit and len(others) == 1

    def _goes_on(
        self, code: str, day: dt.date, leaving: list[Pair], arriving: list[Pair], existed: bool
    ) -> bool:
        others = [pair for pair in leaving if not pair.keeps_code]
        if not others:
            return True
        stays = [pair for pair in leaving if pair.keeps_code]
        if stays:
            name = stays[0].new.name
            is_recoded = len(others) == 1 and name and others[0].old.name == others[0].new.name == name
            return not is_recoded or others[0].share is not None or bool(self._is_used_later(code, day))
        shares = [pair.share for pair in others if pair.share is not None]
        if len(shares) == len(others):
            return sum(shares) < 1 - 1e-6
        hint = others[0].hint
        if arriving and not existed:
            return bool(self._is_used_later(code, day))
        if arriving:
            # Two areas exchange land, or else the code passes to another area.
            name = others[0].old.name
            keeps_name = name and name == arriving[0].new.name and all(p.new.name != name for p in others)
            return bool(keeps_name) or (words.GOES_ON.are_in(hint) and not words.ENDS.are_in(hint))
        is_used = self._is_used_later(code, day)
        return self._by_hint(code, day, others) if is_used is None else is_used

    def _is_used_later(self, code: str, day: dt.date) -> bool | None:
        """What the register's later rows and the later censuses show, if anything."""
        days, counted = self.days_of[code], self.counted
        index = bisect_right(days, day)
        censuses = counted.since(day)
        if index < len(days):
            if any(pair.keeps_code for pair in self.rows.get((days[index], code), [])):
                return True
            # It may come back then, and be counted a little before under its restored boundaries.
            censuses = [date for date in censuses if date < days[index] - LAG]
            if not censuses and (days[index], code) in self.rows:
                return None if any(p.hint in self.explicit for p in self.rows[day, code]) else True
        if not censuses or code not in counted:
            return None
        earlier, place = counted.before(day), self.places.get(code)
        if earlier and not counted.on(code, earlier) and not (place and place.since > earlier):
            # The code is in use elsewhere, or the area had gone by the boundaries of that census.
            return None if any(counted.on(code, date) for date in censuses) else False
        # A census just after a change may still be on the old boundaries.
        return counted.on(code, next((date for date in censuses if date > day + LAG), censuses[-1])) or (
            counted.on(code, censuses[0]) and index < len(days)
        )

    def _by_hint(self, code: str, day: dt.date, rows: list[Pair]) -> bool:
        hint = rows[0].hint
        if words.ENDS.are_in(hint) != words.GOES_ON.are_in(hint):
            return words.GOES_ON.are_in(hint)
        if hint in self.explicit or any(pair.old.name and pair.old.name == pair.new.name for pair in rows):
            return False
        goes_on, ends = self.seen[hint, True], self.seen[hint, False]
        if hint and bool(goes_on) != bool(ends):
            return bool(goes_on)
        is_assumed = words.DIVIDES.are_in(hint) and len(rows) == 1
        is_joined = all(self.origins[day, pair.new.code] > 1 for pair in rows)
        if code in self.counted and day > self.counted.dates[-1] and not (is_assumed or is_joined):
            self.report.warn(
                _(
                    "%(area)s is read as ending on %(date)s, and no census shows whether it did. "
                    "If it goes on, add a row from it to itself."
                ),
                rows[0].ref,
                area=self.counted.areas.label(code),
                date=rows[0].date,
            )
        return is_assumed
