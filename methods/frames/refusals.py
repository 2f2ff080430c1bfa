"""Errors and warnings for a notebook: areas by their codes, categories by their labels, and what to pass."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from methods.boundaries.places import UNASSIGNED_NAME
from methods.controls import errors as controls
from methods.controls.labelled import Labelled
from methods.core import errors as core
from methods.frames.cells import listed
from methods.frames.inputs import Inputs
from methods.frames.warning import warn
from methods.growth import errors as growth
from methods.projection import errors as projection
from methods.projection.detailed.evidence import AGES, COMPONENTS, EARLIER_AGES, REGRESSORS

_Reason = projection.Reason
_REASONS = {
    _Reason.TOO_FEW_CENSUSES: "it needs {needed} censuses to project from, and has {found}",
    _Reason.NO_PARENT: "it shares out a parent's figure, and there is only one area",
    _Reason.NEEDS_POPULATION_BOUNDS: "it needs bounds in people, such as bounds=(0, 500000)",
    _Reason.NEEDS_SHARE_BOUNDS: "it needs bounds between 0 and 1, such as bounds=(0, 0.5)",
    _Reason.MISSING_INPUTS: "it needs {inputs}",
    _Reason.NO_AREA_HAS_INPUTS: "none of the smallest areas has enough, up to the last census, of {inputs}",
    _Reason.OPEN_GROUP_TOO_YOUNG: (
        "it needs five-year age groups up to {needed}, and the open one starts at {found}"
    ),
    _Reason.GROUPS_TOO_WIDE: "it needs age groups of at most {needed} years, and one has {found}",
    _Reason.TOO_FEW_OBSERVATIONS: (
        "its fit needs {needed} observations of areas with all their inputs, and has {found}"
    ),
    _Reason.TOO_MANY_CLASSES: "it takes up to {needed} classes, and the indicators have {found}",
    _Reason.COLLINEAR: "an indicator does not vary, or follows from the others",
}
_UNASSIGNED = f"between censuses their people are in their parent's row {UNASSIGNED_NAME!r}"
_NEEDS = {
    AGES: "counts by sex and age_group at the last census",
    EARLIER_AGES: "counts by sex and age_group at an earlier census",
    COMPONENTS: "births and deaths before the last census, in components=",
    REGRESSORS: "indicators under names of your own, in indicators=",
}


def warn_unexplained(inputs: Inputs, areas: Iterable[int], consequence: str = _UNASSIGNED) -> None:
    if codes := ", ".join(dict.fromkeys(inputs.places.codes[area] for area in areas)):
        warn(f"These areas appear or vanish with no event, and {consequence}: {codes}")


@contextmanager
def worded(inputs: Inputs, labelled: Labelled | None = None, source: str = "counts") -> Iterator[None]:
    """An error keeps its class and its facts. `labelled` are the categories of the frame named `source`."""
    try:
        yield
    except core.CannotEstimate as error:
        error.args = (
            (labelled and of_categories(error, inputs, labelled, source)) or _of_totals(error, inputs),
        )
        raise


def why(unavailable: projection.Unavailable, inputs: Inputs) -> str:
    reason, needed, found, missing = unavailable
    if reason is _Reason.INCOMPLETE_ASSUMPTION:
        return f"indicators has no value of {listed(missing)} for {inputs.label(found)} or any area above it"
    needs = " and ".join(_NEEDS.get(need, f"{need} in indicators=") for need in missing)
    return _REASONS[reason].format(needed=needed, found=found, inputs=needs)


def _of_totals(error: core.CannotEstimate, inputs: Inputs) -> str:
    match error:
        case core.OverlappingPeriods(area=area, day=day):
            return (
                f"components: two periods of {inputs.label(area)} give the same component for {day}. "
                "Correct one"
            )
        case growth.NothingToCorrect(area=area, census=census):
            return (
                f"corrections: nobody was counted in {inputs.label(area)} on {census}. Add its count, "
                "or drop the correction"
            )
        case growth.ContradictoryCorrections(area=area, census=census, figure=figure, parts=parts):
            return (
                f"corrections: {inputs.label(area)} is to have {figure:.0f} people on {census}, "
                "but with their "
                f"own corrections the areas within it have {parts:.0f}. Change one of the corrections"
            )
        case projection.MethodUnavailable(method=method, why=reason):
            return (
                f"method: {method} cannot be used here: {why(reason, inputs)}. Supply what it lacks, "
                "or choose another"
            )
        case projection.NoMethodAvailable(left_out=left_out):
            first = next(iter(left_out))
            return (
                f"methods: none can be used on the censuses before the target. Take {first}: "
                f"{why(left_out[first], inputs)}. Supply what it lacks, or choose a later target"
            )
        case (
            projection.FixedTooEarly(area=area, census=census)
            | projection.FixedAreaNotCounted(area=area, census=census)
        ):
            return (
                f"fix: {inputs.label(area)} can be fixed only after the last census ({census}), "
                "and if it was counted in it"
            )
        case projection.NotOnTheMap(area=area, option=option):
            return (
                f"{option}: {inputs.label(area)} is not an area by itself on these boundaries. "
                "Choose one that is, or other boundaries"
            )
        case projection.FixedDoesNotFit(area=area, date=date, population=people, possible=possible):
            return (
                f"fix: {inputs.label(area)} cannot have {people} people on {date}: its parent and the other "
                f"fixed figures leave {possible}. Change one of them"
            )
        case projection.BeforeLastCensus(date=date, census=census):
            return (
                f"dates: {date} is before the last census ({census}). For earlier dates, "
                "use methods.interpolate"
            )
        case projection.NotATarget(date=date, targets=targets):
            advice = f"Choose among: {listed(targets)}" if targets else "Add the counts of earlier censuses"
            return f"target: {date} is not a census with an earlier one to project from. {advice}"
        case projection.NoAgesToScore(target=target):
            return (
                f"by: the areas scored have no counts by sex and age on {target}. Add them, or leave out by="
            )
        case projection.NothingChosen():
            return "target: no area that can be scored has people in that census. Choose another"
        case projection.EmptyCensus():
            return f"{error}. Add its counts, or drop its rows"
        case core.OutsideSource():
            return f"{error}. Choose dates within it"
        case core.SourceHasNoLargerAreas():
            return f"{error}. Give it rows for the parent_code of the counts"
        case projection.NothingToScore():
            return f"{error}. Pass the boundary changes between them as events="
    return str(error)


def of_categories(error: core.CannotEstimate, inputs: Inputs, labelled: Labelled, source: str) -> str:
    """Empty for an error that is not about categories."""

    def named(category: Sequence[int], otherwise: str) -> str:
        pairs = zip(labelled.dimensions, labelled.names(category), strict=False)
        return ", ".join(f"{dimension} {label}" for dimension, label in pairs if label) or otherwise

    match error:
        case controls.NoCategories(dimension=dimension):
            return (
                f"by: no census in {source} counts people by {labelled.dimensions[dimension]}. "
                "Choose another column"
            )
        case controls.MissingCategory(category=category, dimension=dimension):
            what = named(category, f"any {labelled.dimensions[dimension]}")
            text = (
                f"there is no count for {what}. Add it, as 0 if it is empty, "
                "with one spelling in every census"
            )
        case controls.MarginsDisagree(category=category, dimension=dimension):
            parts = (
                "the areas within"
                if error.parts == "areas"
                else f"its parts by {labelled.dimensions[dimension]}"
            )
            text = (
                f"{named(category, 'the total')} is {error.stated:.0f}, "
                f"but {parts} add up to {error.summed:.0f}. Correct one of them"
            )
        case controls.ImpossibleTable(category=category):
            text = (
                f"{named(category, 'the total')} should have {error.target:.0f} people, "
                f"but its empty cells allow {error.reached:.0f}. Check the zeros"
            )
        case _:
            return ""
    return f"{source}: in {inputs.label(error.area)} on {error.date}, {text}"
