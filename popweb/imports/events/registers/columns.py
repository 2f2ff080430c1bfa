"""Finding a register's columns: by their structure and the dataset's codes and names, then by headers."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations, permutations
from statistics import fmean

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from methods.core.text import key_of
from popweb.imports.events.registers import words
from popweb.imports.events.registers.counted import Counted
from popweb.imports.events.registers.parents import parents_named
from popweb.imports.events.registers.profiles import Profile, number_in
from popweb.imports.layout import IGNORE, Column
from popweb.imports.report import Question, Report
from popweb.imports.table import Table

_SIDES = ("from", "to")
#: A column of types or kinds has no more values than this.
_FEW = 25


class Guess:
    def __init__(self, table: Table, settled: dict[int, Column], counted: Counted, report: Report) -> None:
        self.counted, self.report = counted, report
        self.profiles = [Profile(table, index, counted) for index in timed(range(table.width))]
        self.roles = {index: column.role for index, column in settled.items()}

    def open(self) -> list[Profile]:
        return [profile for profile in self.profiles if profile.index not in self.roles]

    def having(self, role: str) -> Profile | None:
        return next((p for p in self.profiles if self.roles.get(p.index) == role), None)

    def give(self, role: str, ranked: Iterable[Profile]) -> Profile | None:
        """To the first of `ranked` that is free, unless a column has the role already."""
        if self.having(role) is None:
            for profile in ranked:
                if profile.index not in self.roles:
                    self.roles[profile.index] = role
                    break
        return self.having(role)

    def ask(self, role: str, text: str, among: list[Profile], assumed: Profile | None = None) -> None:
        choices = tuple((profile.header, profile.header) for profile in among)
        self.report.ask(Question("columns", text, choices, assumed.header if assumed else "", role))


def guess_roles(
    table: Table, settled: dict[int, Column], usual: list[str], counted: Counted, report: Report
) -> list[Column]:
    """`usual` has the role that each header would have in the plain layout."""
    guess = Guess(table, settled, counted, report)
    if not guess.having("from_code") and _find_change_numbers(guess):
        _find_version_columns(guess)
    else:
        _find_pair_columns(guess, usual)
    columns = [
        settled.get(index, Column(header, guess.roles.get(index, IGNORE), occurrence))
        for index, (header, occurrence) in enumerate(table.header_keys)
    ]
    if hint := guess.having("kind_hint"):
        wording = _("The kinds are worked out from the rows and the counts. “%(header)s” is a hint.")
        report.note(wording, header=hint.header)
    if unused := [profile.header for profile in guess.open() if profile.distinct]:
        report.note(_("These columns are not used: %(headers)s."), headers="; ".join(unused))
    return columns


def _find_change_numbers(guess: Guess) -> bool:
    """In a list of versions, the number that ends a version begins others, on that day or the next."""
    if guess.having("opened_by") or guess.having("closed_by"):
        return True
    dated = [p for p in guess.profiles if p.holds_dates and guess.roles.get(p.index) != IGNORE]
    numbered = [p for p in guess.open() if p.holds_codes]
    best = 0.0
    found: tuple[Profile, ...] = ()
    for first, last in permutations(dated[:5], 2):
        starts, ends = _days(first), _days(last)
        for opening, closing in timed(permutations(numbered[:12], 2)):
            # Those still in force have no end.
            if opening.labels.count("") >= closing.labels.count(""):
                continue
            begun = set(zip(opening.labels, starts, strict=True))
            closed = [(number, day) for number, day in zip(closing.labels, ends, strict=True) if number]
            linked = sum(bool(day) and bool({(n, day), (n, day + 1)} & begun) for n, day in closed)
            score = linked / len(closed) + sum(not day for day in ends) / len(ends) / 100
            if linked > 0.8 * len(closed) and score > best and _has_other_codes(guess, opening, closing):
                best, found = score, (first, last, opening, closing)
    for role, profile in zip(("first_day", "last_day", "opened_by", "closed_by"), found, strict=False):
        guess.give(role, [profile])
    return bool(found) or _find_by_headers(guess, dated)


def _find_by_headers(guess: Guess, dated: list[Profile]) -> bool:
    """So that a list of versions with faults in it is told of them, and is not read as pairs."""
    numbers = [p for p in guess.open() if p.says(words.CODE) and p not in dated]
    opening, closing = ([p for p in numbers if p.says(hint)] for hint in (words.START, words.END))
    closing = [p for p in closing if "" in p.labels]
    if len(dated) < 2 or not (opening and closing):
        return False
    guess.give("opened_by", opening)
    guess.give("closed_by", closing)
    return True


def _has_other_codes(guess: Guess, opening: Profile, closing: Profile) -> bool:
    """Otherwise the two are a code and its successor's."""
    others = [p for p in guess.profiles if p.holds_codes and p not in (opening, closing)]
    return any(len(p.known_codes) >= len(opening.known_codes) for p in others)


