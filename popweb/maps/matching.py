"""Which area each shape is the outline of."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from methods.core.text import fold
from popweb.lib.errors import Refusal
from popweb.lib.lists import lists_by_key
from popweb.maps.shapes import Shape
from popweb.registry.models import Dataset


class Fit(NamedTuple):
    """How well a property serves as the code. The larger is the better."""

    areas: int
    #: Shapes that also hold their area's name, which tells codes from row numbers that look like them.
    named: int
    #: Less the number of shapes: a layer of departments outlines them better than their municipalities do.
    fewer_shapes: int


class Match(NamedTuple):
    #: The polygons of each area, by its code. Shapes with the same code are parts of one area.
    outlines: dict[str, list[Any]]
    #: What the shapes that match no area have for a code.
    strays: list[str]
    #: The areas that have no shape, at the levels that have some.
    missing: list[str]


class Matcher:
    def __init__(self, dataset: Dataset, shapes: list[Shape]) -> None:
        self.areas = Areas(dataset)
        if not self.areas.names:
            raise Refusal(_("This dataset has no counts yet. Upload some first."))
        self.layers = lists_by_key((shape.layer, shape) for shape in shapes)
        #: For each layer, the properties that match any area, the best first.
        self.fits = {layer: self._fits(members) for layer, members in self.layers.items()}
        if not any(self.fits.values()):
            message = _(
                "No property of the shapes holds the codes of this dataset's areas, such as %(codes)s. "
                "Add one that does. The first shape has: %(properties)s."
            )
            codes = ", ".join(sorted(self.areas.names)[:3])
            raise Refusal(message % {"codes": codes, "properties": describe(shapes[0])})

    def _fits(self, shapes: list[Shape]) -> dict[str, Fit]:
        codes: dict[str, set[str]] = {}
        named = Counter[str]()
        for shape in shapes:
            texts = set(map(fold, shape.properties.values()))
            for name, text in shape.properties.items():
                if code := self.areas.code(text):
                    codes.setdefault(name, set()).add(code)
                    named[name] += fold(self.areas.names[code]) in texts
        fits = {name: Fit(len(found), named[name], -len(shapes)) for name, found in codes.items()}
        return dict(sorted(fits.items(), key=lambda item: item[1], reverse=True))

    def suggest(self, among: Collection[str] = ()) -> dict[str, str]:
        """The best property of each layer that has one, of all or of those given."""
        usable = sorted({name for fits in self.fits.values() for name in fits})
        for name in sorted(set(among) - set(usable)):
            message = _("No property “%(name)s” holds codes of this dataset's areas. These do: %(names)s.")
            raise Refusal(message % {"name": name, "names": ", ".join(usable)})
        allowed = {layer: [n for n in fits if n in (among or usable)] for layer, fits in self.fits.items()}
        return {layer: names[0] for layer, names in allowed.items() if names}

    def match(self, chosen: Mapping[str, str]) -> Match:
        """`chosen` has the property of each layer to use. An area in two comes from the better fit."""
        outlines: dict[str, list[Any]] = {}
        strays = []
        for layer, name in sorted(chosen.items(), key=lambda item: self.fits[item[0]][item[1]]):
            found: dict[str, list[Any]] = {}
            for shape in self.layers[layer]:
                text = shape.properties.get(name, "")
                if code := self.areas.code(text):
                    found.setdefault(code, []).extend(shape.polygons)
                else:
                    strays.append(text or f"({describe(shape)})")
            outlines |= found
        return Match(outlines, sorted(set(strays)), self.areas.without(outlines))


class Areas:
    def __init__(self, dataset: Dataset) -> None:
        rows = sorted(dataset.areas.values_list("code", "name", "parent__code"))
        self.names = {code: name for code, name, _parent in rows}
        self.parents = {code: parent for code, _name, parent in rows}
        bare = Counter(code.lstrip("0") for code in self.names)
        self.padded = {code.lstrip("0"): code for code in self.names if bare[code.lstrip("0")] == 1}

    def code(self, text: str) -> str | None:
        """A code that was stored as a number has lost its leading zeros."""
        return text if text in self.names else self.padded.get(text) if text.isdigit() else None

    def level(self, code: str) -> int:
        level = 0
        while (code := self.parents[code]) is not None:
            level += 1
        return level

    def without(self, outlined: Collection[str]) -> list[str]:
        levels = {self.level(code) for code in outlined if code in self.names}
        return [
            f"{name} ({code})"
            for code, name in self.names.items()
            if code not in outlined and self.level(code) in levels
        ]


def describe(shape: Shape) -> str:
    return ", ".join(f"{name} = {text}" for name, text in list(shape.properties.items())[:8]) or "–"
