from popweb.registry.models.areas import ROOT_CODE, Area, Listing
from popweb.registry.models.components import Component
from popweb.registry.models.corrections import Correction
from popweb.registry.models.counts import (
    DEFAULT_SOURCE,
    MAX_POPULATION,
    Blank,
    Census,
    Count,
    Source,
    SourceKind,
)
from popweb.registry.models.datasets import Dataset, Membership, Role
from popweb.registry.models.events import Event, EventKind
from popweb.registry.models.groupings import Group, GroupArea, Grouping
from popweb.registry.models.indicators import Indicator
from popweb.registry.models.uploads import Upload

__all__ = [
    "DEFAULT_SOURCE",
    "MAX_POPULATION",
    "ROOT_CODE",
    "Area",
    "Blank",
    "Census",
    "Component",
    "Correction",
    "Count",
    "Dataset",
    "Event",
    "EventKind",
    "Group",
    "GroupArea",
    "Grouping",
    "Indicator",
    "Listing",
    "Membership",
    "Role",
    "Source",
    "SourceKind",
    "Upload",
]
