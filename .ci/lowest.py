"""Print each lower bound in pyproject.toml as a pin, for `make test-lowest`."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["server"]:
    if ">=" not in requirement:
        raise SystemExit(f"{requirement} has no lower bound in pyproject.toml.")
    print(requirement.replace(">=", "==", 1))
