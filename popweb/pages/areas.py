"""Finding an area by any of its codes and names."""

from collections.abc import Iterable, Iterator

from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _

from methods.boundaries.published import is_respelling
from methods.core.text import fold
from popweb.lib.formats import event_date
from popweb.lib.lists import lists_by_key
from popweb.lib.spelling import near_misses
from popweb.pages.common import dataset_page, groups_of, page_of
from popweb.registry.access import get_dataset
from popweb.registry.models import Area, Event, EventKind, Listing
from popweb.registry.models.events import ENDING, STARTING

_SUGGESTIONS, _PAGE, _NAMED = 10, 50, 3


def search(among: QuerySet[Area], query: str, forgiving: bool = True) -> QuerySet[Area]:
    """By the start of the code, or by words of any name and of its parent's, ignoring accents and case.

    Where that finds nothing, a `forgiving` search allows for typing mistakes.
    """
    found, query = among.select_related("parent"), query.replace("\0", "").strip()[:200]
    name = fold(query)
    if not name:
        return found.filter(Q(parent=None) | Q(parent__parent=None)).order_by(
            Case(When(parent=None, then=0), default=1), "code"
        )
    first, *others = name.replace(",", " ").split() or [name]

    def is_named(parent: str) -> Q:
        named = Q(search_name__contains=first)
        for word in others:
            named &= Q(search_name__contains=word) | Q(**{f"{parent}__search_name__contains": word})
        return named

    listed = Listing.objects.filter(is_named("area__parent"), area__in=among).values("area")
    closeness = Case(
        When(Q(code=query) | Q(search_name=name), then=0),
        When(search_name__startswith=name, then=1),
        default=2,
    )
    exact = found.filter(is_named("parent") | Q(pk__in=listed) | Q(code__istartswith=query))
    if not forgiving or exact.exists():
        return exact.order_by(closeness, "search_name", "code")
    names = list(among.order_by("code").values_list("pk", "search_name", "parent__search_name"))
    near = near_misses(query, ((pk, own) for pk, own, _parent in names))
    near = near or near_misses(query, ((pk, f"{own} {parent or ''}") for pk, own, parent in names))
    return found.filter(pk__in=near).order_by(
        Case(*(When(pk=pk, then=n) for n, pk in enumerate(near)), default=0)
    )


def with_remarks(areas: Iterable[Area]) -> list[tuple[Area, str]]:
    """Each with its former names, and what became of its code, which may be why a search found it."""
    found = list(areas)
    listings = Listing.objects.filter(area__in=found).exclude(name="").order_by("date")
    names = lists_by_key(
        (area, (str(date), name)) for area, date, name in listings.values_list("area", "date", "name")
    )
    events = Event.objects.order_by("date", "to_area__code")
    ending = events.filter(from_area__in=found, kind__in=ENDING).select_related("to_area")
    ends = lists_by_key((event.from_area_id, event) for event in ending)
    begun = dict(events.filter(to_area__in=found, kind__in=STARTING).values_list("to_area", "date"))

    return [
        (
            area,
            " ".join(_remarks(area, names.get(area.pk, []), ends.get(area.pk, []), begun.get(area.pk, ""))),
        )
        for area in found
    ]


def _remarks(area: Area, names: list[tuple[str, str]], ends: list[Event], begun: str) -> Iterator[str]:
    """`names`, each after its date, and `ends` are in order. `begun` is when the code was last given out."""
    ended = ends[-1].date if ends else ""
    is_reused = bool(ended) and begun >= ended
    earlier = [name for date, name in names if is_reused and date < ended]
    later_names = [name for _date, name in names[len(earlier) :] if not is_respelling(name, area.name)]
    if later_names:
        yield _("Formerly %(names)s.") % {"names": _spelt_once(later_names)}
    if last := [event for event in ends if event.date == ended]:
        if is_reused:
            text = _("This code has stood for %(names)s, which passed to %(areas)s: %(date)s.")
        elif last[0].kind == EventKind.RECODE:
            text = _("A former code of %(areas)s: %(date)s.")
        else:
            text = _("Merged into %(areas)s: %(date)s.")
        heirs = [str(event.to_area) for event in last[:_NAMED]] + ["…"] * (len(last) > _NAMED)
        yield text % {
            "names": _spelt_once(earlier) or area.name,
            "areas": ", ".join(heirs),
            "date": event_date(ended),
        }


def _spelt_once(names: list[str]) -> str:
    return ", ".join({fold(name): name for name in names}.values())


def areas(request: HttpRequest, slug: str) -> HttpResponse:
    dataset, query = get_dataset(request, slug), request.GET.get("q", "")
    page = page_of(request, search(dataset.areas.all(), query), _PAGE)
    context = {"query": query, "page": page, "found": with_remarks(page)}
    return dataset_page(request, dataset, "areas", "areas", context)


def suggestions(request: HttpRequest, slug: str) -> JsonResponse:
    """For the pages' own area picker; not a stable interface."""
    dataset, query = get_dataset(request, slug), request.GET.get("q", "")
    if grouping := request.GET.get("grouping"):
        groups = [g for g in groups_of(dataset, grouping).order_by("code") if fold(query) in fold(str(g))]
        return JsonResponse(
            {"areas": [{"code": g.code, "label": str(g), "within": ""} for g in groups[:_SUGGESTIONS]]}
        )
    found = with_remarks(search(dataset.areas.all(), query)[:_SUGGESTIONS])
    return JsonResponse(
        {
            "areas": [
                {
                    "code": a.code,
                    "label": str(a),
                    "within": a.parent.name if a.parent else "",
                    "remark": remark,
                }
                for a, remark in found
            ]
        }
    )
