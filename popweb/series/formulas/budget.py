"""A limit on the working. Along a chain of boundary changes it grows as the square of the chain's length."""

from django.utils.translation import gettext as _

from popweb.lib.errors import BadOption

#: Terms of formulas, besides those of areas that stay on their own curves.
MOST_TERMS = 1_000_000
#: A cell of its own costs as much as this many terms.
CELL = 4


class Budget:
    def __init__(self) -> None:
        self.left = MOST_TERMS

    def spend(self, terms: int) -> None:
        self.left -= terms
        if self.left < 0:
            message = _(
                "These figures rest on too many boundary changes to be written as live formulas. "
                "Choose a smaller area, fewer dates or historical boundaries, or do without formulas."
            )
            raise BadOption("formulas", message)
