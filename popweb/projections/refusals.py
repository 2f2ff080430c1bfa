"""Why a projection or a backtest cannot be made, in the reader's language."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.utils.translation import gettext as _

from methods.projection import errors
from methods.projection.catalogue import ALL_METHODS
from popweb.inputs.loading import Geography
from popweb.inputs.refusals import worded
from popweb.inputs.scope import no_figures
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import day, number
from popweb.projections.needs import need_name


def unavailable_reason(unavailable: errors.Unavailable, geography: Geography) -> str:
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
        errors.Reason.GROUPS_TOO_WIDE: _(
            "It needs age groups of at most %(needed)s years, and one has %(found)s."
        ),
        errors.Reason.TOO_FEW_OBSERVATIONS: _(
            "Its fit needs %(needed)s observations of areas with all their inputs, and has %(found)s."
        ),
        errors.Reason.TOO_MANY_CLASSES: _("It takes up to %(needed)s classes, and there are %(found)s."),
        errors.Reason.COLLINEAR: _(
            "It cannot be fitted: an input does not vary, or follows from the others."
        ),
    }
    inputs = "; ".join(map(need_name, missing))
    facts = {"needed": needed, "found": found, "censuses": found, "inputs": inputs}
    if reason is errors.Reason.INCOMPLETE_ASSUMPTION:
        facts |= {"area": geography.label(found), "inputs": "{} ({}, {})".format(*missing)}
    return reasons[reason] % facts


@contextmanager
def projection_refusals(
    geography: Geography, remarks: Sequence[str] = (), option: str = "method"
) -> Iterator[None]:
    """`remarks` are about the inputs, and may explain why a method cannot be used."""
    try:
        with worded(geography):
            yield
    except errors.MethodUnavailable as error:
        advice = [_("The page of projections explains each input, and has templates.")] * bool(
            error.why.missing
        )
        raise BadOption(
            option, " ".join([unavailable_reason(error.why, geography), *remarks, *advice])
        ) from None
    except errors.NoMethodAvailable as error:
        if len(error.left_out) == len(ALL_METHODS):
            message = _(
                "Only one census comes before the one held out, and a trend needs two. "
                "Hold out a later census, or upload an earlier one."
            )
            raise Refusal(message) from None
        reasons = [
            f"{_(ALL_METHODS[key].name)}. {unavailable_reason(why, geography)}"
            for key, why in error.left_out.items()
        ]
        raise BadOption("methods", " ".join([*reasons, *remarks])) from None
    except errors.NothingChosen:
        raise no_figures() from None
    except errors.NoAgesToScore as error:
        message = _("The census of %(date)s has no counts by sex and age for these areas.")
        raise BadOption("by", " ".join([message % {"date": day(error.target)}, *remarks])) from None
    except errors.BeforeLastCensus as error:
        message = _("%(date)s is before the last census, of %(census)s. For earlier dates, ask for a series.")
        raise Refusal(message % {"date": day(error.date), "census": day(error.census)}) from None
    except errors.EmptyCensus as error:
        message = _("No area has a count on %(date)s. Upload its counts.")
        raise Refusal(message % {"date": day(error.census)}) from None
    except (errors.FixedTooEarly, errors.FixedAreaNotCounted) as error:
        message = _(
            "%(area)s: a figure can be fixed only after the last census (%(census)s), for an area in it."
        )
        facts = {"area": geography.label(error.area), "census": day(error.census)}
        raise BadOption("fix", message % facts) from None
    except errors.NotOnTheMap as error:
        message = _(
            "%(area)s is not an area by itself on these boundaries. Choose one that is, or other boundaries."
        )
        raise BadOption(error.option, message % {"area": geography.label(error.area)}) from None
    except errors.FixedDoesNotFit as error:
        message = _(
            "%(area)s cannot have %(people)s people on %(date)s: its parent and the other fixed figures "
            "leave %(possible)s. Change one of them."
        )
        facts = {"area": geography.label(error.area), "date": day(error.date)}
        facts |= {"people": number(error.population), "possible": number(error.possible)}
        raise BadOption("fix", message % facts) from None
    except errors.NotATarget as error:
        if not error.targets:
            raise Refusal(_("A backtest needs a census to hold out and earlier ones. Upload more.")) from None
        message = _("%(date)s is not a census with earlier ones. Choose one of: %(dates)s.")
        facts = {"date": str(error.date), "dates": ", ".join(map(str, error.targets))}
        raise BadOption("target", message % facts) from None
    except errors.NothingToScore as error:
        message = _(
            "No area counted on %(first)s has people on %(last)s. Record the boundary changes between them."
        )
        raise Refusal(message % {"first": day(error.census), "last": day(error.target)}) from None
