"""Every read of the database that a calculation makes goes through a `Store`."""

from collections.abc import Callable, Iterable
from typing import Any

from popweb.registry.models import Dataset

Rows = list[tuple[Any, ...]]


class Store:
    """Reads each table once and keeps it, so that a release can save exactly what its result was made from.

    Releases store the tables under these keys and with these columns, so neither may change meaning.
    """

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.tables: dict[str, Rows] = {}

    def read(self, key: str, query: Callable[[], Iterable[tuple[Any, ...]]]) -> Rows:
        if key not in self.tables:
            self.tables[key] = list(query())
        return self.tables[key]
