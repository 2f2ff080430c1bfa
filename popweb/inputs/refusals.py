"""What the components or corrections cannot answer, in the reader's language."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from methods.growth import errors
from popweb.inputs.loading import Geography
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import day, number


@contextmanager
def growth_worded(geography: Geography) -> Iterator[None]:
    try:
        yield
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
    except errors.NothingToCorrect as error:
        message = _(
            "%(area)s has a correction for %(date)s, but nobody counted. Add its count, or delete the "
            "correction."
        )
        raise BadOption(
            "corrected", message % {"area": geography.label(error.area), "date": day(error.census)}
        ) from None
    except errors.ContradictoryCorrections as error:
        message = _(
            "On %(date)s, %(area)s is corrected to %(figure)s people, but with their own corrections the "
            "areas within it have %(parts)s. Change one of the corrections."
        )
        facts = {"area": geography.label(error.area), "date": day(error.census)}
        figures = {"figure": number(error.figure), "parts": number(error.parts)}
        raise BadOption("corrected", message % (facts | figures)) from None
