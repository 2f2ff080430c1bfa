"""The one call that writes: importing files."""

from dataclasses import replace

from django import forms
from django.contrib.auth.models import User
from django.db import OperationalError
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django_tasks_db.utils import is_locked_database_exception

from popweb.api import schemas
from popweb.api.answers import Json
from popweb.api.calls import Denied, api, json_response
from popweb.api.models import Token
from popweb.api.parameters import Invalid, describe_parameters, read_parameters
from popweb.imports.batch import Outcome, import_files, sharing_dates
from popweb.imports.forms import UploadForm
from popweb.imports.kinds import KINDS
from popweb.imports.layout import CHOICES
from popweb.lib import cost
from popweb.registry.access import get_dataset, has_role
from popweb.registry.models import Role
from popweb.series.forms import RequestForm
from popweb.server.places import Busy

_SETTINGS = ("kind", "sheet", "date", "date_order", "encoding")
_FILE = {"type": "string", "format": "binary"}
_BODY = {
    "type": "object",
    "required": ["file"],
    "properties": {"file": {"type": "array", "items": _FILE}, "layout": _FILE},
}


def _one_of(label: str, *values: str) -> forms.ChoiceField:
    choices = [(value, value) for value in values]
    return forms.ChoiceField(label=f"{label}: {', '.join(values)}", choices=choices, required=False)


class ImportForm(RequestForm):
    source = UploadForm.base_fields["source"]
    kind = _one_of("Kind of file", *KINDS)
    sheet = forms.CharField(label="The sheet to read", required=False)
    date = forms.CharField(
        label="Reference dates, separated by commas, or a day such as 06-30", required=False
    )
    date_order = _one_of("How to read 03/04/2005", *CHOICES["date_order"])
    encoding = _one_of("Of a text file that is not Unicode", *CHOICES["encoding"])
    replace = forms.BooleanField(label="Overwrite stored data that differs", required=False)
    dry_run = forms.BooleanField(label="Check the files and save nothing", required=False)


@api.post(
    "/datasets/{slug}/imports",
    response={200: schemas.Imports, frozenset({400, 401, 403, 404, 429, 503}): schemas.Errors},
    operation_id="imports",
    url_name="imports",
    summary="Import one file or several: all of them, or nothing",
    description="It needs a token that may import, of an editor or owner of the dataset.",
    tags=["imports"],
    openapi_extra={
        "parameters": describe_parameters([ImportForm]),
        "requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _BODY}}},
    },
)
def imports(request: HttpRequest, slug: str) -> JsonResponse:
    token = getattr(request, "auth", None)
    # A browser's session is not enough, or another site could send a form here in its name.
    if not isinstance(token, Token):
        message = _("This token is wrong or revoked. Send a valid one as “Authorization: Bearer TOKEN”.")
        raise Denied(401, message, {"WWW-Authenticate": "Bearer"})
    dataset = get_dataset(request, slug.replace("\0", " "))
    assert isinstance(request.user, User)
    if not token.may_import or not has_role(dataset, request.user, Role.EDITOR):
        raise Denied(403, _("Importing needs a token that may import, of an editor of the dataset."), {})
    # Parameters may come beside the files, where leaving out `dry_run` in silence would save them.
    given = request.GET.copy()
    given.update(request.POST)
    asked = read_parameters(given, [ImportForm])[0].cleaned_data
    cost.expect(counts=sum(file.size or 0 for file in request.FILES.getlist("file")) // 10)
    form = UploadForm(dataset, {"source": asked["source"]}, request.FILES)
    if not form.is_valid():
        raise Invalid((name, str(text)) for name, texts in form.errors.items() for text in texts)
    settings = {name: asked[name] for name in _SETTINGS if asked[name]}
    files = [replace(file, layout=replace(file.layout, **settings)) for file in form.cleaned_data["files"]]
    try:
        outcomes = import_files(
            sharing_dates(files, dataset),
            dataset=dataset,
            user=request.user,
            replace=asked["replace"],
            dry_run=asked["dry_run"],
        )
    except OperationalError as error:
        if is_locked_database_exception(error):
            raise Busy from None
        raise
    if refusals := [("file", outcome.refusal) for outcome in outcomes if outcome.refusal]:
        raise Invalid(refusals)
    is_saved = not asked["dry_run"] and any(outcome.changes_anything for outcome in outcomes)
    return json_response({"saved": is_saved, "files": list(map(_described, outcomes))})


def _described(outcome: Outcome) -> Json:
    report = outcome.report
    return {
        "name": outcome.file.name,
        "kind": outcome.kind and outcome.kind.name,
        "changes": [tally._asdict() | {"label": str(tally.label)} for tally in outcome.tallies],
        "totals_checked": outcome.totals_checked,
        "totals_agreeing": outcome.totals_agreeing,
        "assumptions": list(map(str, report.questions)),
        "warnings": list(map(str, report.warnings())),
        "notes": list(map(str, report.notes())),
    }
