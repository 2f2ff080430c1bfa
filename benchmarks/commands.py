"""Whole commands against the first released version: one area's monthly series, and all Brazil's as CSV.

POPWEB_REAL_DATA=... python -m benchmarks.commands
"""

import tempfile
from pathlib import Path

from benchmarks.common import verdict
from benchmarks.national import MONTHLY, import_brazil
from benchmarks.processes import popweb
from compatibility.released import RELEASED, TODAY, build

#: The name, the flags, how many runs to take the best of, and the most it may take of the released time.
_CASES = [("one area", ["--area", "3550308"], 9, 1 / 2), ("national CSV", [], 3, 1 / 3)]


def main() -> None:
    missed = False
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build(RELEASED[0], folder / "tree")
        sides = {folder / "released": folder / "tree", folder / "today": TODAY}
        for data, tree in sides.items():
            import_brazil(data, tree)
        for case, flags, repeats, limit in _CASES:
            # In turn, so that other work on the machine slows both alike.
            runs = [
                [
                    popweb(data, *MONTHLY, *flags, "--output", data / "series.csv", tree=tree)
                    for data, tree in sides.items()
                ]
                for _ in range(repeats)
            ]
            released, today = map(min, zip(*runs, strict=True))
            for label, cost in (("released", released), ("today", today)):
                print(f"{case}, {label}: {cost.seconds:.2f} s of processor time, {cost.megabytes:.0f} MB")
            share = today.seconds / released.seconds
            print(f"{1 / share:.2f} times as fast; {share:.2f} of the time ({verdict(share, limit)})")
            missed |= share > limit
    raise SystemExit(missed)


if __name__ == "__main__":
    main()
