"""The questions that a page puts about a file."""

from django.utils.translation import gettext as _

from popweb.imports.layout import Layout
from popweb.imports.report import Question, Report


def questions_to_show(report: Report, layout: Layout) -> list[Question]:
    """An error that is in no cell may be in the date that was typed, so that stays open to correction."""
    questions = report.questions
    is_asked = any(question.setting == "date" for question in questions)
    if layout.date and not is_asked and any(error.ref is None for error in report.errors):
        return [Question("date", _("Which date are the figures for?"), assumed=layout.date), *questions]
    return questions
