"""What every call goes through: who is asking, how often, with which parameters, and how it is refused."""

import inspect
import json
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.cache import patch_cache_control
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from ninja import NinjaAPI, Schema, Swagger
from ninja.security import HttpBearer

from popweb.api import rate, schemas
from popweb.api.models import find_token
from popweb.api.parameters import MOST_ROWS, Invalid, describe_parameters, read_parameters
from popweb.exports.files import CONTENT_TYPES
from popweb.inputs.scope import MOST_DATES
from popweb.lib.errors import BadOption, Refusal
from popweb.registry.access import SignInRequired, get_dataset
from popweb.results.result import MOST_FIGURES
from popweb.series.forms import RequestForm
from popweb.server.bounds import asks_for_a_file, refusal
from popweb.server.kept import kept_file
from popweb.server.places import Busy

View = Callable[..., Any]


class Token(HttpBearer):
    """With no token, the caller is whoever the pages would take them for."""

    def __call__(self, request: HttpRequest) -> Any:
        token = super().__call__(request)
        refused = "Authorization" in request.headers and not token
        if refused:
            request.user = AnonymousUser()
        if wait := rate.seconds_to_wait(request):
            message = _("The limit is %(calls)s calls a minute. Try again in %(seconds)s s.")
            facts = {"calls": rate.CALLS_A_MINUTE, "seconds": wait}
            raise Denied(429, message % facts, {"Retry-After": str(wait)})
        if refused:
            message = _("This token is wrong or revoked. Send a valid one as “Authorization: Bearer TOKEN”.")
            raise Denied(401, message, {"WWW-Authenticate": "Bearer"})
        return token or True

    def authenticate(self, request: HttpRequest, token: str) -> Any:
        if found := find_token(token):
            request.user = found.user
        return found


class Denied(Exception):
    pass


class Docs(Swagger):
    """django-ninja is not an installed app, so its own page would load scripts from another host."""

    def render_page(self, request: HttpRequest, api: NinjaAPI, **kwargs: Any) -> HttpResponse:
        options = self.settings | {"url": self.get_openapi_url(api, kwargs)}
        return render(request, "api/docs.html", {"swagger_settings": json.dumps(options, indent=1)})


api = NinjaAPI(
    title="popweb",
    version="1",
    urls_namespace="api",
    description=(
        "Every call but that for imports only reads. Public datasets and published releases need no token. "
        f"Limits: {rate.CALLS_A_MINUTE} calls a minute; {MOST_DATES:,} dates and {MOST_FIGURES:,} figures "
        f"in a result; {MOST_ROWS:,} rows in a page of JSON."
    ),
    auth=Token(),
    docs=Docs({"validatorUrl": None, "defaultModelsExpandDepth": 0}),
)


def call(path: str, answer: type[Schema], *form_classes: type[RequestForm]) -> Callable[[View], View]:
    """Serve a view at `path`. It takes the request, a valid form of each class, and the path's parts by
    keyword. It returns a file, or JSON in the shape of `answer`."""

    def register(view: View) -> View:
        def run(request: HttpRequest, **parts: Any) -> HttpResponseBase:
            if "\0" in request.path:
                raise Http404
            forms = read_parameters(request.GET, form_classes)

            def make() -> HttpResponseBase:
                content = view(request, *forms, **parts)
                return content if isinstance(content, HttpResponseBase) else json_response(content)

            if "slug" in parts and asks_for_a_file(request):
                response = kept_file(request, get_dataset(request, parts["slug"]), make)
            else:
                response = make()
            patch_cache_control(response, private=True)
            return response

        # django-ninja reads the path's parts from the signature, and must not see the forms there.
        first, *others = inspect.signature(view).parameters.values()
        run.__signature__ = inspect.Signature([first, *others[len(form_classes) :]])  # type: ignore[attr-defined]
        extra: dict[str, Any] = {"parameters": describe_parameters(form_classes), "security": [{}]}
        if any("format" in form_class.base_fields for form_class in form_classes):
            files = {kind.partition(";")[0] for kind in CONTENT_TYPES.values()} - {"application/json"}
            extra["responses"] = {200: {"content": {kind: {} for kind in sorted(files)}}}
        summary, _blank, description = inspect.cleandoc(view.__doc__ or "").partition("\n\n")
        api.get(
            path,
            response={200: answer, frozenset({400, 401, 404, 429, 503}): schemas.Errors},
            operation_id=view.__name__,
            url_name=view.__name__,
            summary=summary,
            description=description,
            tags=[view.__module__.rpartition(".")[2]],
            openapi_extra=extra,
        )(run)
        return view

    return register


def only(method: str, view: View) -> View:
    """django-ninja would refuse another method in plain text, and Django with a page about its forms."""

    @csrf_exempt
    @wraps(view)
    def answer(request: HttpRequest, **parts: Any) -> HttpResponseBase:
        if request.method != method:
            message = _("This call takes only %(method)s.") % {"method": method}
            return _refuse(405, [(None, message)], {"Allow": method})
        return view(request, **parts)

    return answer


def json_response(content: Any, status: int = 200, headers: dict[str, str] | None = None) -> JsonResponse:
    options = {"ensure_ascii": False, "allow_nan": False}
    return JsonResponse(content, status=status, headers=headers, json_dumps_params=options)


def _refuse(
    status: int, errors: Iterable[tuple[str | None, str]], headers: dict[str, str] | None = None
) -> JsonResponse:
    return json_response(
        {"errors": [{"parameter": name, "message": text} for name, text in errors]}, status, headers
    )


@api.exception_handler(Denied)
def _denied(request: HttpRequest, error: Denied) -> JsonResponse:
    status, message, headers = error.args
    return _refuse(status, [(None, message)], headers)


api.exception_handler(Busy)(refusal)


@api.exception_handler(Invalid)
def _invalid(request: HttpRequest, error: Invalid) -> JsonResponse:
    return _refuse(400, error.errors)


@api.exception_handler(Refusal)
def _refused(request: HttpRequest, error: Refusal) -> JsonResponse:
    return _refuse(400, [(error.option if isinstance(error, BadOption) else None, str(error))])


@api.exception_handler(Http404)
@api.exception_handler(SignInRequired)
def not_found(request: HttpRequest, error: Exception | None = None) -> JsonResponse:
    message = _("There is nothing here that you may read. Check the address in /api/v1/docs, and your token.")
    return _refuse(404, [(None, message)])
