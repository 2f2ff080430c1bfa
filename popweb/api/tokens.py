"""The page where users make and revoke their own tokens."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from popweb.api.models import Token, create_token


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name", "may_import"]


@never_cache
@login_required
def tokens(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    held = Token.objects.filter(user=request.user)
    form, secret = TokenForm(request.POST if request.method == "POST" else None), ""
    if form.is_valid():
        name = form.cleaned_data["name"]
        if held.filter(name=name).exists():
            form.add_error(
                "name", _("You already have a token with this name. Revoke it, or choose another.")
            )
        else:
            # There is no redirect, since the secret would have to be stored to outlive one.
            form, secret = TokenForm(), create_token(user=request.user, **form.cleaned_data)
    return render(request, "api/tokens.html", {"form": form, "secret": secret, "tokens": held})


@require_POST
@login_required
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk, user=request.user)
    token.delete()
    messages.success(request, _("The token “%(name)s” is revoked.") % {"name": token.name})
    return redirect("api-tokens")
