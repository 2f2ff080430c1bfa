"""The changes between two censuses, from two keys that lead from each of them to the same later areas."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from popweb.imports.events.registers.pairs import Pair, Unit
from popweb.imports.report import Report
from popweb.lib.lists import lists_by_key

#: One part's share differs between the keys by up to so much of itself, only because the years differ.
_DRIFT = 0.3


def step_between(
    earlier: list[Pair], later: list[Pair], people: Mapping[str, int], report: Report
) -> list[Pair]:
    """The key from the old areas of `earlier` to those of `later`, whose counts are `people`."""
    before, after = (lists_by_key((pair.old.code, pair) for pair in key) for key in (earlier, later))
    feeding = lists_by_key((pair.new.code, pair) for pair in later)
    step = []
    for code, pairs in timed(before.items()):
        parts: dict[Unit, float] = {}
        # How much of the area the parts so far take on to each of the new areas.
        explained: dict[str, float] = {}
        is_split = False
        for pair in sorted(pairs, key=lambda pair: (pair.keeps_code, _share(pair, before)), reverse=True):
            reached = explained.get(pair.new.code, 0)
            left = _share(pair, before) - reached
            if reached and (left < _DRIFT * reached or pair.share is None):
                continue
            feeders = [p for p in feeding.get(pair.new.code, []) if p.old not in parts]
            main = [p for p in feeders if _share(p, after) > 0.5] or feeders
            likely = [p for p in feeders if p.old.code == code]
            likely = likely or [p for p in main if p.old.code not in before] or main
            is_split |= len(likely) > 1
            weights = [max(people.get(p.old.code, 1), 1) for p in likely]
            through = sum(weight * _share(p, after) for weight, p in zip(weights, likely, strict=True))
            for weight, feeder in zip(weights, likely, strict=True):
                parts[feeder.old] = part = left * weight / (through or 1)
                for onward in after[feeder.old.code]:
                    explained[onward.new.code] = explained.get(onward.new.code, 0) + part * _share(
                        onward, after
                    )
        # Where all its parts end in one area, the counts can divide it and the later figures are still right.
        has_shares = all(pair.share is not None for pair in pairs) and not (is_split and len(pairs) == 1)
        if has_shares and is_split:
            wording = _(
                "The keys do not show how %(area)s was divided among the areas of the next census. "
                "Its shares are estimated from their populations."
            )
            report.warn(wording, pairs[0].ref, area=f"{pairs[0].old.name} ({code})".strip())
        total = sum(parts.values())
        step += [
            pairs[0]._replace(new=unit, share=part / total if has_shares and total else None)
            for unit, part in parts.items()
        ]
    return step


def _share(pair: Pair, key: Mapping[str, list[Pair]]) -> float:
    return 1 / len(key[pair.old.code]) if pair.share is None else pair.share
