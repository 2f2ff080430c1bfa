"""How popweb names things in SDMX, for the code that writes it and the code that reads it back."""

import re
from urllib.parse import unquote

AGENCY, FLOW, VERSION = "POPWEB", "POPULATION", "1.0"
DATAFLOW = f"{AGENCY}:{FLOW}({VERSION})"
_NOT_IN_A_CODE = re.compile(r"^[_-]|[^A-Za-z0-9_-]")


def to_code(text: str) -> str:
    """A character that SDMX does not allow becomes `$` and its bytes, so that no two codes become one."""
    return _NOT_IN_A_CODE.sub(lambda found: "".join(f"${byte:02X}" for byte in found[0].encode()), text)


def from_code(code: str) -> str:
    """What follows `@` only tells apart the places that had one code."""
    return unquote(code.partition("@")[0].replace("$", "%"))
