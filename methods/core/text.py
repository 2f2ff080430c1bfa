"""Words compared without regard to accents, case or linking words."""

import re
import unicodedata
from functools import lru_cache

from methods.core.deadline import check_deadline

#: A workbook stores a text once for any number of cells, so work on a long one is not linear in its size.
LONG_TEXT = 200


def fold(text: str) -> str:
    """`text` without accents, case or repeated spaces, for searching and matching."""
    if len(text) > LONG_TEXT:
        check_deadline()
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


_LINKING = {"de", "del", "do", "da", "dos", "das", "of", "the", "la", "el", "las", "los", "y", "e", "and"}


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    """The words that matter: "Código do Município" and "codigoMunicipio" give "codigo municipio"."""
    words = re.findall(r"[^\W_]+|[%#]", fold(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", text)))
    return " ".join(word for word in words if word not in _LINKING)


def terms(listed: str) -> frozenset[str]:
    return frozenset(key_of(term) for term in listed.split(","))
