"""Labels of sex, as the two sides of a pyramid."""

from collections.abc import Sequence

from methods.core.errors import CannotEstimate
from methods.core.labels import is_unspecified, meaning_of
from methods.core.text import fold

MALE, FEMALE, UNSTATED = range(3)
SEX_DIMENSIONS = ("sex", "gender", "sexo")
#: Men and women by initial or code. These are clear only as a pair: M may be male or mujer.
_PAIRS = (("m", "f"), ("h", "m"), ("v", "m"), ("1", "2"))


class NotASex(CannotEstimate):
    def __init__(self, label: str) -> None:
        super().__init__(f"sex: {label!r} is not a known sex. Write male, female or not stated")
        self.label = label


def read_sexes(labels: Sequence[str]) -> list[int]:
    """`MALE`, `FEMALE` or `UNSTATED`, for each of one table's labels."""
    stated = {fold(label) for label in labels if not is_unspecified(label)}
    pair = next((pair for pair in _PAIRS if stated == set(pair)), ())
    return [pair.index(fold(label)) if fold(label) in pair else _sex(label) for label in labels]


def _sex(label: str) -> int:
    if is_unspecified(label):
        return UNSTATED
    if (meaning := meaning_of("sex", label)) not in ("male", "female"):
        raise NotASex(label)
    return MALE if meaning == "male" else FEMALE
