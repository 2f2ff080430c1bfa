"""How large a map may be. Readers check what a file declares before they read it."""

from django.utils.translation import gettext as _

from popweb.lib.errors import Refusal
from popweb.lib.formats import number

MOST_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 200 * 2**20
MOST_LAYERS = 50
MOST_SHAPES = 50_000
MOST_RINGS = 200_000
MOST_POINTS = 5_000_000
#: Of collections of geometries within one another.
MOST_NESTING = 8


def check(
    *, size: int = 0, unpacked: int = 0, layers: int = 0, shapes: int = 0, rings: int = 0, points: int = 0
) -> None:
    limits = {
        "megabytes": (size / 2**20, MOST_BYTES / 2**20),
        "unpacked": (unpacked / 2**20, MOST_UNPACKED_BYTES / 2**20),
        "layers": (layers, MOST_LAYERS),
        "shapes": (shapes, MOST_SHAPES),
        "rings": (rings, MOST_RINGS),
        "points": (points, MOST_POINTS),
    }
    if any(found > most for found, most in limits.values()):
        message = _(
            "A map may have up to %(megabytes)s MB (%(unpacked)s MB unzipped), %(layers)s layers, %(shapes)s "
            "shapes, %(rings)s rings and %(points)s points. Simplify it with QGIS or mapshaper, or divide it "
            "into several files."
        )
        raise Refusal(message % {name: number(most) for name, (_found, most) in limits.items()})