def _days(profile: Profile) -> list[int]:
    days = {cell: when.to_date().toordinal() for cell, when in profile.dates.items() if when and when.day}
    return [days.get(cell, 0) for cell in profile.cells]


def _find_version_columns(guess: Guess) -> None:
    dated = [p for p in guess.open() if p.holds_dates]
    guess.give("first_day", sorted(dated, key=lambda p: (not p.says(words.START), p.labels.count(""))))
    guess.give("last_day", sorted(dated, key=lambda p: not p.says(words.END)))
    if code := guess.give("code", _ranked_codes(guess)):
        _find_parent(guess, "parent", code)
        _find_name(guess, "name", code)
        types = (p for p in _few_valued(guess) if p.says(words.UNIT) and not p.says(words.CODE))
        guess.give("unit", (p for p in types if _stays_with(p, code)))


def _stays_with(profile: Profile, code: Profile) -> bool:
    """A type of unit or a parent seldom differs between a code's rows, where the reason for a row does."""
    return len(set(zip(code.codes, profile.labels, strict=True))) <= 1.1 * len(set(code.codes)) + 2


def _ranked_codes(guess: Guess) -> list[Profile]:
    """Other numbers may happen to be codes of the dataset, but do not stand beside those areas' names."""
    texts = [p for p in guess.profiles if p.holds_text]

    def evidence(profile: Profile) -> tuple[int, bool]:
        named = max((len(text.names_agreeing(profile)) for text in texts), default=0)
        return len(profile.known_codes) + 2 * named, profile.says(words.CODE)

    candidates = [p for p in guess.open() if p.holds_codes]
    return sorted(timed(candidates), key=evidence, reverse=True)


def _find_pair_columns(guess: Guess, usual: list[str]) -> None:
    _find_codes(guess)
    old, new = guess.having("from_code"), guess.having("to_code")
    if old is None or new is None:
        return
    _find_date(guess, new)
    _find_share(guess, old)
    for side, code, other in (("from", old, new), ("to", new, old)):
        _find_name(guess, f"{side}_name", code, other)
    for side, code in (("from", old), ("to", new)):
        _find_parent(guess, f"{side}_parent", code)
    _find_types(guess, old, new)
    guess.give("note", (p for p in guess.open() if usual[p.index] == "note"))
    # A bare "population" may be that of the whole area.
    moved = (p for p in guess.open() if usual[p.index] == "population")
    guess.give("population", (p for p in moved if len(key_of(p.header).split()) > 1))


def _find_codes(guess: Guess) -> None:
    given = [profile for side in _SIDES if (profile := guess.having(f"{side}_code"))]
    ranked = _ranked_codes(guess)
    if len(given) == 2 or len(given) + len(ranked) < 2:
        return
    one = given[0] if given else ranked.pop(0)

    def likeness(other: Profile) -> tuple[bool, bool, int, bool]:
        is_twin = other.stem == one.stem and other.shape == one.shape
        is_opposite = {one.side, other.side} == set(_SIDES)
        return is_twin, other.shape == one.shape, len(other.known_codes) + is_opposite, other.says(words.CODE)

    ranked.sort(key=likeness, reverse=True)
    other = ranked[0]
    role = "from_code" if guess.having("to_code") else "to_code"
    if rivals := [p for p in ranked[1:] if p.stem == other.stem == one.stem and p.shape == one.shape]:
        # A column for each of several years.
        texts = {
            "from_code": _("More than two columns hold codes. Say which has the old codes."),
            "to_code": _("More than two columns hold codes. Say which has the new codes."),
        }
        columns = sorted([other, *rivals] if given else [one, other, *rivals], key=lambda p: p.index)
        for asked in [role] if given else texts:
            guess.ask(asked, texts[asked], columns)
    if not (other.known_codes or other.stem == one.stem or other.side or other.year):
        text = _("Only “%(header)s” is sure to hold codes. Say which column has those of the other side.")
        guess.ask(role, text % {"header": one.header}, ranked)
    if given:
        guess.give(role, [other])
    else:
        old, new = _in_order(guess, *sorted((one, other), key=lambda p: p.index))
        guess.give("from_code", [old])
        guess.give("to_code", [new])


