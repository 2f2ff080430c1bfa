"""What areas' names, and notes about them, say of who came from whom."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from methods.boundaries.places import Places
from methods.core.text import fold, key_of

#: The stems with which a note tells of a change, in English, Spanish, Portuguese and French, once folded.
_EVENT_WORDS = re.compile(
    r"segreg|desmembr|emancip|separ|split|carved|escind|escis|desagreg|dividid|erigid|erect|detach|crea[dtr]|"
    r"criad|form(?:ed|ad|erly)|merg|amalgam|dissol|disuelt|extin|suprim|fusi|fusao|fundid|absor|anex|annex|"
    r"incorpor|renam|renom"
)
#: With those that say where an area lay. A year beside one of these does not date the change.
CHANGE_WORDS = re.compile(_EVENT_WORDS.pattern + r"|part(?:e d[eoa]| of)|belong|perten[ec]|inclu[diy]")
#: A number is an area's code, and not a law's, at the start of a sentence or after one of these.
_BEFORE_A_CODE = {"from", "into", "to", "code", "de", "do", "en", "em", "a", "codigo"}
_YEAR = re.compile(r"\b(?:1[89]|20)\d\d\b")
#: A word that more areas than this have in their names, such as "San" or "County", tells nothing.
_COMMON = 12
_LONGEST_NAME = 8
_SHORTEST_RESPELT = 5


class Mention(NamedTuple):
    """What a note that names an area says."""

    #: The other areas that it names.
    others: set[int]
    years: set[int]


class Names:
    """Of some rows, former names included."""

    def __init__(self, places: Places, rows: Iterable[int]) -> None:
        self._places = places
        self._spellings: dict[int, set[str]] = {}
        self._words: dict[int, set[str]] = {}
        #: A spelling of each code's name.
        self._coded: dict[str, str] = {}
        self._named, self._with_word = defaultdict(list), defaultdict(list)
        for row in rows:
            names = [places.names[row], *(name for _day, name in places.former_names.get(row, ()))]
            words = [key_of(re.sub(r"\(.*?\)", " ", name)).split() for name in names]
            self._spellings[row] = {"".join(each) for each in words if each}
            self._words[row] = {word for each in words for word in each if len(word) > 3 and word.isalpha()}
            for spelling in self._spellings[row]:
                self._named[spelling].append(row)
            code = places.codes[row].lower()
            if self._spellings[row] and len(code) > 2 and not _YEAR.fullmatch(code):
                self._coded[code] = min(self._spellings[row])
            for word in self._words[row]:
                self._with_word[word].append(row)

    def namesakes(self, row: int) -> set[int]:
        return {other for name in self._spellings[row] for other in self._named[name][: 4 * _COMMON]} - {row}

    def respellings(self, row: int, others: Iterable[int]) -> set[int]:
        """Those of the others whose names differ from its own by a letter or two, but in no digit."""
        from rapidfuzz.distance import Levenshtein

        return {
            other
            for other in others
            for one, two in product(self._spellings[row], self._spellings[other])
            if min(len(one), len(two)) >= _SHORTEST_RESPELT
            and Levenshtein.distance(one, two, score_cutoff=2) <= 1 + (len(one) >= 2 * _SHORTEST_RESPELT)
            and re.findall(r"\d", one) == re.findall(r"\d", two)
        }

    def sharing_a_word(self, row: int) -> set[int]:
        lists = (self._with_word[word] for word in self._words[row])
        return {other for rows in lists if len(rows) <= _COMMON for other in rows} - {row}

    def mentions(self, notes: Sequence[str]) -> dict[int, Mention]:
        found: dict[int, Mention] = defaultdict(lambda: Mention(set(), set()))
        parents = self._places.tree.parent
        for clause in self._clauses(notes):
            named, change = self._named_in(clause), CHANGE_WORDS.search(fold(clause))
            # "A and B were segregated from C" links each of the first two to the third.
            many = len(self._named_in(fold(clause)[: change.start()])) if change else 1
            many = many if 0 < many < len(named) else 1
            years = {int(year) for year in _YEAR.findall(clause) if _EVENT_WORDS.search(fold(clause))}
            pairs = [
                (one, other, len(first) * len(second))
                for first, second in product(named[:many], named[many:])
                for one, other in product(first, second)
            ]
            for one, other, meanings in pairs:
                # Of several areas with one name, a note means the one under the same parent.
                if meanings > 1 and parents[one] != parents[other]:
                    continue
                for row, partner in ((one, other), (other, one)):
                    found[row].others.add(partner)
                    found[row].years.update(years)
        return dict(found)

    def _clauses(self, notes: Sequence[str]) -> Iterator[str]:
        """The sentences that tell of a change. "A was made from B, and C from D" tells of two."""
        for note in notes:
            for sentence in re.split(r"[;\n]|(?<=\w{4})\. |(?<=\))\. ", note):
                if CHANGE_WORDS.search(fold(sentence)):
                    parts = re.split(r", (?:and|y|e|et) ", sentence)
                    yield from parts if all(len(self._named_in(part)) > 1 for part in parts) else [sentence]

    def _named_in(self, sentence: str) -> list[list[int]]:
        """The rows of each name, in order. "San José de Uré" does not name San José."""
        words, at, names = key_of(sentence).split(), 0, []
        while at < len(words):
            spans = (
                "".join(words[at:stop]) for stop in range(at + 1, min(at + _LONGEST_NAME, len(words)) + 1)
            )
            length, name = max(
                ((n, span) for n, span in enumerate(spans, 1) if span in self._named), default=(1, "")
            )
            if not name and words[at] in self._coded and (not at or words[at - 1] in _BEFORE_A_CODE):
                name = self._coded[words[at]]
            names += [name] * bool(name)
            at += length
        # "Caloto (Cauca)" names a department, though a municipality may have that name too.
        parents = self._places.tree.parent
        above = {
            key_of(self._places.names[parents[row]]).replace(" ", "")
            for name in names[:1]
            for row in self._named[name]
        }
        in_brackets = Counter(key_of(text).replace(" ", "") for text in re.findall(r"\((.*?)\)", sentence))
        return [
            self._named[name]
            for name, times in Counter(names).items()
            if name not in above or times > in_brackets[name]
        ]
