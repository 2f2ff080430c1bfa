"""How a curve between censuses is declared."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from methods.core.arrays import Floats
from methods.core.declarations import Choice

if TYPE_CHECKING:
    from methods.interpolation.ratios import Basis, Ratios
    from methods.interpolation.registers import Components


@dataclass(frozen=True, kw_only=True)
class Curve(Choice):
    #: Its place in lists.
    position: int = 100
    #: It joins two counts with the line of `linear.py`, and not the exponential of `exponential.py`.
    straight: bool = False
    #: For any other shape: its ratio to the exponential, which carries it across boundary changes.
    ratios: "Callable[[Basis], Ratios] | None" = None
    #: What it reads besides the counts, as fields of `Basis`.
    needs: tuple[str, ...] = ()
    #: Rates are stated as compounded once a year, and not continuously.
    compounded_yearly: bool = False
    #: Figures that are above both neighbouring counts, or below both, are flagged.
    can_overshoot: bool = False
    #: From yearly growth rates, how much each area moves with a control total: see `control_gap.py`.
    sensitivity: Callable[[Floats], Floats] | None = None
    #: Whether it leads from the last census to a later date by itself. The last argument is `extrapolate`.
    reaches: "Callable[[Components | None, dt.date, dt.date, bool], bool] | None" = None
