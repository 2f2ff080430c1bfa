"""The refusals of a series by category, in plain words."""

from django.utils.translation import gettext as _

from methods.controls import errors
from methods.controls.labelled import Labelled
from popweb.inputs.loading import Inputs
from popweb.lib.formats import category_label, day, dimension_label, number

Problem = errors.MissingCategory | errors.MarginsDisagree | errors.ImpossibleTable


def explain(problem: Problem, shares: Inputs, labelled: Labelled) -> str:
    facts = {
        "source": shares.source.short_label,
        "area": shares.geography.label(problem.area),
        "date": day(problem.date),
        "category": category_label(*labelled.names(problem.category)),
    }
    if isinstance(problem, errors.ImpossibleTable):
        message = _(
            "%(area)s, %(date)s: “%(category)s” should have %(target)s people, "
            "but its empty cells allow %(reached)s."
        )
        return message % (facts | {"target": number(problem.target), "reached": number(problem.reached)})
    dimension = dimension_label(labelled.dimensions[problem.dimension])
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
