"""What `methods` cannot estimate, in the reader's language and with the option that would settle it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from methods.ages import options as ages
from methods.ages.labels import NotAnAge
from methods.core import errors
from methods.growth.errors import ContradictoryCorrections, NothingToCorrect
from popweb.inputs.loading import Geography
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import day, number


@contextmanager
def worded(geography: Geography) -> Iterator[None]:
    try:
        yield
    except errors.OutsideCounts as error:
        message = _(
            "%(date)s is outside the counts, which run from %(first)s to %(last)s. "
            "Choose dates within them, or allow extrapolation."
        )
        facts = {"date": day(error.date), "first": day(error.first), "last": day(error.last)}
        advice = [_("To project the later dates, set “after” to “project”.")] * (error.date > error.last)
        raise BadOption("extrapolate", " ".join([message % facts, *advice])) from None
    except errors.SingleCensus as error:
        message = _("The only counts are those of %(date)s. Upload a second census to estimate other dates.")
        raise Refusal(message % {"date": day(error.census)}) from None
    except errors.CoincidentCensuses as error:
        message = _(
            "This day count puts no time between the counts of %(first)s and %(last)s. Choose another."
        )
        raise BadOption(
            "day_count", message % {"first": day(error.first), "last": day(error.second)}
        ) from None
    except errors.RunawayGrowth as error:
        message = _("By %(date)s an area would be impossibly large. Choose dates nearer to the counts.")
        raise Refusal(message % {"date": day(error.date)}) from None
    except errors.TooFewCounts as error:
        message = _(
            "It needs counts on %(needed)s dates, and this source has %(counts)s. Choose spline instead."
        )
        raise BadOption("method", message % {"needed": error.needed, "counts": error.counts}) from None
    except errors.UnequalSpacing as error:
        message = _(
            "It needs equally spaced counts, but %(short)s is shorter than %(long)s. Choose spline instead."
        )
        short, long = (" – ".join(map(day, span)) for span in (error.shortest, error.longest))
        raise BadOption("method", message % {"short": short, "long": long}) from None
    except errors.NothingToFollow:
        raise BadOption("follow", _("Choose the source that holds the earlier series to revise.")) from None
    except errors.FollowedTooShort as error:
        message = _(
            "This source runs from %(first)s to %(last)s. Choose one that reaches from a count to the next."
        )
        raise BadOption("follow", message % {"first": day(error.first), "last": day(error.last)}) from None
    except errors.SourceHasNoLargerAreas:
        message = _("This source has no complete figure for any larger area. Choose another.")
        raise BadOption("control", message) from None
    except errors.OutsideSource as error:
        message = _(
            "This source runs from %(first)s to %(last)s, and %(date)s is outside it. Change the dates."
        )
        facts = {"date": day(error.date), "first": day(error.first), "last": day(error.last)}
        raise BadOption("control", message % facts) from None
    except errors.SharedPeriod as error:
        message = _(
            "%(first)s and %(last)s are in one period, whose years would be counted twice. "
            "Ask for a regular run of dates, or take shorter periods."
        )
        raise BadOption(
            "person_years", message % {"first": day(error.first), "last": day(error.second)}
        ) from None
    except errors.NoComponents:
        message = _("This method needs births and deaths. Upload them, or choose another method.")
        raise BadOption("method", message) from None
    except errors.BeyondComponents as error:
        message = _(
            "%(date)s is after the components end, on %(last)s. Choose earlier dates, or allow extrapolation."
        )
        raise BadOption("extrapolate", message % {"date": day(error.date), "last": day(error.last)}) from None
    except errors.OverlappingPeriods as error:
        message = _("Two periods of %(area)s overlap on %(date)s. Correct one of them.")
        raise Refusal(message % {"area": geography.label(error.area), "date": day(error.day)}) from None
    except NotAnAge as error:
        message = _("“%(label)s” is not an age group. Write it as 0-4 or 80+.")
        raise Refusal(message % {"label": error.label}) from None
    except ages.BeyondOpenGroup as error:
        message = _("No group can start at %(age)s, since the oldest group that can be used is %(last)s.")
        raise BadOption("ages", message % {"age": error.age, "last": error.last}) from None
    except ages.AgesLeftOut:
        message = _("The age groups in the counts leave some ages out. Upload them all, from 0 upwards.")
        raise BadOption("ages", message) from None
    except errors.NothingToScore as error:
        raise nothing_to_score(error.option) from None
    except NothingToCorrect as error:
        message = _(
            "%(area)s has a correction for %(date)s, but nobody counted. Add its count, or delete the "
            "correction."
        )
        raise BadOption(
            "corrected", message % {"area": geography.label(error.area), "date": day(error.census)}
        ) from None
    except ContradictoryCorrections as error:
        message = _(
            "On %(date)s, %(area)s is corrected to %(figure)s people, but with their own corrections the "
            "areas within it have %(parts)s. Change one of the corrections."
        )
        facts = {"area": geography.label(error.area), "date": day(error.census)}
        figures = {"figure": number(error.figure), "parts": number(error.parts)}
        raise BadOption("corrected", message % (facts | figures)) from None


def nothing_to_score(option: str) -> BadOption:
    reasons = {
        "counts": _(
            "Leaving a census out needs three. Upload another, or choose a source with true figures "
            "between the counts."
        ),
        "truth": _("This source has no date between two of the counts. Choose one that has."),
        "target": _("Choose a census between two others, or a date of the true figures between two counts."),
        "control": _(
            "Choose a source that has areas larger than those scored, on dates that span some of theirs."
        ),
        "methods": _("It needs four or more equally spaced counts, without any that are left out."),
        "areas": _(
            "No area has both an estimate and a true figure on the same boundaries. Choose other "
            "areas or sources."
        ),
    }
    return BadOption({"counts": "truth", "areas": "area"}.get(option, option), reasons[option])
