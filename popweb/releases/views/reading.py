"""What the public reads: a release, one area of it, and the search for a place."""

import datetime as dt
from dataclasses import replace
from typing import Any

from django.db.models import Case, Q, When
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from methods.core.text import fold
from popweb.exports.files import RESULT_FORMATS, result_file
from popweb.lib.formats import day, moment
from popweb.pages.common import download, page_of, requested_format
from popweb.pages.job_sizes import large_workbook
from popweb.pages.result_grid import asked_block
from popweb.pages.result_table import result_table
from popweb.projections.charts import fan_chart
from popweb.registry.models import Role
from popweb.releases.access import get_release, public_releases
from popweb.releases.computing import census_counts
from popweb.releases.models import Place, Release
from popweb.releases.places import holders_of, rows_by_date, rows_of_places
from popweb.releases.stored import Stored
from popweb.releases.views.common import explained, release_page
from popweb.results.charts import Chart, Trace, growth_chart, population_chart
from popweb.results.result import Note, Result, Row
from popweb.series.category_charts import category_charts, series_charts
from popweb.series.fields import is_ticked
from popweb.server.kept import kept_file

_MOST_WORDS = 10


def look_up(request: HttpRequest) -> HttpResponse:
    """Among the releases in force, or in the one that the address names."""
    text, key = (request.GET.get(name, "").replace("\0", "").strip() for name in ("q", "release"))
    chosen = get_release(request, key) if key else None
    published = public_releases()
    context: dict[str, Any] = {"query": text, "chosen": chosen}
    if name := fold(text):
        places = (
            chosen.places.all()
            if chosen
            else Place.objects.filter(release__in=published.filter(withdrawal=None))
        )
        for word in name.replace(",", " ").split()[:_MOST_WORDS]:
            places = places.filter(search_name__contains=word)
        closeness = Case(
            When(Q(code=text) | Q(search_name__startswith=f"{name}|"), then=0),
            When(search_name__startswith=name, then=1),
            default=2,
        )
        places = places.order_by(closeness, "-release__publication__at", "level", "search_name")
        context["places"] = page_of(request, places.select_related("release__publication"), 25)
    elif not chosen:
        context["page"] = page_of(request, published, 25)
    return render(request, "releases/look_up.html", context)


def release_file(request: HttpRequest, key: str) -> HttpResponseBase:
    """In the `format` that the address names, with its citation."""
    release = get_release(request, key)
    citation = _citation(request, release, "", release.get_absolute_url())
    return kept_file(
        request,
        release,
        lambda: _download(request, release, Stored(release).result(), citation, release.name),
        standing=lambda: (citation, release.status),
    )


@explained
def whole(request: HttpRequest, key: str) -> HttpResponseBase:
    if "format" in request.GET:
        return release_file(request, key)
    release = get_release(request, key)
    result = Stored(release).result()
    if block := asked_block(request, result):
        return block
    citation = _citation(request, release, "", release.get_absolute_url())
    context = {"citation": citation, "charts": _worth_drawing(*_whole_charts(result))}
    return release_page(request, release, "release", context | result_table(request, result))


@explained
def place(request: HttpRequest, key: str, code: str) -> HttpResponseBase:
    release = get_release(request, key)
    stored = Stored(release)
    holders = holders_of(stored.rows, code)
    if not holders:
        return _by_other_name(request, stored, code)
    result = stored.result(rows_of_places(stored.rows, holders))
    if block := asked_block(request, result):
        return block
    on = rows_by_date(result, holders)
    held = [date for date, index in on.items() if result.rows[index] in holders]
    date = _chosen_date(request, list(on) if request.GET.get("date") else held)
    index = on[date or held[-1]]
    row = result.rows[index]
    name = row.name_on(date) if date else row.name
    label = f"{name} ({row.code})"
    if "format" in request.GET:
        citation = _citation(request, release, label, reverse("release-area", args=[key, code]))
        return _download(request, release, result, citation, f"{release.name} {code}")
    is_reused, others = (
        len({each.place for each in holders}) > 1,
        (row.name, *stored.other_names.get(code, ())),
    )
    chosen_first = replace(result, charted=sorted(result.charted, key=lambda each: each != index))
    context: dict[str, Any] = {
        "place": {"name": name, "code": row.code, "within": _within(stored, row, holders, code)},
        "other_names": [] if is_reused else [text for text in others if text not in (name, row.code)],
        "is_reused": is_reused,
        "dates": list(on),
        "charts": _worth_drawing(*_place_charts(chosen_first)),
    }
    if date:
        column, path = result.dates.index(date), reverse("release-area", args=[key, row.code])
        context |= {
            "date": date,
            "people": result.population[index, column].item(),
            "rate": result.growth_rate[index, column].item(),
            "interval": result.bounds(index, column),
            "is_projected": result.is_projection or result.is_projected(date),
            "flags": result.glossary.within(result.flags[index, column].item()),
            "citation": _citation(request, release, f"{label}, {day(date)}", f"{path}?date={date}"),
        }
    return release_page(request, release, "place", context | result_table(request, result))