def _in_order(guess: Guess, left: Profile, right: Profile) -> tuple[Profile, Profile]:
    """The old codes and the new: those that the dataset counts earlier, unless the headers say."""
    if left.side != right.side:
        return (left, right) if left.side == "from" or right.side == "to" else (right, left)
    if left.year and right.year and left.year != right.year:
        return (left, right) if left.year < right.year else (right, left)
    only = left.known_codes - right.known_codes, right.known_codes - left.known_codes
    dates = guess.counted.dates
    # Codes that are never counted may be older than the first census or newer than the last.
    ages = [[guess.counted.on(c, dates[0]) - guess.counted.on(c, dates[-1]) for c in codes] for codes in only]
    lead = sum(ages[0]) - sum(ages[1])
    old, new = (right, left) if lead < 0 else (left, right)
    if not lead:
        text = _("“%(header)s” is read as the codes before each change. Check that it is not the reverse.")
        guess.ask("from_code", text % {"header": old.header}, [old, new], old)
    return old, new


def _find_date(guess: Guess, new: Profile) -> None:
    dated = [p for p in guess.open() if p.holds_dates and p.distinct]
    if guess.having("date") or guess.having("last_day") or not dated:
        return
    # In a list of codes with their successors, only the rows that have a successor have a last day.
    ends = [p for p in dated if p.says(words.END) and not p.says(words.NEW)] or [
        p for p in dated if p.says(words.END) and "" in new.labels
    ]
    if ends and ("" in new.labels or len(dated) == 1):
        guess.give("last_day", ends)
        return
    likely = [p for p in dated if p.says(words.EFFECT)] or dated
    likely.sort(key=lambda p: -sum(bool(when and when.day) for when in p.dates.values()) / len(p.distinct))
    guess.give("date", likely)
    if any(p.labels != likely[0].labels for p in dated):
        text = _("Several columns hold dates. “%(header)s” is read as the day from which a change holds.")
        guess.ask("date", text % {"header": likely[0].header}, dated, likely[0])


def _find_share(guess: Guess, old: Profile) -> None:
    if guess.having("share"):
        return
    date = guess.having("date")
    origins = list(zip(old.codes, date.labels if date else old.codes, strict=True))
    shares = [p for p in guess.open() if _holds_shares(p, origins)]
    # "Share of the area's people" is by people.
    of_people = [p for p in shares if p.says(words.PEOPLE)]
    of_people = [p for p in of_people if not p.says(words.NOT_PEOPLE)] or of_people
    likely = of_people or [p for p in shares if not p.says(words.NOT_PEOPLE)]
    likely = [p for p in likely if _adds_up(p, origins)] or likely
    if any(p.cells != likely[0].cells for p in likely):
        guess.ask("share", _("Several columns hold shares. Say which is the share of people."), likely)
    if not guess.give("share", likely) and shares:
        guess.report.warn(
            _(
                "“%(header)s” is not used, because it does not seem to be a share of people. "
                "If it is one, give it that role."
            ),
            header=shares[0].header,
        )


def _holds_shares(profile: Profile, origins: list[tuple[str, str]]) -> bool:
    numbers = [number for cell in profile.distinct if (number := number_in(cell)) is not None]
    if not numbers or len(numbers) < len(profile.distinct) / 2:
        return False
    if profile.says(words.SHARE):
        return sum(number > 100.5 for number in numbers) <= len(numbers) / 10
    return len(numbers) > 1 and _adds_up(profile, origins)


