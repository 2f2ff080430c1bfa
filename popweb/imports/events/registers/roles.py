"""The roles that a register's columns can have, besides those of the plain layout."""

from django.utils.translation import gettext_lazy as _

from popweb.imports.kind import Reading

#: A row is one version of an area.
OF_VERSIONS = {
    "code": _("Version: code"),
    "name": _("Version: name"),
    "parent": _("Version: parent"),
    "first_day": _("Version: first day"),
    "opened_by": _("Version: number of the change that begins it"),
    "closed_by": _("Version: number of the change that ends it"),
}
ROLES = {
    "kind_hint": _("Kind of change, as a hint"),
    "unit": _("Type of unit"),
    "from_unit": _("From: type of unit"),
    "to_unit": _("To: type of unit"),
    "from_parent": _("From: parent"),
    "to_parent": _("To: parent"),
    "last_day": _("Last day before the change"),
    **OF_VERSIONS,
}


def is_register(reading: Reading) -> bool:
    """The plain layout says what kind each change is, and a register leaves that to be worked out."""
    return not reading.having("kind")


def lists_versions(reading: Reading) -> bool:
    return bool(reading.having("code", "opened_by", "closed_by")) and not reading.having("from_code")
