"""Why two results differ: the options and the inputs that changed, as tables."""

import datetime as dt
from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from popweb.inputs.store import Rows
from popweb.lib.formats import day, event_date, number
from popweb.registry.categories import decode_categories
from popweb.registry.models import EventKind
from popweb.releases.computing import KINDS
from popweb.releases.stored import Options
from popweb.results.tables import Cell, Column, Kind, Table

_LISTED = 200

#: Of a row of the inputs: its area's code, what else names it, and what it says.
Fact = tuple[str, str, str]


def _columns(*titles: str) -> list[Column]:
    return [Column(title, Kind.NAME) for title in (*titles, _("Earlier"), _("Later"))]


def changed_options(before: Options, after: Options) -> Table:
    rows: list[list[Cell]] = []
    for name in before | after:
        fields = [form.base_fields[name] for form, _compute in KINDS.values() if name in form.base_fields]
        old, new = (_option(fields, options.get(name, [])) for options in (before, after))
        if old != new:
            rows.append([str(fields[0].label) if fields else name, old, new])
    return Table("", _("Options that changed"), "", _columns(_("Option")), rows)


def _option(fields: list[forms.Field], values: list[str]) -> str:
    """`fields` are those of its name in each kind of request."""
    if fields and isinstance(fields[0], forms.BooleanField):
        return _("Yes") if values and fields[0].to_python(values[-1]) else _("No")
    names = {key: name for field in fields for key, name in getattr(field, "choices", ())}
    return "; ".join(str(names.get(value, value)) for value in values) or "–"


class Facts:
    """Inputs by the codes and dates that people know, since an import gives the same rows new keys."""

    def __init__(self, tables: Mapping[str, Rows], options: Options) -> None:
        self.tables, self.source = tables, options["source"][0]
        self.codes = {pk: code for code, _name, pk, _parent in tables["areas"]}
        self.names = {code: name for code, name, _pk, _parent in tables["areas"]}
        self.events = {event[0]: event for event in tables.get("events", ())}
        self.dates = {
            pk: day(date) for key, rows in tables.items() if key.startswith("censuses/") for pk, date in rows
        }

    def by_title(self) -> dict[str, dict[tuple[str, str], list[str]]]:
        found: dict[str, dict[tuple[str, str], list[str]]] = {}
        for key, rows in self.tables.items():
            kind, _slash, source = key.partition("/")
            if kind not in ("sources", "source_details", "censuses"):
                title, facts = self._describe(kind, rows)
                of_title = found.setdefault(
                    title if source in ("", self.source) else f"{title} ({source})", {}
                )
                for code, subject, value in sorted(facts):
                    of_title.setdefault((code, subject), []).append(value)
        return found

    def _describe(self, kind: str, rows: Rows) -> tuple[str, Iterator[Fact]]:
        known: dict[str, tuple[str, Any]] = {
            "areas": (_("Areas"), self._area),
            "events": (_("Boundary changes"), self._event),
            "event_shares": (_("Shares of boundary changes"), self._share),
            "inferred_events": (_("Inferred changes"), self._inferred),
            "listings": (_("Names and parents by date"), self._listing),
            "blanks": (_("Areas listed with no figure"), self._blank),
            "counts": (_("Counts"), self._count),
            "components": (_("Births, deaths and migration"), self._component),
            "corrections": (_("Corrections"), self._correction),
            "indicators": (_("Indicators"), self._indicator),
            "groups": (_("Groups"), lambda group, name, code: (code, "", _joined(group, name))),
        }
        title, describe = known.get(kind, (kind, lambda *row: ("", _joined(*row), "✓")))
        return title, (describe(*row) for row in rows)

    def _area(self, code: str, name: str, _pk: int, parent: int | None) -> Fact:
        return code, "", _joined(name, self.codes.get(parent))

    def _event(self, _pk: int, kind: str, origin: int, target: int, date: str, *rest: Any) -> Fact:
        subject = f"{dict(EventKind.choices).get(kind, kind)}: {self.codes[origin]} → {self.codes[target]}"
        return self.codes[target], subject, _joined(event_date(date), *rest)

    def _share(self, event: int, share: float) -> Fact:
        code, subject, _value = self._event(*self.events[event])
        return code, _joined(subject, event_date(self.events[event][4])), number(share, 6)

    def _inferred(self, event: int, reason: str) -> Fact:
        code, subject, _value = self._event(*self.events[event])
        return code, subject, _joined(_("Inferred change"), reason)

    def _listing(self, area: int, date: dt.date, name: str, parent: int | None) -> Fact:
        return self.codes.get(area, ""), day(date), _joined(name, self.codes.get(parent))

    def _blank(self, area: int, census: int) -> Fact:
        return self.codes.get(area, ""), self.dates.get(census, ""), _("Not counted")

    def _count(self, area: int, census: int, categories: str, people: int) -> Fact:
        labels = decode_categories(categories).values() if categories else ()
        return self.codes[area], _joined(self.dates[census], *labels), number(people)

    def _component(self, area: int, start: dt.date, end: dt.date, *figures: int | None) -> Fact:
        return self.codes.get(area, ""), f"{day(start)} – {day(end)}", _joined(*map(number, figures))

    def _correction(self, code: str, date: dt.date, rate: float | None, people: int | None) -> Fact:
        return code, day(date), number(people) if rate is None else f"{rate} %"

    def _indicator(self, area: int, name: str, date: dt.date, sex: str, ages: str, *value: Any) -> Fact:
        return self.codes.get(area, ""), _joined(name, day(date), sex, ages), _joined(*value)


def _joined(*values: Any) -> str:
    return " · ".join(str(value) for value in values if value not in (None, ""))


def changed_inputs(before: Facts, after: Facts) -> list[Table]:
    """A table for each kind of input that differs. Rows that both have come first."""
    names, earlier, later = before.names | after.names, before.by_title(), after.by_title()
    tables = []
    for title in earlier | later:
        old, new = earlier.get(title, {}), later.get(title, {})
        keys = [key for key in old | new if old.get(key) != new.get(key)]
        keys.sort(key=lambda key: key not in old or key not in new)
        rows: list[list[Cell]] = [
            [key[0], names.get(key[0]), key[1], *("; ".join(side.get(key, "–")) for side in (old, new))]
            for key in keys[:_LISTED]
        ]
        if keys:
            note = _("Rows that differ: %(count)s. Listed: %(listed)s.")
            note %= {"count": number(len(keys)), "listed": number(len(rows))}
            tables.append(Table("", title, note, _columns(_("Code"), _("Area"), _("Subject")), rows))
    return tables
