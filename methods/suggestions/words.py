"""What areas' names, and notes about them, say of who came from whom."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

from methods.boundaries.places import Places
from methods.core.text import fold, key_of

#: The stems with which a note tells of a change, in English, Spanish, Portuguese and French, once folded.
CHANGE_WORDS = re.compile(
    r"segreg|desmembr|emancip|separ|split|carved|escind|escis|desagreg|dividid|erigid|erect|detach|crea[dtr]|criad|form(?:ed|ad|erly)|"
    r"merg|amalgam|dissol|disuelt|extin|suprim|fusi|fusao|fundid|absor|anex|annex|incorpor|renam|renom"
)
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
        self._named, self._with_word = defaultdict(list), defaultdict(list)
        for row in rows:
            names = [places.names[row], *(name for _day, name in places.former_names.get(row, ()))]
            words = [key_of(re.sub(r"\(.*?\)", " ", name)).split() for name in names]
            self._spellings[row] = {"".join(each) for each in words if each}
            self._words[row] = {word for each in words for word in each if len(word) > 3 and word.isalpha()}
            for spelling in self._spellings[row]:
                self._named[spelling].append(row)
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
        """A sentence that tells of a change links the first area that it names to each of the others."""
        found: dict[int, Mention] = defaultdict(lambda: Mention(set(), set()))
        parents = self._places.tree.parent
        for sentence in (
            part for note in notes for part in re.split(r"[;\n]|(?<=\w{4})\. |(?<=\))\. ", note)
        ):
            if not CHANGE_WORDS.search(fold(sentence)):
                continue
            first, *others = self._named_in(sentence) or [[]]
            years = {int(year) for year in re.findall(r"\b(?:1[89]|20)\d\d\b", sentence)}
            pairs = [
                (one, other, len(first) * len(rows)) for one in first for rows in others for other in rows
            ]
            for one, other, meanings in pairs:
                # Of several areas with one name, a note means the one under the same parent.
                if meanings > 1 and parents[one] != parents[other]:
                    continue
                for row, partner in ((one, other), (other, one)):
                    found[row].others.add(partner)
                    found[row].years.update(years)
        return dict(found)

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
