"""`popweb backtest`."""

from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from popweb.exports.files import File
from popweb.management.requests import RequestCommand
from popweb.projections.age_errors import age_notes
from popweb.projections.backtest import Report, compute_backtest
from popweb.projections.backtest_files import backtest_file
from popweb.projections.forms import BacktestForm
from popweb.registry.models import Dataset
from popweb.series.between import BetweenReport, compute_between


class Command(RequestCommand[BacktestForm]):
    help = (
        "Hold out a census (by default the last), project it by each method, and rank the methods. "
        "With --between, rank the curves between censuses."
    )
    form_class = BacktestForm

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--by-area", action="store_true", help="list each area's error instead of the ranking"
        )

    def answer(self, dataset: Dataset, form: BacktestForm, file_format: str, options: dict[str, Any]) -> File:
        if form.is_between:
            between = compute_between(dataset, form.between_request())
            self._introduce(between)
            self.tell(between.recommendation)
            return between.file(file_format, options["by_area"])
        report = compute_backtest(dataset, form.request())
        self._introduce(report)
        self.explain(report.legend if options["by_area"] else ())
        for note in age_notes(report.ages) if report.ages else ():
            self.tell(f"{note.label}: {note.text}")
        self.tell(report.recommendation)
        return backtest_file(report, file_format, options["by_area"])

    def _introduce(self, report: Report | BetweenReport) -> None:
        self.tell(report.subtitle)
        for note in report.left_out:
            self.tell(_("Left out") + f": {note.label}. {note.text}")
        self.warn(*report.warnings)
