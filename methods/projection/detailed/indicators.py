"""The indicators that methods ask for by name, and what a value of any indicator must be."""

import datetime as dt
import math
import re
from collections.abc import Callable
from typing import NamedTuple

from methods.ages.labels import label_of
from methods.core.declarations import gettext_noop as _
from methods.core.labels import range_of
from methods.core.text import fold

#: The one indicator whose value is text.
CLASS = "class"
LONGEST_NAME = 60
SEXES = ("male", "female")
ALL_AGES = (0, math.inf)


class Value(NamedTuple):
    """An indicator of the area in one row of the territory. Only a class is text."""

    area: int
    date: dt.date
    name: str
    value: float | str
    #: None for both.
    sex: int | None = None
    #: Both ends, included.
    ages: tuple[int, float] = ALL_AGES


class Meaning(NamedTuple):
    explanation: str
    low: float = -1e15
    high: float = 1e15
    #: An area with no value of its own takes that of the nearest one above it.
    is_inherited: bool = False
    #: The sexes and the ages that a value can be for, besides all of them.
    sexes: tuple[str, ...] = ()
    ages: tuple[int, float] | None = None
    needs_ages: bool = False
    #: The value of a union of areas is the sum of theirs, and not their mean.
    adds_up: bool = False


NAMED = {
    _("crude_birth_rate"): Meaning(
        _("Births per 1,000 people a year, to be reached on that date."), 0, 100, True
    ),
    _("crude_death_rate"): Meaning(
        _("Deaths per 1,000 people a year, to be reached on that date."), 0, 100, True
    ),
    _("crude_migration_rate"): Meaning(
        _("Net migration per 1,000 people a year, to be reached on that date."), -200, 200, True
    ),
    _("fertility"): Meaning(
        _("Births per woman a year, such as 0.085, for every age group from 15 to 49."),
        *(0, 0.6, True, ("female",), (10, 54), True),
    ),
    _("survival"): Meaning(
        _("The part of an age group that is alive five years later, such as 0.995."),
        *(0, 1, True, SEXES, ALL_AGES, True),
    ),
    _("birth_survival"): Meaning(
        _("The part of five years' births that is alive at their end, such as 0.985."), 0, 1, True, SEXES
    ),
    _("net_migration_rate"): Meaning(
        _("Net migration per 1,000 people a year, for all or by sex and age. Write 0 for none."),
        *(-200, 200, True, SEXES, ALL_AGES),
    ),
    _("sex_ratio_at_birth"): Meaning(_("Boys born for every 100 girls. By default 105."), 50, 200, True),
    CLASS: Meaning(_("A name for the area's size and type of economy, such as “small farming”.")),
    _("employment"): Meaning(
        _("People employed, at the last census and on later dates."), 0, 1e11, adds_up=True
    ),
    _("dwellings"): Meaning(
        _("Occupied private dwellings, at the last census and on later dates."), 0, 1e11, adds_up=True
    ),
    _("household_size"): Meaning(
        _("People per occupied private dwelling, on two or more dates."), 1, 30, True
    ),
    _("collective_population"): Meaning(
        _("People in barracks, prisons, care homes and the like. Write 0 for none."), 0, 1e11, adds_up=True
    ),
    _("land_area"): Meaning(
        _("In square kilometres, or any one unit for all areas."), 0.001, 1e12, adds_up=True
    ),
    _("distance"): Meaning(_("From the area to the main centre, in any one unit for all areas."), 0, 1e9),
}
#: Any other name.
CUSTOM = Meaning(_("Figures under names of your choice, such as wages, on past and future dates."))


def indicator_name(text: str) -> str:
    """As it is stored: "Land area" is `land_area`."""
    return "_".join(re.findall(r"[^\W_]+", fold(text)))


def ages_of(age_group: str) -> tuple[int, float] | None:
    """Both ends of a stored "15-19", "80+" or "" (all ages). None unless it is whole five-year groups."""
    ages = range_of(age_group or "0+")
    if not ages or age_group not in ("", label_of(ages)) or len(age_group) > len("100-104"):
        return None
    return ages if ages[0] % 5 == 0 and (math.isinf(ages[1]) or ages[1] % 5 == 4) else None


def problem_with(
    name: str,
    sex: str,
    age_group: str,
    value: float | None,
    gettext: Callable[[str], str],
    number: Callable[[float, int], str],
) -> tuple[str, str] | None:
    """The field that is wrong, and what to do. `value` is None for a class.

    `gettext` and `number` put words, and a figure with so many decimals, in the reader's language.
    """
    meaning, ages = NAMED.get(name, CUSTOM), ages_of(age_group)
    facts = {"name": name, "low": number(meaning.low, 3 * (0 < meaning.low < 1))}
    facts["high"] = number(meaning.high, int(meaning.high < 1))
    if sex and sex not in meaning.sexes:
        return "sex", gettext("“%(name)s” cannot be given for this sex. Leave the sex empty.") % facts
    if age_group and not meaning.ages:
        return "age_group", gettext("“%(name)s” is not given by age. Leave the age group empty.") % facts
    if not ages or (meaning.needs_ages and not age_group):
        return "age_group", gettext("Write an age group made of five-year groups: 15-19, 20-39 or 80+.")
    if meaning.ages and not meaning.ages[0] <= ages[0] <= ages[1] <= meaning.ages[1]:
        message = gettext("“%(name)s” is for the ages from %(low)s to %(high)s.")
        return "age_group", message % {"name": name, "low": meaning.ages[0], "high": meaning.ages[1]}
    if value is not None and not meaning.low <= value <= meaning.high:
        message = gettext("“%(name)s” must be from %(low)s to %(high)s.") % facts
        return "value", f"{message} {gettext(meaning.explanation)}"
    return None