def _adds_up(profile: Profile, origins: list[tuple[str, str]]) -> bool:
    """Whether the parts of nearly every old area that has several make 1, or 100."""
    parts, sums = Counter(origins), dict.fromkeys(origins, 0.0)
    for origin, cell in zip(origins, profile.cells, strict=True):
        sums[origin] += number_in(cell) or 0
    divided = [total for origin, total in sums.items() if parts[origin] > 1 and total]
    return bool(divided) and any(
        fmean(abs(total / whole - 1) < 0.02 for total in divided) >= 0.8 for whole in (1, 100)
    )


def _on_side(profile: Profile, code: Profile, side: str) -> bool:
    """Whether nothing in its header puts it on the other side."""
    same_year = not (profile.year and code.year) or profile.year == code.year
    return same_year and (side not in _SIDES or profile.side in ("", side))


def _find_name(guess: Guess, role: str, code: Profile, other: Profile | None = None) -> None:
    texts = [p for p in guess.open() if p.holds_text and _on_side(p, code, role.partition("_")[0])]
    agreeing = {p: len(p.names_agreeing(code)) for p in timed(texts)}
    if other is not None:
        # Both sides have the same name in the rows from an area to itself.
        texts = [p for p in texts if p.side or p.year or agreeing[p] >= len(p.names_agreeing(other))]
    most = max((agreeing[p] for p in texts), default=0)
    likely = [p for p in texts if most and agreeing[p] >= 0.7 * most]
    likely = likely or [p for p in texts if p.says(words.NAME) and len(p.distinct) >= len(code.distinct) / 2]
    likely = likely or [
        p for p in texts if p.index == code.index + 1 and len(p.distinct) >= len(code.distinct)
    ]

    def fullness(profile: Profile) -> tuple[bool, float]:
        """A name may be given in capitals, or shortened, as well."""
        labels = [label for label in profile.labels if label]
        return not all(map(str.isupper, labels)), fmean(map(len, labels))

    guess.give(role, sorted(likely, key=fullness, reverse=True))


def _find_parent(guess: Guess, role: str, code: Profile) -> None:
    side = role.partition("_")[0]
    candidates = [p for p in guess.open() if p.distinct and not p.holds_dates and _on_side(p, code, side)]
    candidates = [p for p in candidates if side not in _SIDES or p.side or p.year]
    candidates = [p for p in candidates if not (p.says(words.UNIT) or p.says(words.SHARE))]
    candidates = [p for p in candidates if _stays_with(p, code)]
    found = {
        p: parents_named(set(zip(code.codes, p.labels, strict=True)), guess.counted)
        for p in timed(candidates)
    }
    # Of a province and its districts, the dataset's parents are the ones with one label each.
    likely = [p for p, named in found.items() if named and len(set(named.values())) == len(named)]
    guess.give(role, sorted(likely, key=lambda p: (-len(found[p]), len(p.distinct) == 1, len(p.distinct))))


def _few_valued(guess: Guess) -> list[Profile]:
    return [p for p in guess.open() if 0 < len(p.distinct) <= _FEW and not p.holds_dates]


def _find_types(guess: Guess, old: Profile, new: Profile) -> None:
    """A type of unit has a column on each side, and a kind of change has one for the row."""
    for one, other in combinations(_few_valued(guess), 2):
        repeats = one.holds_text and 2 * len(one.distinct) <= len(one.cells) and not one.says(words.NAME)
        if one.stem == other.stem and (
            one.says(words.UNIT) or (repeats and set(one.labels) & set(other.labels))
        ):
            if one.side != other.side:
                is_reversed = one.side == "to" or other.side == "from"
            else:
                is_reversed = old.index > new.index
            guess.give("from_unit", [other if is_reversed else one])
            guess.give("to_unit", [one if is_reversed else other])
    single = [p for p in _few_valued(guess) if not p.side]
    kinds = words.GOES_ON, words.ENDS, words.DIVIDES
    worded = [p for p in single if any(hint.are_in(str(cell)) for hint in kinds for cell in p.distinct)]
    headed = [p for p in single if p.says(words.KIND)]
    guess.give("kind_hint", [p for p in worded if p in headed])
    if not guess.having("from_unit"):
        levels = [p for p in single if p.says(words.UNIT) and p not in worded]
        guess.give("unit", (p for p in levels if p not in headed or guess.having("kind_hint")))
    guess.give("kind_hint", headed + [p for p in worded if not p.says(words.NAME)])
