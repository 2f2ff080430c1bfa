"""Boundary changes: one row for each pair of areas, or an official register as published."""

from django.utils.translation import gettext_lazy as _

from popweb.imports.events import plain
from popweb.imports.events.guess import guess_columns
from popweb.imports.events.plan import plan_events
from popweb.imports.events.registers import roles
from popweb.imports.events.registers.headers import header_rows_of
from popweb.imports.events.registers.sheets import choose_sheets
from popweb.imports.kind import Kind
from popweb.imports.layout import IGNORE

_ROLES = plain.ROLES | plain.OF_INFERENCE | roles.ROLES

EVENTS = Kind(
    name="events",
    label=_("Boundary changes"),
    roles=_ROLES,
    single_roles=[role for role in _ROLES if role != IGNORE],
    is_plain_header=plain.is_plain_header,
    guess_columns=guess_columns,
    plan=plan_events,
    export=plain.export,
    private_columns=("accepted_by",),
    template=plain.template,
    header_rows=header_rows_of,
    choose_sheets=choose_sheets,
)
