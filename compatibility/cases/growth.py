"""`rates` and `balance`."""

from collections.abc import Iterator

from compatibility.cases.making import DEMO, command, refusal
from compatibility.steps import Case

_ANSWERED = (
    *((name, dataset, "") for name in ("rates", "balance") for dataset in (DEMO, "islas", "demo-costa-rica")),
    *(
        (name, dataset, "--corrected")
        for name in ("rates", "balance")
        for dataset in ("islas", "demo-costa-rica")
    ),
    ("rates", "gaps", ""),
    ("rates", DEMO, "--from 1990-06-17 --to 2020-03-15 --level 1 --day-count months"),
    ("rates", DEMO, "--area 2 --format xlsx"),
    ("rates", "islas", "--format xlsx --language es"),
    ("balance", DEMO, "--reconcile bottom-up --area 2"),
    ("balance", DEMO, "--from 2012-01-01 --to 2016-12-31"),
    ("balance", DEMO, "--format xlsx"),
    ("balance", DEMO, "--from 1980-06-15 --to 1990-06-17"),
    ("balance", "demo-costa-rica", "--corrected --format xlsx --language pt-br"),
)
_REFUSED = (
    ("rates", "single", ""),
    ("rates", DEMO, "--from 2020-03-15 --to 1990-06-17"),
    ("balance", "gaps", ""),
)


def cases() -> Iterator[Case]:
    yield from (command(*own) for own in _ANSWERED)
    yield from (refusal(*own) for own in _REFUSED)
