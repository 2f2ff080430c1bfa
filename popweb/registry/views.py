"""The page that creates a dataset."""

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from popweb.registry.actions import create_dataset
from popweb.registry.forms import DatasetForm


@login_required
def new_dataset(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    form = DatasetForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        return redirect(create_dataset(user=request.user, **form.cleaned_data))
    return render(request, "registry/new_dataset.html", {"form": form})
