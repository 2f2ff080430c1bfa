"""Fictional countries for the admin's tests, and short ways to use its pages."""

import datetime as dt
from types import SimpleNamespace

from django.urls import reverse

from popweb.registry.models import Area, Census, Count, Event, Source, Upload
from tests.helpers import opened

MODELS = ["dataset", "area", "source", "census", "count", "event"]


def fill(dataset, mark=""):
    """A top area, a region and two towns, with a row of every model. Every name ends in `mark`."""
    upload = Upload.objects.create(dataset=dataset, file_name=f"first{mark}.csv", content=b"")

    def area(code, name, parent):
        return Area.objects.create(
            dataset=dataset, code=code + mark, name=name + mark, parent=parent, upload=upload
        )

    root = area("TOTAL", "Country", None)
    region = area("01", "Región Norte", root)
    town, village = area("01001", "São João", region), area("01002", "Peñón", region)
    source = Source.objects.create(dataset=dataset, name=f"Estadística{mark}")
    census = Census.objects.create(source=source, date=dt.date(2010, 6, 30))
    return SimpleNamespace(
        dataset=dataset,
        upload=upload,
        root=root,
        region=region,
        area=town,
        village=village,
        source=source,
        census=census,
        count=Count.objects.create(census=census, area=town, population=12345, upload=upload),
        event=Event.objects.create(
            dataset=dataset, from_area=town, to_area=village, date="2005", note="Ley Orgánica", upload=upload
        ),
    )


def url(model, page, row=None, **query):
    return reverse(f"admin:registry_{model}_{page}", args=[row.pk] if row else [], query=query)


def listed(client, model, **query):
    return list(client.get(url(model, "changelist", **query)).context["cl"].result_list)


def suggested(client, model, field, **query):
    query |= {"app_label": "registry", "model_name": model, "field_name": field}
    return [row["text"] for row in client.get(reverse("admin:autocomplete"), query).json()["results"]]


def errors(response):
    return response.context["adminform"].form.errors


def valid_form(model, rows):
    """What a browser would send to add a row that is not yet among `rows`."""
    return {
        "area": {"code": "01003", "name": "Newtown", "parent": rows.region.pk},
        "source": {"name": "projection"},
        "census": {"source": rows.source.pk, "date": "2020-06-30"},
        "count": {"census": rows.census.pk, "area": rows.village.pk, "population": 7},
        "event": {"kind": "transfer", "date": "2015", "from_area": rows.area.pk, "to_area": rows.village.pk},
    }[model]


def delete_selected(client, model, rows, *, everything=False, confirm=True, **query):
    form = {"action": "delete_selected", "_selected_action": [row.pk for row in rows]}
    form |= {"select_across": int(everything)}
    address = url(model, "changelist", **query)
    page = client.post(address, form | {"index": 0})
    return client.post(address, form | opened(page) | {"post": "yes"}) if confirm else page