def _by_other_name(request: HttpRequest, stored: Stored, text: str) -> HttpResponse:
    """To the place that had this code or name, or to the search if several did."""
    found = [code for code, others in stored.other_names.items() if fold(text) in map(fold, others)]
    if not found:
        raise Http404
    if len(found) > 1:
        return redirect(reverse("look-up", query={"q": text, "release": stored.release.key}))
    return redirect(reverse("release-area", args=[stored.release.key, found[0]], query=request.GET))


def _within(stored: Stored, row: Row, holders: list[Row], address: str) -> str:
    """The name of its parent, or failing that the code."""
    if all(each.parent == row.parent for each in holders) and (
        known := stored.release.places.filter(code=address).first()
    ):
        return known.within
    names = {each.name for each in stored.rows if each.code == row.parent}
    return names.pop() if len(names) == 1 else row.parent


def _chosen_date(request: HttpRequest, dates: list[dt.date]) -> dt.date | None:
    """By default the last that has passed. A date that the release lacks gets no figure, not a near one."""
    if asked := request.GET.get("date"):
        return next((date for date in dates if date.isoformat() == asked), None)
    today = timezone.localdate()
    return max((date for date in dates if date <= today), default=dates[0])


def _worth_drawing(*charts: Chart) -> list[Chart]:
    """A release may have one date, or no growth rates by category. A chart needs two points."""

    def points(trace: Trace) -> int:
        return sum(None not in point for point in zip(trace["x"], trace["y"], strict=True))

    return [chart for chart in charts if any(points(trace) > 1 for trace in chart.figure["data"])]


def _whole_charts(result: Result) -> list[Chart]:
    if result.is_projection:
        # Marking the censuses would squeeze the projected rates into a corner.
        return [fan_chart(result), growth_chart(replace(result, counted=None)), *category_charts(result)]
    return series_charts(result)


def _place_charts(result: Result) -> list[Chart]:
    return [population_chart(result), *category_charts(result)]


def _citation(request: HttpRequest, release: Release, subject: str, path: str) -> str:
    if release.status == "draft":
        standing = _("Draft, not published")
    elif release.status == "scheduled":
        standing = _("Under embargo until %(time)s") % {"time": moment(release.publication.at)}
    else:
        standing = _("Published on %(date)s") % {"date": day(release.publication.at)}
    parts = [release.dataset_name, release.name, subject, standing]
    if release.status == "withdrawn":
        parts.append(_("Withdrawn on %(date)s") % {"date": day(release.withdrawal.at)})
    return ". ".join([*(part.removesuffix(".") for part in parts if part), request.build_absolute_uri(path)])


def _download(
    request: HttpRequest, release: Release, result: Result, citation: str, name: str
) -> HttpResponseBase:
    """A file travels without its page, so it says which release it is, and whether that is in force."""
    role = None if release.is_public else Role.VIEWER
    if later := large_workbook(request, release.dataset, result, role):
        return later
    notes = [Note(_("Citation"), citation), *result.notes]
    if release.description:
        notes.insert(1, Note(_("Description"), release.description))
    if release.status == "withdrawn":
        notes.insert(1, Note(_("Withdrawn"), release.withdrawal.reason))
    result = replace(
        result,
        notes=notes,
        subtitle=f"{result.subtitle} {citation}",
        census_counts=lambda: census_counts(Stored(release)),
        saved_at=release.at,
    )
    file_format = requested_format(request, RESULT_FORMATS) or "csv"
    file = result_file(result, file_format, is_ticked(request.GET, "formulas"))
    return download(
        file, slugify(f"{name} {release.key} {'' if release.status == 'published' else release.status}")
    )
