"""How a table of counts is described: a figure means what its block, its column and its row say of it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from popweb.imports.kind import Reading
from popweb.imports.table import Table
from popweb.tabular.cells.dates import When

if TYPE_CHECKING:
    from popweb.imports.counts.tree import Tree


class AreaLabel(NamedTuple):
    code: str
    name: str
    #: The column to point at when something is wrong with it.
    column: int
    #: Whether it sums its namesakes in all the areas of the level above.
    is_summary: bool = False
    #: Whether it is named over a block, and not in a row or a column.
    is_caption: bool = False


#: From the top area down. Empty for the total of the whole table.
Path = tuple[AreaLabel, ...]


@dataclass(slots=True)
class Meaning:
    """What the labels of a block or a row say of its figures."""

    #: None for a row that is about no area.
    path: Path | None = ()
    categories: dict[str, str] = field(default_factory=dict)
    when: When | None = None
    #: False for a row that only heads others, or continues the area above.
    names_area: bool = True
    #: A subtotal of which no sum shows what it covers.
    is_left_out: bool = False


@dataclass(eq=False)
class Block(Reading):
    """A rectangle of figures under one header: one table, with a role for each of its columns."""

    #: What its sheet's name, its titles and its headings say.
    caption: Meaning = field(default_factory=Meaning)
    #: What each of the rows above it that make its caption was taken for: an area, a date or a category.
    captioned: dict[int, str] = field(default_factory=dict)
    #: What each row of its body says, once they are read.
    rows: list[Meaning] = field(default_factory=list)
    #: Whether its areas' codes come again, for other areas, in other blocks.
    has_local_codes: bool = False

    @property
    def table(self) -> Table:
        return self.tables[0]


@dataclass(eq=False)
class Description(Reading):
    """The blocks that are read. `columns` are those of the first."""

    blocks: list[Block] = field(default_factory=list)
    #: The areas with their figures, as far as they could be read.
    tree: "Tree | None" = None
