"""The flags and refusals of projections, in plain words."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from methods.projection import errors
from methods.projection.flags import ProjectionFlag as P
from popweb.inputs.loading import Geography
from popweb.inputs.scope import no_figures
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import day, number
from popweb.projections.choices import METHODS
from popweb.projections.needs import need_name
from popweb.results.flags import SERIES_FLAGS
from popweb.series.refusals import worded

PROJECTION_FLAGS = SERIES_FLAGS.plus(
    {
        P.USED_LIN_EXP: (
            _("Linear or exponential used"),
            _("The method does not apply here, so the area grows linearly or declines exponentially."),
        ),
        P.USED_CONSTANT_SHARE: (
            _("Constant share used"),
            _("The method does not apply here, so the area keeps its share of its parent."),
        ),
        P.SHORT_HISTORY: (_("Short history"), _("The area has fewer counts than the method needs.")),
        P.ZERO_IN_BASE: (_("Count of zero"), _("The method cannot work from a count of zero.")),
        P.OUTSIDE_BOUNDS: (_("Outside the bounds"), _("A count or a share is not between the bounds.")),
        P.FLAT_PARENT: (
            _("Flat parent"),
            _("The parent hardly changed, so there is no growth to share out."),
        ),
        P.NO_USABLE_CURVE: (
            _("No usable curve"),
            _("No curve of this kind passes through the counts, or the one that does explodes."),
        ),
        P.NO_PARENT: (
            _("No parent"),
            _("The method shares out a parent's figure, and the sharing starts here."),
        ),
        P.BROKEN_ASSUMPTION: (
            _("Assumption broken"),
            _("The curve should level off, but the counts speed up or change direction."),
        ),
        P.BETWEEN_STEPS: (
            _("Between steps"),
            _(
                "The counts change direction, so the curve exists only at whole steps. "
                "This figure is between two."
            ),
        ),
        P.RATE_COMPOUNDED: (
            _("Rate compounded"),
            _("The method's own rule would leave nobody, so the share's falling rate is compounded."),
        ),
        P.TREND_REVERSED: (
            _("Trend reversed"),
            _("The parent goes against the areas' past growth, which the method turns round or cancels."),
        ),
        P.SHORT_BASE: (
            _("Short base"),
            _("The method looks as far back as it looks ahead, and the counts do not go back so far."),
        ),
        P.ONLY_CHILD: (_("Only area"), _("The area is all of its parent, and takes its figure.")),
        P.CAPPED_AT_PARENT: (
            _("Capped"),
            _("The share would pass the whole of the parent, and is held there."),
        ),
        P.STRONGLY_PRORATED: (
            _("Strongly prorated"),
            _("Fitting to the parent moved the method's own figure by more than a tenth."),
        ),
        P.BASE_CARRIED_BACK: (
            _("Base carried back"),
            _("An earlier count behind the figure is an estimate for the latest boundaries."),
        ),
        P.TINY_AREA: (_("Tiny area"), _("The area has under 100 people, so a few families move the figure.")),
        P.LONG_HORIZON: (_("Long horizon"), _("The date is more than 15 years after the last census.")),
        P.FROM_SOURCE: (_("Official figure"), _("The figure is taken from the source of the larger areas.")),
        P.SOURCE_DISAGREES: (
            _("Source disagrees"),
            _(
                "The source of the larger areas differs from its own sums, or from the last census by over "
                "1 per cent, plus 1 for each year by which it starts later."
            ),
        ),
        P.FIXED: (
            _("Fixed"),
            _("The analyst's own figure, or the path to it or on from it. The notes give the reason."),
        ),
        P.REFITTED: (_("Refitted"), _("Moved to make room for the analyst's figure of another area.")),
        P.SCORED_AS_UNION: (
            _("Scored together"),
            _("These areas exchanged land, so they are scored as one."),
        ),
        P.NOBODY_COUNTED: (
            _("Nobody counted"),
            _("The census found nobody, so there is no percentage error."),
        ),
        P.NO_INPUTS: (
            _("Inputs missing"),
            _("The area, or one within it, lacks an input of the method, or has too few dates of it."),
        ),
        P.AGES_BORROWED: (
            _("Ages borrowed"),
            _(
                "A census has no complete counts by sex and age for the area, or for one within it, "
                "so those of a larger area are used."
            ),
        ),
        P.INPUT_EXTENDED: (
            _("Indicator extended"),
            _(
                "The date is over a year after an indicator's last value. Dwellings, household size "
                "and employment continue their trend, and other indicators stay as they were."
            ),
        ),
    }
)


def why(unavailable: errors.Unavailable, geography: Geography) -> str:
    reason, needed, found, missing = unavailable
    reasons = {
        errors.Reason.TOO_FEW_CENSUSES: _(
            "It needs %(needed)s censuses to project from, and has %(censuses)s."
        ),
        errors.Reason.NO_PARENT: _("It shares out a parent's figure, and there is only one area."),
        errors.Reason.NEEDS_POPULATION_BOUNDS: _("It needs bounds in people, such as 0,500000."),
        errors.Reason.NEEDS_SHARE_BOUNDS: _("It needs bounds between 0 and 1."),
        errors.Reason.MISSING_INPUTS: _("It lacks: %(inputs)s."),
        errors.Reason.NO_AREA_HAS_INPUTS: _(
            "None of the smallest areas has enough of this, up to the last census: %(inputs)s."
        ),
        errors.Reason.INCOMPLETE_ASSUMPTION: _(
            "%(area)s has no value of %(inputs)s, and nor has any area above it. Upload one."
        ),
        errors.Reason.OPEN_GROUP_TOO_YOUNG: _(
            "It needs five-year age groups up to %(needed)s, and the open group starts at %(found)s."
        ),
        errors.Reason.TOO_FEW_OBSERVATIONS: _(
            "Its fit needs %(needed)s observations of areas with all their inputs, and has %(found)s."
        ),
        errors.Reason.TOO_MANY_CLASSES: _("It takes up to %(needed)s classes, and there are %(found)s."),
        errors.Reason.COLLINEAR: _(
            "It cannot be fitted: an input does not vary, or follows from the others."
        ),
    }
    facts = {
        "needed": needed,
        "found": found,
        "censuses": found,
        "inputs": "; ".join(map(need_name, missing)),
    }
    if reason is errors.Reason.INCOMPLETE_ASSUMPTION:
        facts |= {"area": geography.label(found), "inputs": "{} ({}, {})".format(*missing)}
    return reasons[reason] % facts


@contextmanager
def projection_worded(
    geography: Geography, remarks: Sequence[str] = (), option: str = "method"
) -> Iterator[None]:
    """`remarks` are about the inputs, and may explain why a method cannot be used."""
    try:
        with worded():
            yield
    except errors.MethodUnavailable as error:
        advice = [gettext("The page of projections explains each input, and has templates.")] * bool(
            error.why.missing
        )
        raise BadOption(option, " ".join([why(error.why, geography), *remarks, *advice])) from None
    except errors.NoMethodAvailable as error:
        if len(error.left_out) == len(METHODS):
            message = gettext(
                "Only one census comes before the one held out, and a trend needs two. "
                "Hold out a later census, or upload an earlier one."
            )
            raise Refusal(message) from None
        reasons = [f"{METHODS[key].name}. {why(own, geography)}" for key, own in error.left_out.items()]
        raise BadOption("methods", " ".join([*reasons, *remarks])) from None
    except errors.NothingChosen:
        raise no_figures() from None
    except errors.NoAgesToScore as error:
        message = gettext("The census of %(date)s has no counts by sex and age for these areas.")
        raise BadOption("by", " ".join([message % {"date": day(error.target)}, *remarks])) from None
    except errors.BeforeLastCensus as error:
        message = gettext(
            "%(date)s is before the last census, of %(census)s. For earlier dates, ask for a series."
        )
        raise Refusal(message % {"date": day(error.date), "census": day(error.census)}) from None
    except errors.EmptyCensus as error:
        raise Refusal(
            gettext("No area has a count on %(date)s. Upload its counts.") % {"date": day(error.census)}
        ) from None
    except errors.SourceHasNoLargerAreas:
        message = gettext("This source has no complete figure for any larger area. Choose another.")
        raise BadOption("control", message) from None
    except errors.OutsideSource as error:
        message = gettext(
            "This source runs from %(first)s to %(last)s, and %(date)s is outside it. Change the dates."
        )
        raise BadOption(
            "control", message % {"date": day(error.date), "first": day(error.first), "last": day(error.last)}
        ) from None
    except (errors.FixedTooEarly, errors.FixedAreaNotCounted) as error:
        message = gettext(
            "%(area)s: a figure can be fixed only after the last census (%(census)s), for an area in it."
        )
        raise BadOption(
            "fix", message % {"area": geography.label(error.area), "census": day(error.census)}
        ) from None
    except errors.FixedDoesNotFit as error:
        message = gettext(
            "%(area)s cannot have %(people)s people on %(date)s: its parent and the other fixed figures "
            "leave %(possible)s. Change one of them."
        )
        facts = {
            "people": number(error.population),
            "possible": number(error.possible),
            "date": day(error.date),
        }
        raise BadOption("fix", message % (facts | {"area": geography.label(error.area)})) from None
    except errors.NotATarget as error:
        if not error.targets:
            raise Refusal(
                gettext("A backtest needs a census to hold out and earlier ones. Upload more.")
            ) from None
        message = gettext("%(date)s is not a census with earlier ones. Choose one of: %(dates)s.")
        raise BadOption(
            "target", message % {"date": error.date, "dates": ", ".join(map(str, error.targets))}
        ) from None
    except errors.NothingToScore as error:
        message = gettext(
            "No area counted on %(first)s has people on %(last)s. Record the boundary changes between them."
        )
        raise Refusal(message % {"first": day(error.census), "last": day(error.target)}) from None
