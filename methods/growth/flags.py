"""What a reader must know about figures that rest on births, deaths and migration."""

import enum


class _Coded(enum.IntEnum):
    @property
    def code(self) -> str:
        return self.name.lower()


class ComponentFlag(_Coded):
    """Of a series. The bits follow those of `methods.core.flags.Flag`."""

    #: After the last census, carried forward by the components.
    POSTCENSAL = 1 << 27
    #: Births or deaths are not registered, so the exponential is used.
    NO_COMPONENTS = 1 << 28
    #: Migration is not registered, and counts as nothing.
    NO_MIGRATION = 1 << 29
    #: Some days take the daily figures of the nearest registered period.
    COMPONENTS_BRIDGED = 1 << 30


class BalanceFlag(_Coded):
    """Of a balance, beside the bits of `methods.core.flags.Flag`."""

    BIRTHS_OR_DEATHS_MISSING = 1 << 32
    MIGRATION_MISSING = 1 << 33
    PERIOD_PRORATED = 1 << 34
    COMPONENTS_MISMATCH = 1 << 35
    AREAS_JOINED = 1 << 36
    EXPECTED_NEGATIVE = 1 << 37
