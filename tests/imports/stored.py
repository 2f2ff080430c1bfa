"""What a dataset holds, in plain values that a test can write out."""

from popweb.registry.categories import decode_categories
from popweb.registry.models import Blank, Count, Listing


def counts(dataset, source="census", by="code"):
    """{(code, date, *labels): people}, with the labels in the order of their dimensions' names."""
    rows = Count.objects.filter(area__dataset=dataset, census__source__name=source).values_list(
        f"area__{by}", "census__date", "categories", "population"
    )
    return {
        (area, date.isoformat(), *decode_categories(categories).values()): people
        for area, date, categories, people in rows
    }


def parents(dataset, by="code"):
    return dict(dataset.areas.values_list(by, f"parent__{by}"))


def names(dataset):
    return dict(dataset.areas.values_list("code", "name"))


def events(dataset):
    fields = ("date", "kind", "from_area__code", "to_area__code", "population", "note")
    return sorted(dataset.events.values_list(*fields))


def listings(dataset):
    rows = Listing.objects.filter(area__dataset=dataset)
    fields = ("area__code", "date", "name", "parent__code")
    return sorted((code, str(date), *listed) for code, date, *listed in rows.values_list(*fields))


def blanks(dataset):
    rows = Blank.objects.filter(area__dataset=dataset).values_list("area__code", "census__date")
    return sorted((code, str(date)) for code, date in rows)


def shares(dataset):
    rows = dataset.events.exclude(share=None).values_list("from_area__code", "to_area__code", "share")
    return {(origin, target): share for origin, target, share in rows}


def everything(dataset):
    cells = Count.objects.filter(area__dataset=dataset).values_list(
        "census__source__name", "census__date", "area__code", "categories", "population"
    )
    censuses = dataset.sources.values_list("name", "censuses__date")
    dated = events(dataset), shares(dataset), listings(dataset), blanks(dataset)
    return names(dataset), parents(dataset), set(censuses), set(cells), *dated
