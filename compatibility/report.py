"""Says what differs, and whether that fails the run."""

from compatibility.corrections import CORRECTED, Correction
from compatibility.steps import Case


def report(
    cases: list[Case], outcomes: dict[str, str | None], corrections: list[Correction], exact: bool
) -> bool:
    """`outcomes` has the difference, if any, of each case that ran. True if the run passes."""
    differences = {name: found for name, found in outcomes.items() if found}
    failed = [name for name in differences if not any(own.covers(name) for own in corrections)]
    for correction in corrections:
        if names := list(filter(correction.covers, differences)):
            print(f"CORRECTED {correction.cases}: {correction.reason}")
            print("\n".join(f"    {name}: {differences[name]}" for name in names))
    for name in failed:
        print(f"DIFFERENT {name}\n    {differences[name]}")
    unused = [own for own in corrections if own.is_unused(cases, outcomes, exact)]
    for correction in unused:
        print(f"ERROR {CORRECTED.name}: {correction.cases} matches no difference.")
    print(
        f"{len(outcomes)} cases: {len(outcomes) - len(differences)} the same, "
        f"{len(differences) - len(failed)} corrected, {len(failed)} different."
    )
    return not failed and not unused
