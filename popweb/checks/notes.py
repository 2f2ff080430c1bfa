"""The texts of a dataset that may tell of a boundary change: its notes, and the footnotes of its files."""

from functools import lru_cache

from methods.core.text import fold
from methods.suggestions.words import CHANGE_WORDS
from popweb.inputs.loading import Inputs
from popweb.lib.errors import Refusal
from popweb.registry.models import Upload
from popweb.tabular.cells.labels import clean_code
from popweb.tabular.readers import read_workbook

#: A shorter cell is a name or a header, and a longer one is cut.
_FEWEST_WORDS, _LONGEST = 3, 5000


def notes_of(inputs: Inputs) -> list[str]:
    dataset, geography = inputs.store.dataset, inputs.geography
    notes = [
        dataset.description,
        inputs.source.description,
        *(event.note for event in geography.stored_events),
    ]
    files = dataset.uploads.filter(kind="counts", undone_at=None).values_list("pk", "uploaded_at")
    for key in files:
        for text, codes in _notes_in_file(*key):
            # In an area's own row, a note need not name it.
            rows = [geography.row_of[code] for code in codes if code in geography.row_of]
            row = max(rows, key=lambda row: geography.tree.depth[row], default=None)
            notes.append(text if row is None else f"{geography.names[row]}: {text}")
    return [note[:_LONGEST] for note in dict.fromkeys(notes) if note]


@lru_cache(maxsize=64)
def _notes_in_file(pk: int, _uploaded: object) -> list[tuple[str, list[str]]]:
    """Each with the codes that may be those of its row. A stored file never changes."""
    content = bytes(Upload.objects.filter(pk=pk).values_list("content", flat=True).first() or b"")
    # A plain text file, which has no null byte, is searched far faster than it is read.
    if b"\0" not in content and not CHANGE_WORDS.search(content.lower().decode("latin-1")):
        return []
    try:
        workbook = read_workbook(content, remember=False)
    except Refusal:
        return []
    rows = [row for sheet in workbook.sheets for row in sheet.rows]
    texts = {cell for row in rows for cell in row if isinstance(cell, str) and " " in cell}
    notes = {text for text in texts if len(text.split()) >= _FEWEST_WORDS and CHANGE_WORDS.search(fold(text))}
    return [
        (str(cell), [clean_code(other) for other in row[:4]])
        for row in (rows if notes else ())
        for cell in row
        if cell in notes
    ]
