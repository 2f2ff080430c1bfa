"""What every model's admin shares: each page and form is confined to the user's datasets."""

from collections import defaultdict
from functools import reduce
from typing import Any, cast

from django.contrib import admin
from django.contrib.admin.utils import unquote
from django.contrib.admin.widgets import AdminTextareaWidget
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import BigIntegerField, DateField, Model, Prefetch, Q, QuerySet, TextField
from django.forms import ModelChoiceField, ModelForm
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _

from popweb.registry import conflicts
from popweb.registry.admin import deleting, history
from popweb.registry.admin.checked import CheckedAdmin
from popweb.registry.admin.figures import FiguresForm
from popweb.registry.admin.scope import as_key, datasets_for, datasets_in_view, forget_roles, rows_within
from popweb.registry.admin.search import refers_to, search_words, text_contains
from popweb.registry.admin.widgets import DatasetAutocomplete
from popweb.registry.forms import DayField, WholeNumberField
from popweb.registry.models import Dataset, Role, Upload
from popweb.registry.models.uploads import Imported


class DatasetRowAdmin(CheckedAdmin):
    """The admin of a model with a history, whose rows each belong to one dataset.

    Membership decides everything; Django's model permissions play no part. A form is bound to one
    dataset, so a row can neither leave its dataset nor refer to a row of another.
    """

    #: The foreign keys that lead from a row to its dataset.
    dataset_path = "dataset"
    #: The role needed to add, change and delete.
    role_to_change = Role.EDITOR
    #: The related rows that `str(row)` reads, and those that only the list's columns read.
    label_prefetch: tuple[str, ...] = ()
    list_prefetch: tuple[str, ...] = ()
    #: Read-only lines under the fields of a row that exists.
    details: tuple[str, ...] = ()
    #: The fields whose large changes need confirming. A form that has any also takes a reason.
    figures: tuple[str, ...] = ()

    actions = ["delete_selected"]
    list_per_page = 50
    list_select_related = ()
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False
    change_list_template = "admin/registry/rows.html"
    formfield_overrides = {
        TextField: {"widget": AdminTextareaWidget({"rows": 3})},
        DateField: {"form_class": DayField},
        BigIntegerField: {"form_class": WholeNumberField},
    }

    # Rows

    def rows_of(self, datasets: list[Dataset]) -> QuerySet[Any]:
        return rows_within(self.model, self.dataset_path, datasets).prefetch_related(*self.label_prefetch)

    def dataset_of(self, row: Model) -> Dataset:
        return cast(Dataset, reduce(getattr, filter(None, self.dataset_path.split("__")), row))

    def admin_of(self, field: str) -> "DatasetRowAdmin":
        """The admin of the model that a foreign key refers to."""
        related = self.opts.get_field(field).related_model
        return cast(DatasetRowAdmin, self.admin_site.get_model_admin(cast(type[Model], related)))

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        rows = self.rows_of(datasets_in_view(request)).order_by(*self.get_ordering(request))
        if issubclass(self.model, Imported):
            rows = rows.prefetch_related(Prefetch("upload", Upload.objects.only("file_name")))
        return rows.prefetch_related(*self.list_prefetch)

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Any:
        """A row of another dataset answers exactly as one that does not exist."""
        row = self.get_queryset(request).filter(pk=as_key(object_id)).first()
        if row is None:
            raise Http404
        return row

    def lock(self, request: HttpRequest, rows: QuerySet[Any]) -> None:
        """As an import does. The user's role may have changed during the wait."""
        conflicts.lock(Dataset.objects.filter(pk__in=rows.values(self.dataset_path or "pk")))
        forget_roles(request)

    # Permissions

    def _allows(self, request: HttpRequest, role: Role, row: Model | None) -> bool:
        datasets = datasets_for(request, role)
        return bool(datasets) if row is None else self.dataset_of(row) in datasets

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def has_view_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return self._allows(request, Role.VIEWER, obj) or (obj is None and request.user.is_superuser)

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return self._allows(request, self.role_to_change, obj)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_change_permission(request)

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return self.has_change_permission(request, obj)

    # Lists

    def matching(self, word: str) -> Q:
        """The rows that have a folded word in a search field. A foreign key searches its own admin."""
        found, fields_by_admin = Q(), defaultdict(list)
        for field in self.search_fields:
            if self.opts.get_field(field).is_relation:
                fields_by_admin[self.admin_of(field)].append(field)
            else:
                found |= text_contains(field, word)
        for related, fields in fields_by_admin.items():
            found |= refers_to(fields, related.model._default_manager.filter(related.matching(word)))
        return found

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        return queryset.filter(*map(self.matching, search_words(search_term))), False

    def get_list_display(self, request: HttpRequest) -> Any:
        is_single = len(datasets_in_view(request)) == 1
        return [column for column in self.list_display if not (is_single and column == "dataset")]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        datasets = datasets_in_view(request)
        dataset = datasets[0] if len(datasets) == 1 else self._dataset_linked(request.GET.dict(), datasets)
        return super().changelist_view(request, {"dataset": dataset})

    @admin.display(description=_("from file"))
    def origin(self, row: Imported) -> str:
        return row.upload.file_name if row.upload else str(_("Entered by hand"))

    # Forms

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if dataset := self._dataset_to_add_to(request):
            return super().add_view(request, f"?dataset={dataset.pk}")
        datasets = datasets_for(request, self.role_to_change)
        return self.page(request, "choose_dataset", _("Choose a dataset"), datasets=datasets)

    def _dataset_to_add_to(self, request: HttpRequest) -> Dataset | None:
        """The dataset that the request names or implies; nothing if the user has yet to choose."""
        datasets = datasets_for(request, self.role_to_change)
        given = request.POST.dict() | self.get_changeform_initial_data(request)
        if "dataset" in given:
            datasets = [dataset for dataset in datasets if dataset.pk == as_key(given["dataset"])]
        if not datasets:
            raise PermissionDenied
        return datasets[0] if len(datasets) == 1 else self._dataset_linked(given, datasets)

    def _dataset_linked(self, given: dict[str, Any], datasets: list[Dataset]) -> Dataset | None:
        """The dataset of a related row that is given, such as the area of `?area=12`."""
        for field in self.opts.fields:
            if field.is_relation and field.editable and field.name in given:
                related = self.admin_of(field.name)
                if row := related.rows_of(datasets).filter(pk=as_key(given[field.name])).first():
                    return related.dataset_of(row)
        return None

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """A new row starts from the filters of the list that led to it."""
        return QueryDict(request.GET.get("_changelist_filters", "")).dict() | request.GET.dict()

    def get_readonly_fields(self, request: HttpRequest, obj: Model | None = None) -> Any:
        return self.details if obj else ()

    def get_fields(self, request: HttpRequest, obj: Model | None = None) -> Any:
        return [*(self.fields or ()), *(self.details if obj else ())]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        """Foreign keys go without the pop-up buttons, whose forms would not share the dataset."""
        if db_field.is_relation:
            return db_field.formfield(**kwargs)
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_form(
        self, request: HttpRequest, obj: Model | None = None, change: bool = False, **kwargs: Any
    ) -> Any:
        dataset = self.dataset_of(obj) if obj else self._dataset_to_add_to(request)
        if dataset is None:
            raise PermissionDenied
        form: Any = super().get_form(request, obj, change, **kwargs)
        if obj and self.figures and self.has_change_permission(request, obj):
            form = type(form.__name__, (FiguresForm, form), {"figures": self.figures})
        form.dataset = dataset
        for name, field in form.base_fields.items():
            if isinstance(field, ModelChoiceField):
                if name in self.autocomplete_fields:
                    field.widget = DatasetAutocomplete(self.opts.get_field(name), self.admin_site, dataset)
                    field.widget.is_required = field.required
                field.queryset = self.admin_of(name).rows_of([dataset])
                if name == "dataset":
                    field.initial, field.disabled = dataset.pk, True
        return form

    def render_change_form(self, request: HttpRequest, context: Any, *args: Any, **kwargs: Any) -> Any:
        context["dataset"] = context["adminform"].form.dataset
        return super().render_change_form(request, context, *args, **kwargs)

    def get_view_on_site_url(self, obj: Any = None) -> str | None:
        return obj.get_absolute_url() if hasattr(obj, "get_absolute_url") else None

    def save_model(self, request: HttpRequest, obj: Any, form: ModelForm, change: bool) -> None:
        """A row saved as it was keeps its file, and gains no version."""
        if change and not form.has_changed():
            return
        if isinstance(obj, Imported):
            obj.upload = None
        obj.save()

    # History. Django's own log is not kept: it names no dataset, so it would outlive a membership.

    def log_addition(self, *args: Any, **kwargs: Any) -> Any:
        return None

    log_change = log_addition

    def get_urls(self) -> list[URLPattern]:
        name = f"{self.opts.app_label}_{self.opts.model_name}_deleted"
        return [
            path("deleted/", self.admin_site.admin_view(self.deleted_view), name=name),
            *super().get_urls(),
        ]

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        row = self.get_object(request, unquote(object_id))
        return self.page(request, "history", _("History"), row, entries=self.history_of(row))

    def history_of(self, row: Any) -> list[history.Entry]:
        return history.changes_of(row.history.all())

    def deleted_view(self, request: HttpRequest) -> HttpResponse:
        versions = rows_within(self.model, self.dataset_path, datasets_in_view(request), history=True)
        entries, pager = history.deletions_among(versions, request.GET.get("page"))
        return self.page(request, "history", _("Deleted rows"), entries=entries, pager=pager)

    # Deleting

    def carry_out(self, deletion: deleting.Deletion, user: User) -> bool:
        """Where other rows must follow a deletion, an admin extends this."""
        return deletion.carry_out(user)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        row = self.get_object(request, unquote(object_id))
        return deleting.confirm_and_delete(self, request, self.model._default_manager.filter(pk=row.pk), row)

    @admin.action(description=_("Delete the selected rows"), permissions=["delete"])
    def delete_selected(self, request: HttpRequest, queryset: QuerySet[Any]) -> HttpResponse:
        return deleting.confirm_and_delete(self, request, queryset)

    def page(
        self, request: HttpRequest, template: str, title: Any, row: Model | None = None, **context: Any
    ) -> HttpResponse:
        """A page of our own about a row, or about the whole list."""
        request.current_app = self.admin_site.name
        context |= self.admin_site.each_context(request) | {"title": title, "opts": self.opts}
        if row is not None:
            context |= {"row": row, "subtitle": str(row), "dataset": self.dataset_of(row)}
        return TemplateResponse(request, f"admin/registry/{template}.html", context)
