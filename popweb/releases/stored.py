"""From a result to the parts of a release, and back. Nothing here calculates or reads a dataset."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from methods.core.arrays import Integers
from methods.projection.defaults import LATEST_EDITION
from popweb.inputs.store import Rows
from popweb.lib import cost
from popweb.lib.errors import Refusal
from popweb.releases.models import Release
from popweb.releases.packing import checksum, pack, pack_block, plain_table, table_from, unpack, unpack_block
from popweb.results.flags import FlagText, Glossary
from popweb.results.result import About, Counted, Note, Result, Row

FORMAT = 1
#: Rows are stored in blocks of about this many figures, so that one area can be read without the rest.
_BLOCK = 50_000

#: The parameters of a page's address, with every default written out.
Options = dict[str, list[str]]


def renumbered_flags(result: Result, codes: list[str]) -> Integers:
    """Bit n stands for the nth of `codes`, whatever bit the result's own glossary gives it."""
    flags = np.zeros(result.flags.shape, np.int64)
    for flag in result.legend:
        flags[result.flags & flag.bit != 0] |= 1 << codes.index(flag.code)
    return flags


def figure_parts(
    result: Result,
    options: Options,
    inputs: Mapping[str, Rows],
    corrections: list[str],
    other_names: dict[str, list[str]],
) -> dict[str, bytes]:
    """The parts that are the same in every language."""
    codes = [flag.code for flag in result.legend]
    arrays = {
        "exists": result.exists,
        "population": result.population,
        "growth_rate": result.growth_rate.astype(np.float64, copy=False).view(np.int64),
        "flags": renumbered_flags(result, codes),
        **dict(zip(("low", "high"), result.interval or (), strict=False)),
    }
    if result.basis is not None:
        arrays["basis"] = result.basis
    if result.person_years is not None:
        arrays["person_years"] = result.person_years.view(np.int64)
    size, counted = max(1, _BLOCK // len(result.dates)), result.counted
    manifest = {
        "format": FORMAT,
        "options": options,
        "corrections": corrections,
        "edition": LATEST_EDITION,
        "languages": [code for code, _name in settings.LANGUAGES],
        "dates": result.dates,
        "dimensions": result.dimensions,
        "is_projection": result.is_projection,
        "projected_after": result.projected_after,
        "source_kind": result.source_kind,
        "flags": codes,
        "arrays": list(arrays),
        "block_rows": size,
        "charted": result.charted,
        "counted": counted and [counted.dates, np.where(np.isnan(counted.figures), None, counted.figures)],  # type: ignore[call-overload]
    }
    if other_names or len({row.code for row in result.rows}) < len(result.rows_by_area):
        manifest |= {
            "places": [[row.place, row.until] for row in result.rows],
            "other_names": list(other_names.items()),
        }
    parts = {"manifest": pack(manifest), "inputs": pack(inputs)}
    for block, start in enumerate(range(0, len(result.rows), size)):
        in_block = [values[start : start + size] for values in arrays.values()]
        parts[f"figures/{block}"] = pack_block(np.array(in_block, np.int64))
    return parts


def language_parts(result: Result, language: str) -> dict[str, bytes]:
    """`language` must be the active one, and the one that the result was made in."""
    texts = {
        "title": result.title,
        "subtitle": result.subtitle,
        "rows": [[r.code, r.name, r.level, r.is_total, r.parent, r.categories] for r in result.rows],
        "former_names": {
            str(index): row.former_names for index, row in enumerate(result.rows) if row.former_names
        },
        "flags": {flag.code: [flag.label, flag.meaning] for flag in result.legend},
        "notes": [[note.label, note.text] for note in result.notes],
        "warnings": result.warnings,
        "reports": list(map(plain_table, result.reports)),
    }
    tables = list(map(plain_table, result.tables()))
    about = result.about()
    lineages = [about.lineages.get(row.area, ()) if not row.category else () for row in result.rows]
    return {
        f"words/{language}": pack(texts),
        f"tables/{language}": pack(tables),
        f"about/{language}": pack(
            about._asdict() | {"levels": list(about.levels.items()), "lineages": lineages}
        ),
    }


def _areas_among(rows: list[Row]) -> list[int]:
    return [index for index, row in enumerate(rows) if not row.category] or [0]


def is_intact(release: Release) -> bool:
    """Whether the parts are still the bytes that were saved. Damaged ones may not even open."""
    parts = release.parts.values_list("name", "content")
    return checksum({name: bytes(content) for name, content in parts}) == release.checksum


class Stored:
    """What a release holds, in the active language. Each part is read when it is first needed."""

    def __init__(self, release: Release) -> None:
        self.release = release
        self.manifest = self._read("manifest")
        if self.manifest["format"] > FORMAT:
            raise Refusal(_("A later version of popweb saved this release. Upgrade to open it."))
        languages = self.manifest["languages"]
        self.language = get_language() if get_language() in languages else languages[0]
        self.options: Options = self.manifest["options"]
        self.dates = self.manifest["dates"]
        #: The ids of the corrections that the version which saved it already had.
        self.corrections: list[str] = self.manifest.get("corrections", [])
        #: Of the rules by which it was projected.
        self.edition: int = self.manifest.get("edition", 1)
        #: By the address of an area: the other codes and names of its place.
        self.other_names: dict[str, list[str]] = dict(self.manifest.get("other_names", ()))

    def _read(self, name: str) -> Any:
        return unpack(bytes(self.release.parts.get(name=name).content))

    @cached_property
    def _texts(self) -> dict[str, Any]:
        return self._read(f"words/{self.language}")

    @cached_property
    def rows(self) -> list[Row]:
        rows = [
            Row(code, name, level, is_total, parent=parent, categories=tuple(categories))
            for code, name, level, is_total, parent, categories in self._texts["rows"]
        ]
        for index, (place, until) in enumerate(self.manifest.get("places", ())):
            rows[index] = rows[index]._replace(place=tuple(place), until=until)
        for index, names in self._texts.get("former_names", {}).items():
            rows[int(index)] = rows[int(index)]._replace(former_names=tuple(map(tuple, names)))
        return rows

    def inputs(self) -> dict[str, Rows]:
        """For members only: it holds more of the dataset than the release shows."""
        return {key: list(map(tuple, rows)) for key, rows in self._read("inputs").items()}

    def result(self, only: Sequence[int] | None = None) -> Result:
        """With `only`: just those rows, each area charted, without the tables about the whole."""
        texts, manifest, whole = self._texts, self.manifest, only is None
        rows = range(len(self.rows)) if only is None else only
        cost.expect(figures=len(rows) * len(self.dates))
        arrays = dict(zip(manifest["arrays"], self._figures(np.array(rows)), strict=True))
        glossary = Glossary(
            [
                FlagText(1 << place, code, *texts["flags"][code])
                for place, code in enumerate(manifest["flags"])
            ]
        )
        counted = manifest["counted"] if whole else None
        return Result(
            title=texts["title"],
            subtitle=texts["subtitle"],
            rows=[self.rows[row] for row in rows],
            dates=self.dates,
            exists=arrays["exists"].astype(bool),
            population=arrays["population"],
            growth_rate=arrays["growth_rate"].view(np.float64),
            flags=arrays["flags"],
            charted=manifest["charted"] if whole else _areas_among([self.rows[row] for row in rows]),
            notes=[Note(*note) for note in texts["notes"]],
            about=self._about,
            glossary=glossary,
            counted=Counted(counted[0], np.array(counted[1], np.float64)) if counted else None,
            interval=(arrays["low"], arrays["high"]) if "low" in arrays else None,
            is_projection=manifest["is_projection"],
            source_kind=manifest.get("source_kind", ""),
            projected_after=manifest.get("projected_after"),
            basis=arrays.get("basis"),
            person_years=arrays["person_years"].view(np.float64) if "person_years" in arrays else None,
            reports=list(map(table_from, texts["reports"])) if whole else [],
            warnings=texts["warnings"],
            dimensions=tuple(manifest["dimensions"]),
            tables=lambda: list(map(table_from, self._read(f"tables/{self.language}"))) if whole else [],
            formulas=_("A release holds fixed figures, so it has no live formulas."),
        )

    def people_on(self, column: int) -> Integers:
        """Of every row on one date; -1 where it does not exist."""
        size, arrays, found = self.manifest["block_rows"], self.manifest["arrays"], []
        # A figure is unpacked in a hundredth of the time that it takes to read a count.
        cost.expect(counts=len(self.rows) * len(self.dates) // 100)
        for start in range(0, len(self.rows), size):
            block = self._figures(np.arange(start, min(start + size, len(self.rows))))[..., column]
            found.append(np.where(block[arrays.index("exists")], block[arrays.index("population")], -1))
        return np.concatenate(found)

    def _about(self) -> About:
        if not self.release.parts.filter(name=f"about/{self.language}").exists():
            return self._about_from_rows()
        about = self._read(f"about/{self.language}")
        of_rows = zip(self.rows, about["lineages"], strict=True)
        lineages = {row.area: list(map(tuple, above)) for row, above in of_rows if above}
        return About(**about | {"levels": dict(about["levels"]), "lineages": lineages})

    def _about_from_rows(self) -> About:
        """For a release saved without that part. A parent that it does not show has only its code."""
        lineages: dict[tuple[object, ...], Sequence[tuple[str, str]]] = {}
        last: dict[str, Row] = {}
        for row in (row for row in self.rows if not row.category):
            parent = last.get(row.parent)
            if row.level > 1:
                unknown = [("", "")] * (row.level - 2)
                above = lineages.get(parent.area, ()) if parent else unknown
                lineages[row.area] = [*above, (row.parent, parent.name if parent else "")]
            last[row.code] = row
        name, sources = (
            self.release.dataset_name,
            [text for label, text in self._texts["notes"] if label == _("Source")],
        )
        return About(name, name, {}, sources, self._texts["subtitle"], lineages)

    def _figures(self, rows: Integers) -> Integers:
        count, dates = len(self.manifest["arrays"]), len(self.dates)
        figures = np.empty((count, len(rows), dates), np.int64)
        blocks, places = np.divmod(rows, self.manifest["block_rows"])
        names = {f"figures/{block}": block for block in np.unique(blocks).tolist()}
        contents = dict(self.release.parts.filter(name__in=names).values_list("name", "content"))
        for name, block in names.items():
            in_block = blocks == block
            figures[:, in_block] = unpack_block(bytes(contents[name]), count, dates)[:, places[in_block]]
        return figures
