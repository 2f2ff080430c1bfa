"""A series as live spreadsheet formulas, from its counts to its rounded figures.

The formulas repeat the calculation of `estimate_series` step by step. Each step is checked against that
calculation as it is built, and one that a formula cannot reach is written as a shaded, fixed number.
"""

from collections.abc import Callable
from functools import partial

from django.utils.translation import gettext as _

from popweb.lib.formats import number
from popweb.results.result import LiveFormulas
from popweb.series.formulas.adding_up import build_formulas, rows_needed
from popweb.series.formulas.basis import FormulaBasis

__all__ = ["FormulaBasis", "offer_formulas"]

#: Areas x dates, counting the areas that are not shown but that the figures rest on.
MOST_FORMULAS = 250_000


def offer_formulas(basis: FormulaBasis) -> Callable[[], LiveFormulas] | str:
    """What makes the formulas, or why there can be none."""
    if basis.working.ratios:
        return _("Live formulas are written for the exponential, geometric and linear methods only.")
    if basis.working.history.trend:
        return _("Live formulas are not written for carrying back by trend. The workbook gives values.")
    rows = rows_needed(basis)
    if len(rows) * len(basis.dates) > MOST_FORMULAS:
        return _(
            "Live formulas are written for up to %(limit)s figures, and these rest on %(count)s. "
            "Choose a smaller area or fewer dates."
        ) % {"limit": number(MOST_FORMULAS), "count": number(len(rows) * len(basis.dates))}
    return partial(build_formulas, basis, rows)
