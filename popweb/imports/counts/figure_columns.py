"""Which columns of numbers are people, and of what date and category."""

from collections import Counter

from django.utils.translation import gettext as _

from methods.core.labels import AGE_DIMENSIONS, dimension_of, is_total, range_of
from methods.core.text import key_of
from popweb.imports.counts import roles
from popweb.imports.counts.guess import Guess
from popweb.imports.counts.headers import Heading, categorise_unspecified, read_heading
from popweb.imports.counts.plain import literal_role
from popweb.imports.counts.profiles import Profile
from popweb.imports.layout import IGNORE, Layout
from popweb.imports.report import Report
from popweb.imports.units import unit_in
from popweb.imports.values import read_people
from popweb.tabular import vocabulary
from popweb.tabular.cells.dates import looks_like_date
from popweb.tabular.cells.labels import clean_name
from popweb.tabular.grid import text_of
from popweb.tabular.vocabulary import dimension_name


def is_figure_header(profile: Profile) -> bool:
    """Whether the header promises figures, and the cells do not plainly hold something else."""
    if literal_role(profile.label) == roles.POPULATION or key_of(profile.label) in vocabulary.VALUE:
        return True
    if profile.mentions(vocabulary.CODE | vocabulary.NAME) or literal_role(profile.label):
        return False
    heading = read_heading(profile.parts, set())
    is_clear = bool(heading.when) and not heading.unknown
    is_likely = heading.when or heading.categories or heading.is_counted
    is_empty = not profile.sample and not any(is_total(text_of(cell)) for cell in profile.distinct)
    return is_clear or bool(is_likely and (profile.is_numeric or is_empty))


def guess_figure_columns(guess: Guess, profiles: list[Profile], layout: Layout) -> None:
    bands = [set(map(clean_name, profile.parts[:-1])) for profile in profiles]
    shared = set.intersection(*bands) if bands else set()
    # A unit for the whole table is often typed once, under the first header.
    shared.update(part for profile in profiles[:1] for part in profile.parts[1:] if unit_in(part))
    headings = {profile.index: read_heading(profile.parts, shared) for profile in profiles}
    _check_age_headers(guess, headings)
    are_places = sum(bool(heading.unknown and not heading.when) for heading in headings.values()) > 1
    if not guess.having(*roles.AREA) and (
        guess.having(roles.DATE) or (guess.having(roles.CATEGORY) and are_places)
    ):
        for profile in profiles:
            if not headings[profile.index].is_measure:
                categories = {d: part for part in profile.parts if (d := dimension_of(part))}
                guess.give(profile, roles.AREA_POPULATION, categories=categories)
        return
    _categorise_single_ages(profiles, headings)
    categorise_unspecified(headings)
    _categorise_parts_of_totals(guess, headings, layout)
    _categorise_totals_of_bands(headings)
    taken: dict[object, Profile] = {}
    for profile in profiles:
        heading = headings[profile.index]
        if heading.is_measure or heading.unknown:
            continue
        # A lone letter is a coordinate, as likely as not.
        if not (heading.when or heading.categories or heading.is_counted or len(profile.header) > 1):
            continue
        first = taken.setdefault((heading.when, *sorted(heading.categories.items())), profile)
        # Two columns under the very same header are both read, so that any disagreement is reported.
        if first.parts == profile.parts or heading.categories:
            guess.give(profile, roles.POPULATION, categories=heading.categories)
    _give_unfamiliar(guess, [profile for profile in profiles if profile.index not in guess.given], headings)


def _give_unfamiliar(guess: Guess, profiles: list[Profile], headings: dict[int, Heading]) -> None:
    """They are used only where they are all that the table has, one for each date."""
    possible = [profile for profile in profiles if not headings[profile.index].is_measure]
    is_indicator = any(key_of(p.label) in ("indicator", "indicador") for p in guess.profiles)
    likely = [profile for profile in possible if key_of(profile.label) in vocabulary.VALUE] or possible
    one_each = len({headings[profile.index].when for profile in likely}) == len(likely)
    used = likely if one_each and not is_indicator and not guess.having(*roles.FIGURES) else []
    for profile in possible:
        use = profile in used
        guess.give(profile, roles.POPULATION if use else IGNORE)
        guess.report.warn(
            _("The column “%(header)s” is taken to be the population.")
            if use
            else _("The column “%(header)s” is not used. If it counts people, give it that role."),
            guess.ref(profile),
            header=profile.header,
        )


