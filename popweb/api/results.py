"""The calls that compute, through the same forms and functions as the pages."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from popweb.api import schemas
from popweb.api.answers import Json, backtest_page, crosswalk_page, listing_page, pyramids_page, result_page
from popweb.api.calls import call
from popweb.api.parameters import Paging, format_field
from popweb.crosswalks.answer import compute_crosswalk
from popweb.crosswalks.files import crosswalk_file
from popweb.crosswalks.forms import CrosswalkForm
from popweb.exports.files import RESULT_FORMATS, result_file
from popweb.exports.publication import asked_publication
from popweb.growth.balance import compute_balance
from popweb.growth.files import listing_file
from popweb.growth.forms import BalanceForm, RatesForm
from popweb.growth.listing import Listing
from popweb.growth.rates import compute_rates
from popweb.inputs.loading import load
from popweb.lib.errors import BadOption
from popweb.pages.common import download
from popweb.projections.backtest import Report, compute_backtest
from popweb.projections.backtest_files import backtest_file, backtest_lines
from popweb.projections.forms import BacktestForm, ProjectionForm
from popweb.projections.project import compute_projection
from popweb.pyramids.answer import compute_pyramids, pyramids_file
from popweb.pyramids.forms import PyramidForm
from popweb.registry.access import get_dataset
from popweb.results.result import Result
from popweb.series.between import BetweenReport, compute_between
from popweb.timeline.answer import compute_timeline
from popweb.timeline.forms import TimelineForm

Answer = Json | HttpResponseBase


class Output(Paging):
    format = format_field(RESULT_FORMATS)
    publication = forms.BooleanField(
        label="A workbook to publish: a cover, parent columns, named levels, a filter and grouped rows",
        required=False,
    )
    long_sheet = forms.BooleanField(label="The same, with a long sheet for pivot tables", required=False)

    def clean(self) -> dict[str, Any]:
        data = super().clean() or {}
        for name in ("publication", "long_sheet"):
            if data.get(name) and data.get("format", "xlsx") != "xlsx":
                self.add_error(name, _("A publication is a workbook. Add format=xlsx."))
        return data

    def answer(self, request: HttpRequest, result: Result, name: str) -> Answer:
        asked = self.cleaned_data
        if asked["format"] == "json":
            return result_page(request, self, result)
        file = result_file(
            result, asked["format"], asked.get("formulas", False), asked_publication(asked.get)
        )
        return download(file, name)


class SeriesOutput(Output):
    formulas = forms.BooleanField(label="Write a workbook's figures as live formulas", required=False)


class ListingOutput(Paging):
    format = format_field(["csv", "xlsx"])

    def answer(self, request: HttpRequest, listing: Listing, name: str) -> Answer:
        if self.cleaned_data["format"] == "json":
            return listing_page(request, self, listing)
        return download(listing_file(listing, self.cleaned_data["format"]), name)


class BacktestOutput(Paging):
    format = format_field(["csv", "xlsx"])
    by_area = forms.BooleanField(label="List each area's error instead of the ranking", required=False)


@call("/datasets/{slug}/series", schemas.Figures, TimelineForm, SeriesOutput)
def series(request: HttpRequest, form: TimelineForm, output: SeriesOutput, slug: str) -> Answer:
    """Population by area and date, between the counts

    With `by`, these are control totals for a survey.
    """
    if output.cleaned_data["formulas"] and output.cleaned_data["format"] != "xlsx":
        raise BadOption("formulas", _("Formulas need a workbook. Add format=xlsx."))
    dataset = get_dataset(request, slug)
    return output.answer(request, compute_timeline(dataset, form.request()), f"{slug}-series")


@call("/datasets/{slug}/projections", schemas.Figures, ProjectionForm, Output)
def projections(request: HttpRequest, form: ProjectionForm, output: Output, slug: str) -> Answer:
    """Population after the last census, with 80% intervals"""
    dataset = get_dataset(request, slug)
    return output.answer(request, compute_projection(dataset, form.request()), f"{slug}-project")


@call("/datasets/{slug}/backtests", schemas.Backtest, BacktestForm, BacktestOutput)
def backtests(request: HttpRequest, form: BacktestForm, output: BacktestOutput, slug: str) -> Answer:
    """The projection methods, ranked by their errors on a held-out census

    With `between`, the curves of a series, ranked by their errors between censuses.
    """
    dataset, asked = get_dataset(request, slug), output.cleaned_data
    report: Report | BetweenReport
    if form.is_between:
        report = compute_between(dataset, form.between_request())
        lines, file = report.lines(asked["by_area"]), report.file
    else:
        report = compute_backtest(dataset, form.request())
        lines, file = backtest_lines(report, asked["by_area"]), partial(backtest_file, report)
    if asked["format"] == "json":
        return backtest_page(request, output, report, lines)
    return download(file(asked["format"], asked["by_area"]), f"{slug}-backtest")


@call("/datasets/{slug}/pyramid", schemas.Pyramids, PyramidForm, ListingOutput)
def pyramid(request: HttpRequest, form: PyramidForm, output: ListingOutput, slug: str) -> Answer:
    """Each area's pyramid, median age, and dependency and sex ratios"""
    pyramids = compute_pyramids(get_dataset(request, slug), form.request()).pyramids
    if output.cleaned_data["format"] == "json":
        return pyramids_page(request, output, pyramids)
    return download(pyramids_file(pyramids, output.cleaned_data["format"]), f"{slug}-pyramid")


@call("/datasets/{slug}/rates", schemas.Rates, RatesForm, ListingOutput)
def rates(request: HttpRequest, form: RatesForm, output: ListingOutput, slug: str) -> Answer:
    """Change, growth rates and doubling time in each census interval"""
    dataset = get_dataset(request, slug)
    listing = compute_rates(dataset, form.request(), load(dataset, form.cleaned_data["source"]))
    return output.answer(request, listing, f"{slug}-rates")


@call("/datasets/{slug}/balance", schemas.Balances, BalanceForm, ListingOutput)
def balance(request: HttpRequest, form: BalanceForm, output: ListingOutput, slug: str) -> Answer:
    """The population expected from births, deaths and migration, against the one counted"""
    dataset = get_dataset(request, slug)
    listing = compute_balance(dataset, form.request(), load(dataset, form.cleaned_data["source"]))
    return output.answer(request, listing, f"{slug}-balance")


@call("/datasets/{slug}/crosswalk", schemas.Crosswalk, CrosswalkForm, ListingOutput)
def crosswalk(request: HttpRequest, form: CrosswalkForm, output: ListingOutput, slug: str) -> Answer:
    """The share of each area of one date that lies in each area of another"""
    dataset, file_format = get_dataset(request, slug), output.cleaned_data["format"]
    result = compute_crosswalk(dataset, form.request(), form.load(dataset))
    if file_format == "json":
        return crosswalk_page(request, output, result)
    return download(crosswalk_file(result, file_format), f"{slug}-crosswalk")
