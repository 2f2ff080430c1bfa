"""Telling when several files are the parts of one table, such as one for each region or each sex.

Read one by one, each region's "Total" would be the whole territory's, and two regions' "Capital" one area.
So they are put in one archive, in which each file is a sheet that bears its name.
"""

import datetime as dt
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from methods.core.labels import dimension_of
from methods.core.text import fold
from popweb.imports.counts.description import Description
from popweb.imports.importing import Preview
from popweb.imports.sheets import shape_of
from popweb.lib.lists import lists_by_key


@dataclass(frozen=True, eq=False)
class Extent:
    """What a file of counts covers."""

    name: str
    shape: tuple[str, ...]
    dates: frozenset[dt.date]
    #: Their codes, or their names.
    areas: frozenset[str]
    #: The largest figure of a "Total" that names no area, or 0.
    total: int
    #: Whether an area of it may have been taken for an earlier file's.
    doubts_a_name: bool


def extent_of(name: str, preview: Preview) -> Extent | None:
    reading = preview.reading
    if not isinstance(reading, Description) or (tree := reading.tree) is None:
        return None
    return Extent(
        name,
        shape_of(reading.tables[0]),
        frozenset(date for node in tree.nodes for date, _categories in node.figures),
        frozenset(node.code or fold(node.name) for node in tree.nodes if node.figures),
        max((figure.value for figure in tree.total.values() if isinstance(figure.value, int)), default=0),
        any(question.setting == "names" for question in preview.report.questions),
    )


def parts_of_tables(extents: Sequence[Extent]) -> list[list[Extent]]:
    """The sets of files with the same columns and dates that cannot be read one by one."""
    found = []
    for alike in lists_by_key(((extent.shape, extent.dates), extent) for extent in extents).values():
        # Beside two regions or more, a file whose total is the sum of theirs is the whole territory's.
        whole = sum(extent.total for extent in alike) / 2 if len(alike) > 2 else 0
        parts = [extent for extent in alike if not whole or extent.total != whole]
        if len(parts) > 1 and (_are_categories(parts) or _are_regions(parts)):
            found.append(parts)
    return found


def _are_categories(parts: list[Extent]) -> bool:
    return all(dimension_of(PurePath(part.name).stem) in ("sex", "zone") for part in parts)


def _are_regions(parts: list[Extent]) -> bool:
    """Files that have mostly the same areas are versions of one table, and must not be added up."""
    seen: set[str] = set()
    for part in parts:
        if 2 * len(part.areas & seen) > len(part.areas):
            return False
        seen |= part.areas
    return len({part.total for part in parts}) > 1 or any(part.doubts_a_name for part in parts[1:])


def names_of(file_names: Sequence[str]) -> tuple[str, ...]:
    """What each part is called: "La Rioja", of La_Rioja_2010.xls beside Chaco_2010.xls."""
    names = [PurePath(name).stem.replace("_", " ").split() for name in file_names]
    shared = {word for word in names[0] if not word.isalpha() and all(word in words for words in names)}
    return tuple(" ".join([word for word in words if word not in shared] or words) for words in names)


def archive_of(contents: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    archive = io.BytesIO()
    with ZipFile(archive, "w") as packed:
        for name, content in contents.items():
            packed.writestr(ZipInfo(name), content, ZIP_DEFLATED, compresslevel=1)
    return archive.getvalue()
