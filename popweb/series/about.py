"""How a series was made, in one paragraph for those who did not ask for it."""

from django.utils.translation import gettext as _

from methods.interpolation.catalogue import CURVES
from methods.interpolation.options import BOUNDARIES, RECONCILIATIONS
from popweb.inputs.about import boundaries_sentences, method_sentences
from popweb.inputs.corrections import figures_name
from popweb.series.request import SeriesRequest
from popweb.series.sources import Sources


def series_method(request: SeriesRequest, sources: Sources) -> str:
    template = _("Figures between the counts are estimated by the method “%(method)s”")
    if not sources.counts.source.holds_counts:
        template = _("Figures between those of the source are estimated by the method “%(method)s”")
    sentences = [
        method_sentences(template, CURVES[request.method]),
        _(RECONCILIATIONS[request.reconcile].explanation),
        boundaries_sentences(BOUNDARIES, request.boundaries),
    ]
    if sources.control:
        sentences.append(
            _("They are fitted to the totals of %(source)s.") % {"source": sources.control.source.label}
        )
    if sources.shares:
        sentences.append(_("The totals are split by the shares of the categories in the counts."))
    if sources.counts.corrections:
        sentences.append(figures_name(sources.counts))
    if request.extrapolate:
        sentences.append(_("Figures outside the counts are extrapolated, and flagged."))
    return " ".join(sentences)
