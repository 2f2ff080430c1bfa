"""The registry in the admin site. Every model's admin extends `base.DatasetRowAdmin`."""

from popweb.registry.admin import areas, counts, datasets, groupings, growth, indicators, listings

__all__ = ["areas", "counts", "datasets", "groupings", "growth", "indicators", "listings"]
