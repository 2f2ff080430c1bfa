"""A regular run of dates may leave out the period in which its span starts or ends. The reader is told."""

import datetime as dt
from dataclasses import replace
from typing import TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from methods.core.dates import MOMENTS, period_of, regular_dates
from popweb.inputs.scope import When
from popweb.lib.formats import day
from popweb.results.result import Offer, Result

R = TypeVar("R", bound=Result)


def with_span_warnings(result: R, when: When) -> R:
    """`when` is as it was asked."""
    warnings, offers = [], []
    options = {
        "from": pgettext("option", "from"),
        "to": pgettext("option", "to"),
        "at": pgettext("option", "at"),
    }
    ends = (
        (
            "from",
            when.first,
            result.dates[0],
            _("The dates start on %(shown)s, since %(missed)s is before %(asked)s."),
        ),
        (
            "to",
            when.last,
            result.dates[-1],
            _("The dates stop on %(shown)s, since %(missed)s is after %(asked)s."),
        ),
    )
    for parameter, asked, shown, message in () if when.dates else ends:
        if asked and (missed := _day_in_period(asked, when.every, when.at)) != shown:
            meant = [(asked, "at", at) for at in MOMENTS if _day_in_period(asked, when.every, at) == asked][
                :1
            ]
            sentences = [message % {"shown": day(shown), "missed": day(missed), "asked": day(asked)}]
            for date, name, value in (*meant, (missed, parameter, missed.isoformat())):
                facts = {"date": day(date), "option": options[name], "value": value}
                sentences.append(_("To include %(date)s, set “%(option)s” to %(value)s.") % facts)
                offers.append(Offer(_("Include %(date)s") % facts, name, value))
            warnings.append(" ".join(sentences))
    return replace(result, warnings=[*warnings, *result.warnings], offers=offers)


def _day_in_period(date: dt.date, every: str, at: str) -> dt.date:
    return regular_dates(*period_of(date, every), every, at)[0]
