"""What projections and backtests say about how they were made."""

import datetime as dt
from collections.abc import Mapping

from django.utils.translation import gettext as _

from methods.core.declarations import Choice
from methods.projection.auto import LearntWeights
from methods.projection.terms import Term
from popweb.inputs.about import method_sentences
from popweb.inputs.loading import Inputs
from popweb.lib.formats import day, number
from popweb.projections.request import Request
from popweb.results.notes import option_notes
from popweb.results.result import Note
from popweb.results.tables import Column, Kind, Table


def auto_is_top_down() -> str:
    return _("The automatic method always projects the larger areas first, even where sums are asked for.")


def request_notes(request: Request, regressors: Mapping[str, float]) -> list[Note]:
    """Of the options, less those that are noted apart."""
    lagged = _("%(name)s, with a lag of %(years)s years")
    indicators = (
        lagged % {"name": name, "years": number(lag, 1)} if lag else name for name, lag in regressors.items()
    )
    unused = ["child_woman_ratio"] * (request.child_woman_ratio == Request.child_woman_ratio)
    return option_notes(
        request,
        but=("method", "methods", "control", "fixed", "differentials", *unused),
        bounds=" – ".join(number(bound, 0 if bound > 1 else 4) for bound in request.bounds or ()),
        indicator="; ".join(indicators),
    )


def learnt_table(learnt: LearntWeights) -> Table:
    terms = {
        Term.TREND: _("Past growth of the area's share"),
        Term.SIZE: _("Size of the area"),
        Term.TREND_BY_SIZE: _("Past growth, by size"),
        Term.TREND_BY_PARENT: _("Past growth, by the parent's growth"),
        Term.RECENT: _("Growth in the last few years"),
    }
    if learnt.estimates:
        note = _("Learnt by projecting this dataset's own earlier counts, and drawn towards the defaults.")
    else:
        note = _("There are too few censuses to learn from, so the weights are the defaults.")
    if learnt.smoothness:
        smooth = _(
            "The yearly figures are smooth, as official estimates are, so %(share)s per cent of each figure "
            "continues the last year's growth undamped, and only the rest follows these weights."
        )
        note = " ".join([note, smooth % {"share": number(100 * learnt.smoothness)}])
    return Table(
        _("Weights"),
        _("Weights of the automatic method"),
        note,
        [
            Column(_("Term"), Kind.PROSE),
            Column(_("Weight"), Kind.PRECISE),
            Column(_("Default"), Kind.PRECISE),
        ],
        [
            [terms[term], float(weight), learnt.default_weights[term]]
            for term, weight in learnt.weights.items()
        ],
        frozen=0,
    )


def projection_sentences(method: Choice, census: dt.date, official: Inputs | None) -> str:
    """For the cover of a publication."""
    template = _("Figures after the counts of %(date)s are projected by the method “%(method)s”")
    text = method_sentences(template, method, date=day(census))
    if official:
        text += " " + _("The larger areas are those of %(source)s.") % {"source": official.source.label}
    return text
