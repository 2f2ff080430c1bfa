"""Build hook: compile the translations and put the top-level assets inside the wheel's package."""

from pathlib import Path
from typing import Any

import polib
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class AssetsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        for catalogue in root.glob("popweb/**/*.po"):
            polib.pofile(str(catalogue)).save_as_mofile(str(catalogue.with_suffix(".mo")))
        if version != "editable":
            for folder in ("templates", "static", "fixtures"):
                build_data["force_include"][str(root / folder)] = f"popweb/assets/{folder}"
            for pattern in ("README.md", "docs/**/*.md", "docs/**/*.png"):
                for path in root.glob(pattern):
                    build_data["force_include"][str(path)] = (
                        f"popweb/assets/{path.relative_to(root).as_posix()}"
                    )
