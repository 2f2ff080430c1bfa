"""The lines of a long file, one for each row of a result and each date on which it exists."""

import itertools
from collections.abc import Callable, Iterator, Sequence

from popweb.exports.array_text import BLOCK, Field, rows_of
from popweb.results.result import Result, Row

#: Fields that stand for a row's labels until its lines are made, since one very long name would widen the
#: arrays of all. UTF-8 never uses these bytes.
AREA, CATEGORIES = b"\xfe", b"\xfd"


def long_lines(
    result: Result,
    fields: Callable[[slice], Sequence[Field | bytes]],
    area: Callable[[Row, str], str],
    categories: Callable[[Row], str],
) -> Iterator[str]:
    """The text of each row. `fields` gives the line for a block of rows, and `area` takes a row's name."""
    # An area's rows follow one another, and every area has the same few categories.
    of_categories: dict[tuple[str, ...], bytes] = {}
    last_area, of_area = None, b""
    step = max(1, BLOCK // max(1, len(result.dates)))
    for start in range(0, len(result.rows), step):
        block = slice(start, start + step)
        for index, lines in enumerate(rows_of(fields(block), result.exists[block]), start):
            row = result.rows[index]
            if row.categories:
                if row.categories not in of_categories:
                    of_categories[row.categories] = categories(row).encode()
                lines = lines.replace(CATEGORIES, of_categories[row.categories])
            if row.former_names:
                names = map(row.name_on, itertools.compress(result.dates, result.exists[index].tolist()))
                for name, run in itertools.groupby(names):
                    lines = lines.replace(AREA, area(row, name).encode(), len(list(run)))
            else:
                if (this_area := row.area) != last_area:
                    last_area, of_area = this_area, area(row, row.name).encode()
                lines = lines.replace(AREA, of_area)
            yield lines.decode()
