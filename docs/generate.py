"""Writes the reference pages that list commands, options, methods and flags: `make docs`."""

from argparse import SUPPRESS, Action
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from django.core.management import get_commands, load_command_class
from django.utils import translation

from methods.controls.flags import ControlFlag
from methods.core.declarations import ON_A_DATE, Choice, Option, Options
from methods.core.flags import Flag
from methods.growth.flags import BalanceFlag
from methods.interpolation.catalogue import CURVES
from methods.interpolation.crosswalk import CrosswalkFlag
from methods.projection.catalogue import ALL_METHODS
from methods.projection.detailed.evidence import AGES, COMPONENTS, EARLIER_AGES, REGRESSORS
from methods.projection.flags import ProjectionFlag
from methods.projection.method import EVERY_CENSUS, Family, Method
from methods.projection.options import BacktestOptions, ProjectionOptions
from popweb.series.request import SeriesRequest

REFERENCE = Path(__file__).parent / "reference"
_NOTICE = "<!-- Written by docs/generate.py. Change the declarations, and run `make docs`. -->"
#: The needs that are not the name of an indicator.
_NEEDS = {
    AGES: "counts by sex and age",
    EARLIER_AGES: "the same at an earlier census",
    COMPONENTS: "births, deaths and migration",
    REGRESSORS: "indicators of your own",
}


def pages() -> dict[Path, str]:
    with translation.override("en"):
        return {
            REFERENCE / f"{page.__name__}.md": "\n\n".join([_NOTICE, *page()]) + "\n"
            for page in (commands, options, methods, flags)
        }


def commands() -> Iterator[str]:
    yield "# Commands"
    yield (
        "`popweb COMMAND --help` prints the same. Warnings go to standard error, and a refusal names its\n"
        "option and exits non-zero. [Options](options.md) explains the values."
    )
    yield (
        "A result's page takes its command's options in its address, with an underscore for each hyphen:\n"
        "`day_count=months`. A misspelt option is refused. Dates are written `2005-06-30`."
    )
    for name, app in sorted(get_commands().items()):
        if app.partition(".")[0] == "popweb":
            command = load_command_class(app, name)
            actions = command.create_parser("popweb", name)._actions
            yield f"## {name}"
            yield command.help
            own = [action for action in actions if action.help != SUPPRESS and action.dest != "help"]
            yield _table(["argument", "meaning"], map(_argument, own))


def _argument(action: Action) -> tuple[str, str]:
    value = action.metavar or ("|".join(action.choices) if action.choices else action.dest.upper())
    usage = " ".join([*action.option_strings, *([] if action.nargs == 0 else [str(value)])])
    return f"`{usage}`{' (required)' * action.required}", (action.help or "") % vars(action)


def options() -> Iterator[str]:
    yield "# Options"
    yield (
        "These change how a result is worked out. An option keeps its default in every later version.\n"
        "[Commands](commands.md) has them all, with those for the sources, dates, areas and file."
    )
    kinds: dict[str, type[Options]] = {
        "Series": SeriesRequest,
        "Projections": ProjectionOptions,
        "Backtests": BacktestOptions,
    }
    for title, kind in kinds.items():
        yield f"## {title}"
        rows = (row for name, option in kind.declared().items() for row in _option(name, option))
        yield _table(["option", "on the page", "meaning"], rows)


def _option(name: str, option: Option) -> Iterator[tuple[str, str, str]]:
    flag = _flag(option.parameter or name)
    if option.choices in (CURVES, ALL_METHODS):
        yield f"`{flag}`", option.label, f"One of the [methods](methods.md). Default: `{option.default}`."
    elif option.choices:
        for choice in option.choices.values():
            default = " (default)" * (choice.id == option.default)
            yield f"`{flag} {choice.id}`{default}", f"{option.label}: {choice.name}", choice.explanation
        if option.takes_date:
            yield f"`{flag} 2010-01-01`", f"{option.label}: {ON_A_DATE.name}", ON_A_DATE.explanation
    else:
        yield f"`{flag}`", option.label, option.explanation or "See [Commands](commands.md)."


def _flag(parameter: str) -> str:
    return f"--{parameter.replace('_', '-')}"


def methods() -> Iterator[str]:
    listed: list[Choice] = [*CURVES.values(), *ALL_METHODS.values()]
    references = list(dict.fromkeys(choice.reference for choice in listed if choice.reference))

    def described(choice: Choice) -> list[str]:
        number = f" [{references.index(choice.reference) + 1}]" if choice.reference else ""
        return [f"`{choice.id}`", choice.name, choice.explanation + number]

    yield "# Methods"
    yield "The values of `--method`. A number in brackets is one of the [references](#references)."
    yield "## Curves"
    yield "For a series. [How a series is calculated](../methods/series.md#curves) has the formulas."
    yield _table(["id", "name", "what it assumes"], map(described, CURVES.values()))
    yield "## Projection methods"
    yield (
        "The formulas are in [Projection methods](../methods/projections.md#the-methods) and\n"
        "[Projections from more than totals](../methods/detailed-projections.md#the-rules)."
    )
    for family in Family:
        yield f"### {family.value}"
        own = [method for method in ALL_METHODS.values() if method.family is family]
        rows = ([*described(method), _censuses(method), _inputs(method)] for method in own)
        yield _table(["id", "name", "what it assumes", "censuses", "other inputs"], rows)
    yield "## References"
    yield "\n".join(f"{number}. {text}" for number, text in enumerate(references, 1))


def _censuses(method: Method) -> str:
    most = "all" if method.reads == EVERY_CENSUS else method.reads
    reads = f"; reads {most}" * (method.reads > method.counts)
    return f"{method.counts}{', respaced' * method.equally_spaced}{reads}"


def _inputs(method: Method) -> str:
    declared = ProjectionOptions.declared()
    return "; ".join(
        [
            *(_NEEDS.get(need, f"`{need}`") for need in method.needs),
            *(f"`{need}` (optional)" for need in method.optional),
            *(f"`{_flag(declared[name].parameter or name)}`" for name in method.options),
        ]
    )


def flags() -> Iterator[str]:
    yield "# Flags"
    yield (
        "Where an assumption breaks, the figure carries a flag. Files have the codes; pages and workbooks\n"
        "also give the label and the meaning in the reader's language. Every kind of result can carry the\n"
        "flags of a series."
    )
    for title, page, declared in (
        ("Series", "series", Flag),
        ("Control totals", "control-totals", ControlFlag),
        ("Projections", "projections", ProjectionFlag),
        ("The balance", "growth", BalanceFlag),
        ("Crosswalks", "crosswalks", CrosswalkFlag),
    ):
        yield f"## {title}"
        yield f"See also [the method](../methods/{page}.md)."
        yield _table(["code", "label", "meaning"], ((f"`{f.code}`", f.label, f.meaning) for f in declared))


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


def write() -> None:
    for path, text in pages().items():
        path.write_text(text, "utf-8", newline="\n")
