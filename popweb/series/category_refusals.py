"""The flags and refusals of a series by category, in plain words."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from methods.controls import errors
from methods.controls.flags import ControlFlag
from popweb.inputs.categories import Labelled
from popweb.inputs.loading import Inputs
from popweb.lib.formats import day, number
from popweb.results.flags import SERIES_FLAGS

CONTROL_FLAGS = SERIES_FLAGS.plus(
    {
        ControlFlag.SHARES_EXTRAPOLATED: (
            gettext_lazy("Shares extrapolated"),
            gettext_lazy(
                "The date is outside the censuses of the categories, so each continues at its last rate."
            ),
        ),
        ControlFlag.SHARES_HELD: (
            gettext_lazy("Shares held"),
            gettext_lazy("The shares are those of a single census."),
        ),
        ControlFlag.SHARES_BORROWED: (
            gettext_lazy("Shares of a larger area"),
            gettext_lazy("The categories were counted only for a larger area, whose shares are used."),
        ),
        ControlFlag.SHARES_RECAST: (
            gettext_lazy("Shares from other boundaries"),
            gettext_lazy("A census counted the categories on other boundaries, so the shares are estimates."),
        ),
        ControlFlag.CATEGORY_ASSUMED_ZERO: (
            gettext_lazy("Category taken as empty"),
            gettext_lazy(
                "No census gives the area a category that most areas have. If it is empty, upload a 0."
            ),
        ),
        ControlFlag.CROSS_ASSUMED: (
            gettext_lazy("Cross assumed"),
            gettext_lazy("The two dimensions were not counted together, and are taken to be independent."),
        ),
        ControlFlag.TARGET_MISSED: (
            gettext_lazy("Target missed"),
            gettext_lazy(
                "The empty cells left no way to meet a category's target, so the nearest figure is used."
            ),
        ),
        ControlFlag.SOURCES_DIFFER: (
            gettext_lazy("Sources differ"),
            gettext_lazy("The shares come from far more people, or far fewer, than they are applied to."),
        ),
    }
)

Problem = errors.MissingCategory | errors.MarginsDisagree | errors.ImpossibleTable


def explain(problem: Problem, shares: Inputs, labelled: Labelled) -> str:
    facts = {
        "source": shares.source.name,
        "area": shares.geography.label(problem.area),
        "date": day(problem.date),
        "category": " · ".join(filter(None, labelled.names(problem.category))),
    }
    if isinstance(problem, errors.ImpossibleTable):
        message = _(
            "%(area)s, %(date)s: “%(category)s” should have %(target)s people, "
            "but its empty cells allow %(reached)s."
        )
        return message % (facts | {"target": number(problem.target), "reached": number(problem.reached)})
    dimension = labelled.dimensions[problem.dimension]
    if isinstance(problem, errors.MissingCategory):
        message = _(
            "%(area)s, %(date)s: the source “%(source)s” has no count of “%(category)s”. "
            "Upload it, as 0 if it is empty. If it was renamed, give it one name in every census."
        )
        return message % (facts | {"category": facts["category"] or dimension})
    facts |= {"stated": number(problem.stated), "summed": number(problem.summed), "dimension": dimension}
    facts["category"] = facts["category"] or _("Total")
    if problem.parts == "areas":
        message = _(
            "%(area)s, %(date)s: in the source “%(source)s”, “%(category)s” is %(stated)s, "
            "but the areas within add up to %(summed)s. Correct one of them."
        )
    else:
        message = _(
            "%(area)s, %(date)s: in the source “%(source)s”, “%(category)s” is %(stated)s, "
            "but its parts by %(dimension)s add up to %(summed)s. Correct one of them."
        )
    return message % facts