def _categorise_single_ages(profiles: list[Profile], headings: dict[int, Heading]) -> None:
    """Columns headed 0, 1, 2 or Men_0, Men_1, Men_2 are ages, and so is the "90+" that ends them."""
    expected = 0
    sexes, labels = zip(*(_sex_and_age(p.label) for p in profiles), strict=True) if profiles else ((), ())
    for position, profile in enumerate(profiles):
        heading, ages = headings[profile.index], range_of(labels[position], single_ages=True)
        if labels[position : position + 5] == tuple("01234"):
            expected = 0
        elif not (expected and ages and ages[0] == expected):
            expected = 0
            continue
        expected += 1
        heading.categories.pop("age_group", None)
        heading.categories |= {"age": labels[position]} | sexes[position]
        heading.unknown = [part for part in heading.unknown if part != profile.label]


def _sex_and_age(label: str) -> tuple[dict[str, str], str]:
    word, _space, rest = label.replace("_", " ").partition(" ")
    if dimension_of(word) == "sex":
        return {"sex": word}, rest
    return {}, rest if is_total(word) else label


def _categorise_totals_of_bands(headings: dict[int, Heading]) -> None:
    """In "Total, Men, Women, Total, Urban men, Urban women", the second total is the urban one."""
    seen = set()
    for index, heading in headings.items():
        if heading.categories or heading.unknown or heading.is_measure or not heading.is_counted:
            continue
        first, second = headings.get(index + 1), headings.get(index + 2)
        if heading.when in seen and first and second and first.when == second.when == heading.when:
            heading.categories = dict(first.categories.items() & second.categories.items())
        seen.add(heading.when)


def _categorise_parts_of_totals(guess: Guess, headings: dict[int, Heading], layout: Layout) -> None:
    """Unfamiliar columns are categories if they add up to the total beside them."""
    tried: Counter[object] = Counter()
    for total, heading in headings.items():
        if heading.is_measure or heading.unknown or heading.categories or tried[heading.when] > 2:
            continue
        tried[heading.when] += 1
        parts = [
            index
            for index, other in headings.items()
            if other.unknown and other.when == heading.when and not (other.is_measure or other.categories)
        ]
        if len(parts) < 2:
            continue
        values = read_people(guess.table, [total, *parts], layout, Report(keeps_errors=False))
        rows = [row for row in zip(*values.values(), strict=True) if isinstance(row[0], int) and row[0]]
        agreeing = sum(row[0] == sum(value for value in row[1:] if isinstance(value, int)) for row in rows)
        if rows and agreeing >= 0.9 * len(rows):
            for index in parts:
                *band, label = headings[index].unknown
                dimension = dimension_name(band[-1]) if band else "category"
                headings[index].categories, headings[index].unknown = {dimension: label}, []
                guess.report.note(
                    _("The column “%(header)s” is read as a category, since it is a part of the total."),
                    guess.table.header_ref(index),
                    header=label,
                )


def _check_age_headers(guess: Guess, headings: dict[int, Heading]) -> None:
    def is_age(index: int) -> bool:
        return index in headings and any(d in AGE_DIMENSIONS for d in headings[index].categories)

    for index in headings:
        profile = guess.profiles[index]
        beside_ages = any(
            is_age(other) and not looks_like_date(guess.profiles[other].label)
            for other in (index - 1, index + 1)
        )
        same_band = any(
            guess.profiles[o].parts[:-1] == profile.parts[:-1] for o in (index - 1, index + 1) if is_age(o)
        )
        if looks_like_date(profile.label) and beside_ages and same_band:
            report_age_as_date(guess.report, profile.label, guess.ref(profile))


def report_age_as_date(report: Report, text: str, ref: tuple[str, int, int]) -> None:
    report.error(
        _(
            "“%(text)s” looks like an age group that Excel turned into a date. "
            "Type it again as text, such as 5-9."
        ),
        ref,
        text=text,
    )
