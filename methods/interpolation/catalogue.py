"""Every curve that a module of this package declares. A new file here is all that a new curve needs."""

import pkgutil
from importlib import import_module
from pathlib import Path

from methods.core.declarations import by_id
from methods.interpolation.curve import Curve

#: These read the catalogue, and declare nothing.
_READERS = {"backtesting", "catalogue", "control", "control_totals", "options", "series"}


def _declared() -> list[Curve]:
    names = {module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])} - _READERS
    values = [value for name in names for value in vars(import_module(f"{__package__}.{name}")).values()]
    curves = {value for value in values if isinstance(value, Curve)}
    return sorted(curves, key=lambda curve: (curve.position, curve.id))


CURVES = by_id(*_declared())
