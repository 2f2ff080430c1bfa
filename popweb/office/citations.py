"""How the office's figures are cited."""

from collections.abc import Iterable

from popweb.office.models import Office


def citation(parts: Iterable[str], address: str) -> str:
    """The office comes first, if it has a name."""
    named = (part.removesuffix(".") for part in (Office.current().name, *parts) if part)
    return ". ".join([*named, address])
