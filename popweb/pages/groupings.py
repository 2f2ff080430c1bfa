"""Listing groupings, and making their groups by picking areas."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from popweb.inputs.loading import load_geography
from popweb.inputs.store import Store
from popweb.lib.errors import Refusal
from popweb.lib.formats import some_of
from popweb.lib.lists import lists_by_key
from popweb.pages.common import dataset_page, page_of, picked_by_code
from popweb.registry import actions, conflicts
from popweb.registry.access import get_dataset
from popweb.registry.admin.deleting import Deletion
from popweb.registry.models import Area, Dataset, Group, GroupArea, Grouping, Role
from popweb.series.fields import RepeatedField

#: Each area is a field of the form, and the server takes only so many.
_MOST_PICKED = (settings.DATA_UPLOAD_MAX_NUMBER_FIELDS or 10_000) - 50


def _editing(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """A form that is sent is checked against what is stored, and saved, with the dataset locked."""

    @wraps(view)
    def locked(request: HttpRequest, slug: str, **parts: Any) -> HttpResponse:
        if request.method != "POST":
            return view(request, slug, **parts)
        dataset = get_dataset(request, slug, Role.EDITOR)
        try:
            with transaction.atomic():
                conflicts.lock(Dataset.objects.filter(pk=dataset.pk))
                return view(request, slug, **parts)
        except Http404:
            if page := conflicts.gone(request):
                return page
            raise

    return locked


def _version(form: forms.Form, values: dict[str, Any]) -> conflicts.Version:
    texts = {name: values.get(name) or "" for name, field in form.fields.items() if not field.disabled}
    return {
        name: conflicts.value(
            form[name].label, text if isinstance(text, str) else ", ".join(sorted(filter(None, text)))
        )
        for name, text in texts.items()
    }


def _check(form: Any) -> None:
    """The form edits its initial values."""
    form.edits(_version(form, form.initial))
    form.check.typed = _version(form, {field.name: field.value() for field in form})


def groupings(request: HttpRequest, slug: str) -> HttpResponse:
    dataset = get_dataset(request, slug)
    counted = dataset.groupings.annotate(
        group_count=Count("groups", distinct=True), area_count=Count("groups__listed")
    )
    context = {"page": page_of(request, counted.order_by("name"), 50), "has_areas": dataset.areas.exists()}
    return dataset_page(request, dataset, "groupings/list", "groupings", context)


def _field(model: Any, name: str, **changes: Any) -> forms.Field:
    return model._meta.get_field(name).formfield(**changes)


class NameForm(conflicts.CheckedForm, forms.Form):
    name = _field(Grouping, "name")


@_editing
def grouping(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
    """Its groups. An editor can rename it here."""
    is_post = request.method == "POST"
    dataset = get_dataset(request, slug, Role.EDITOR if is_post else None)
    stored = get_object_or_404(dataset.groupings, pk=pk)
    form = NameForm(request.POST if is_post else None, initial={"name": stored.name})
    _check(form)
    if form.is_valid():
        try:
            actions.rename_grouping(user=_user(request), grouping=stored, **form.cleaned_data)
        except ValidationError as error:
            form.add_error("name", error.messages)
            stored.refresh_from_db()
        else:
            return redirect(stored)
    page = page_of(request, stored.groups.order_by("code"), 50)
    listed = GroupArea.objects.filter(group__in=list(page)).select_related("area").order_by("area__code")
    areas = lists_by_key((row.group_id, str(row.area)) for row in listed)
    groups = [(group, some_of(areas.get(group.pk, []))) for group in page]
    context = {"grouping": stored, "form": form, "page": page, "groups": groups}
    return dataset_page(request, dataset, "groupings/grouping", "groupings", context)


class GroupForm(conflicts.CheckedForm, forms.Form):
    grouping = _field(
        Grouping,
        "name",
        label=gettext_lazy("Grouping"),
        widget=forms.TextInput({"list": "groupings", "autocomplete": "off"}),
        help_text=gettext_lazy("A new name starts a grouping. One that exists gains this group."),
    )
    name = _field(Group, "name", label=gettext_lazy("Name of the group"))
    code = _field(
        Group,
        "code",
        label=gettext_lazy("Code of the group"),
        required=False,
        help_text=gettext_lazy("It stands for the group in results. Leave it empty to get one."),
    )
    area = RepeatedField(
        "CODE", label=gettext_lazy("Areas"), help_text=gettext_lazy("Of any level, each with all below it.")
    )

    def __init__(self, dataset: Dataset, data: QueryDict | None, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial, label_suffix="")
        self.areas, self.store = {area.code: area for area in dataset.areas.all()}, Store(dataset)

    def clean_area(self) -> list[Area]:
        texts = self.cleaned_data["area"]
        if not texts:
            raise ValidationError(_("Pick at least one area."))
        return list({area for text in texts for area in self._find(text)})

    def _find(self, text: str) -> list[Area]:
        """A code is kept as it is given, since the codes of a list tell which map it was written on."""
        for codes in ([text], text.split("+")):
            if all(code in self.areas for code in codes):
                return [self.areas[code] for code in codes]
        try:
            geography = load_geography(self.store)
            code = geography.codes[geography.find(text)]
        except Refusal as refusal:
            raise ValidationError(str(refusal)) from None
        if code not in self.areas:
            raise ValidationError(_("People who are not yet assigned cannot be listed in a group."))
        return [self.areas[code]]


@_editing
def group(request: HttpRequest, slug: str, pk: int | None = None) -> HttpResponse:
    """A stored group, or a new one that starts from the areas in the address."""
    dataset = get_dataset(request, slug, Role.EDITOR)
    if not dataset.areas.exists():
        return dataset_page(request, dataset, "no_counts", "groupings", {})
    stored = None if pk is None else get_object_or_404(Group, grouping__dataset=dataset, pk=pk)
    initial: dict[str, Any] = {"grouping": request.GET.get("grouping"), "area": request.GET.getlist("area")}
    if stored:
        codes = sorted(stored.listed.values_list("area__code", flat=True))
        initial = {"grouping": stored.grouping.name, "name": stored.name, "code": stored.code, "area": codes}
    form = GroupForm(dataset, request.POST if request.method == "POST" else None, initial)
    form.fields["grouping"].disabled = stored is not None
    if stored:
        _check(form)
    if form.is_valid():
        data = form.cleaned_data
        try:
            saved = actions.save_group(
                user=_user(request), dataset=dataset, group=stored, areas=data.pop("area"), **data
            )
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            messages.success(request, _("Saved: %(group)s.") % {"group": saved})
            return redirect(saved.grouping)
    context = {"form": form, "group": stored, "is_too_long": len(initial["area"]) > _MOST_PICKED}
    context |= picked_by_code(form["area"].value(), form.areas.values())
    return dataset_page(request, dataset, "groupings/group", "groupings", context)


@_editing
def delete_grouping(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
    dataset = get_dataset(request, slug, Role.EDITOR)
    return _delete(request, dataset, get_object_or_404(dataset.groupings, pk=pk))


@_editing
def delete_group(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
    dataset = get_dataset(request, slug, Role.EDITOR)
    return _delete(request, dataset, get_object_or_404(Group, grouping__dataset=dataset, pk=pk))


def _delete(request: HttpRequest, dataset: Dataset, row: Grouping | Group) -> HttpResponse:
    back = row.grouping if isinstance(row, Group) else row
    deletion = Deletion(type(row).objects.filter(pk=row.pk))
    check = conflicts.Check(deletion.version(), request.POST if request.method == "POST" else None)
    if request.method != "POST" or check.is_stale:
        context = {"row": row, "back": back, "check": check}
        return dataset_page(request, dataset, "groupings/delete", "groupings", context)
    deletion.carry_out(_user(request))
    messages.success(request, _("The deletion is done."))
    return redirect("groupings", dataset.slug) if back is row else redirect(back)


def _user(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user
