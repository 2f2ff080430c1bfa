"""What a calibration could not do, in the reader's language."""

from collections.abc import Iterable

import numpy as np
from django.utils.translation import gettext as _

from methods.controls.calibration import EXTREME
from methods.controls.weight_report import households
from methods.controls.weighting import Margin, Weighting
from popweb.lib.formats import category_label, dimension_label, number, some_of


def margin_label(dimensions: Iterable[str]) -> str:
    return " × ".join(map(dimension_label, dimensions)) or _("Total")


def margin_names(margins: Iterable[Margin]) -> str:
    return ", ".join(margin_label(margin.dimensions) for margin in margins)


def weighting_warnings(weighting: Weighting) -> list[str]:
    found, unknown, warnings = weighting.found, weighting.unknown, []

    def named(cells: Iterable[int]) -> str:
        return some_of(
            [category_label(weighting.row(at).name, *weighting.cells[at].categories) for at in cells]
        )

    if unknown:
        message = _(
            "Records with an unknown code or category get no new weight. There are %(count)s: %(keys)s."
        )
        keys = some_of([" · ".join(key) or "–" for key, _count in unknown.most_common()])
        warnings.append(message % {"count": number(unknown.total()), "keys": keys})
    if found.zero_control.any():
        if weighting.trim:
            message = _("Records in cells whose control is zero get the least factor. There are %(count)s.")
        else:
            message = _("Records in cells whose control is zero get a weight of zero. There are %(count)s.")
        warnings.append(message % {"count": number(found.zero_control.sum())})
    if found.empty.any():
        message = _("Cells with no weighted record leave %(people)s people unrepresented: %(cells)s.")
        cells = named(np.flatnonzero(found.empty).tolist())
        warnings.append(message % {"people": number(found.unrepresented), "cells": cells})
    if missed := weighting.missed:
        message = _("These margins cannot be met: %(margins)s. The weights miss the controls of: %(cells)s.")
        message %= {"margins": margin_names(weighting.unmet), "cells": named(missed)}
        warnings.append(f"{message} {_advice(weighting)}")
    if weighting.is_spread:
        warnings.append(
            _(
                "The people of the empty cells were added to other cells, whose weights are too high. If the "
                "survey leaves out some ages on purpose, put the ages in every margin, as in "
                "sex:age_group,zone:age_group."
            )
        )
    if found.extreme.any():
        message = _(
            "Some factors are over %(times)s times the overall one, or that much below it: %(cells)s."
        )
        cells = named(np.flatnonzero(found.extreme).tolist())
        warnings.append(message % {"times": number(EXTREME), "cells": cells})
    if weighting.household is not None and (uneven := households(weighting)[1]):
        message = _(
            "Households whose members had different weights start from their mean. There are %(count)s."
        )
        warnings.append(message % {"count": number(uneven)})
    if weighting.divided_households:
        message = _(
            "These households have records in more than one area, and get a weight in each: %(households)s."
        )
        warnings.append(message % {"households": some_of(weighting.divided_households)})
    return warnings


def _advice(weighting: Weighting) -> str:
    trim, overall = weighting.trim, weighting.found.overall
    if not trim:
        return _("Merge the thin cells, or calibrate to larger areas or fewer margins.")
    if trim[0] <= overall <= trim[1]:
        return _("Widen the limits of the factors, merge the thin cells, or calibrate to larger areas.")
    message = _(
        "The overall factor, %(factor)s, is itself outside the limits. Give limits on either side of it."
    )
    return message % {"factor": number(overall, 4)}
