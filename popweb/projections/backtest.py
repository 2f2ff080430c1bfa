"""The one function that answers a request for a backtest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from methods.core.flag_bits import any_of
from methods.projection.age_errors import AgeErrors
from methods.projection.backtesting import Backtest, Score, backtest
from methods.projection.catalogue import ALL_METHODS
from methods.projection.errors import Unavailable
from methods.projection.measures import ACCEPTABLE, GOOD
from methods.projection.options import BACKTEST_CONTROLS
from popweb.inputs.corrections import corrected, correction_warnings, figures_name, figures_note
from popweb.inputs.loading import Inputs, load
from popweb.inputs.notes import dataset_note, short_total_warnings, source_note
from popweb.lib import cost, progress
from popweb.lib.formats import day, number, some_of
from popweb.projections.age_errors import age_notes
from popweb.projections.evidence import load_evidence
from popweb.projections.notes import auto_is_top_down, request_notes
from popweb.projections.refusals import projection_refusals, unavailable_reason
from popweb.projections.request import BacktestRequest
from popweb.projections.result import PROJECTION_FLAGS
from popweb.registry.models import Dataset
from popweb.results.flags import FlagText
from popweb.results.notes import version_note
from popweb.results.result import Note, Row

#: One census cannot tell apart methods whose mean errors are within this ratio.
_CLOSE = 1.1


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    test: Backtest
    #: The areas scored.
    rows: list[Row]
    notes: list[Note]
    warnings: list[str]
    left_out: list[Note]
    #: The errors by sex and age, if they were asked for.
    ages: AgeErrors | None

    @cached_property
    def recommended(self) -> Score:
        """The best method; or `auto` where it comes close, since it is the steadier from census to census."""
        best = self.test.scores[0]
        close = (s for s in self.test.scores if s.measures.mape <= best.measures.mape * _CLOSE)
        return next((score for score in close if ALL_METHODS[score.method].is_automatic), best)

    @property
    def recommendation(self) -> str:
        best, chosen = self.test.scores[0], self.recommended
        if len(self.test.scores) == 1:
            advice = _("Only %(chosen)s was tested. Its mean error was %(error)s per cent.")
        elif chosen is best:
            advice = _("Use %(chosen)s: it had the smallest mean error, %(error)s per cent.")
        else:
            advice = _(
                "Use %(chosen)s, with a mean error of %(error)s per cent. %(best)s did a little better, "
                "at %(least)s, but one census cannot tell them apart."
            )
        mape = chosen.measures.mape
        verdicts = [_("That is good."), _("That is acceptable."), _("That is poor, so publish with caution.")]
        facts = {"chosen": _(ALL_METHODS[chosen.method].name), "best": _(ALL_METHODS[best.method].name)}
        facts |= {"error": number(mape, 2), "least": number(best.measures.mape, 2)}
        about = [_("This is about the totals; the errors by sex and age are given apart.")] * bool(self.ages)
        return " ".join([advice % facts, verdicts[(mape > GOOD) + (mape > ACCEPTABLE)], *about])

    @cached_property
    def legend(self) -> list[FlagText]:
        return PROJECTION_FLAGS.within(any_of(np.array([score.flags for score in self.test.scores])))


def compute_backtest(dataset: Dataset, request: BacktestRequest, inputs: Inputs | None = None) -> Report:
    inputs = inputs or load(dataset, request.source)
    inputs = corrected(inputs) if request.corrected else inputs
    geography, tree = inputs.geography, inputs.geography.tree
    within = np.zeros(len(tree), dtype=bool)
    within[request.where.select(geography, tree, list(zip(range(len(tree)))))] = True
    methods = request.methods or [
        key for key, method in ALL_METHODS.items() if not request.by or method.is_automatic or method.by_age
    ]
    request.refuse_unused(methods)
    cost.expect(counts=inputs.territory.counts.size * len(methods) // 2)
    loaded = load_evidence(inputs, methods, request)
    later = [_("A backtest reads only what is dated up to the census before the one held out.")]
    evidence = loaded.evidence
    later *= bool(evidence.indicators or (evidence.components and len(evidence.components.edges)))
    progress.stage(_("Testing the methods"))
    with projection_refusals(geography, [*loaded.remarks, *later]):
        test = backtest(
            inputs.territory,
            request.target,
            track=progress.track,
            evidence=evidence,
            only=within if request.where.areas else None,
            level=request.where.level,
            by_age=bool(request.by),
            **request.options | {"methods": methods},
        )
    rows = [
        Row(*geography.describe(union, test.target.toordinal()), int(tree.depth[union[0]]), members=union)
        for union in test.members
    ]
    warnings = [
        *short_total_warnings(inputs, within | tree.below(within)),
        *correction_warnings(inputs, within | tree.below(within)),
        *loaded.remarks,
    ]
    if not inputs.source.holds_counts:
        warnings.append(_("This source is no census, so the errors only say how far each method is from it."))
    if request.control == "none" and test.learnt:
        warnings.append(auto_is_top_down())
    if unscored := [geography.label(area) for area in test.unscored if within[area]]:
        message = _(
            "These areas appear or vanish with no recorded boundary change, and are not scored: %(areas)s."
        )
        warnings.append(message % {"areas": some_of(unscored)})
    if uncounted := [geography.label(area) for area in test.uncounted if within[area]]:
        message = _("One of the two censuses did not count these areas, so they are not scored: %(areas)s.")
        warnings.append(message % {"areas": some_of(uncounted)})
    facts = {"target": day(test.target), "base": day(test.base_dates[-1]), "areas": number(len(rows))}
    subtitle = _("The figures of %(target)s, projected from those up to %(base)s. Areas: %(areas)s.") % facts
    ages = AgeErrors(test.scores, request.by, loaded.sexes) if request.by else None
    unseen = _(
        "Indicators, components and counts by age dated after %(base)s are not read. Dwellings, "
        "household size and employment continue their trend, "
        "and other indicators stay as they were."
    )
    errors = _(
        "Per cent of the census figure, positive where the projection was too high. "
        "Up to 5 is good, and up to 10 acceptable."
    )
    reads_more = any(ALL_METHODS[score.method].model for score in test.scores)
    has_parents = any(row.level for row in rows)

    def left_out(reason: Unavailable) -> str:
        is_too_late = len(evidence.lacks(reason.missing, test.target)) < len(reason.missing)
        return " ".join([unavailable_reason(reason, geography), *later * is_too_late])

    return Report(
        title=_("%(dataset)s: backtest") % {"dataset": dataset.name},
        subtitle=" ".join([subtitle, *[_control(request)] * has_parents, figures_name(inputs)]),
        test=test,
        rows=rows,
        notes=[
            dataset_note(dataset),
            source_note(_("Source"), inputs),
            figures_note(inputs),
            *[_larger_areas(request, test)] * has_parents,
            *request_notes(request, evidence.regressors),
            *[Note(_("Later inputs"), unseen % facts)] * reads_more,
            *(age_notes(ages) if ages else ()),
            Note(_("Errors"), errors),
            version_note(),
        ],
        warnings=warnings,
        left_out=[Note(_(ALL_METHODS[key].name), left_out(why)) for key, why in test.left_out.items()],
        ages=ages,
    )


def _larger_areas(request: BacktestRequest, test: Backtest) -> Note:
    """With the methods that could not do as asked."""
    lines = [_control(request)]
    sums = [_(ALL_METHODS[score.method].name) for score in test.scores if not score.fitted]
    if request.control == "auto" and request.prorate and sums:
        lines.append(_("They are sums under: %(methods)s.") % {"methods": ", ".join(sums)})
    return Note(_("Larger areas"), " ".join(lines))


def _control(request: BacktestRequest) -> str:
    if request.control == "none" or request.prorate:
        return _(BACKTEST_CONTROLS[request.control].explanation)
    if request.control == "auto":
        return _("Nothing is prorated. A share method applies its shares to the parent's projection.")
    return _("Nothing is prorated. A share method applies its shares to the parent's held-out count.")
