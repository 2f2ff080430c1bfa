"""How values and links to related lists are written on admin pages."""

from typing import Any

from django.urls import reverse
from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django.utils.text import capfirst

from popweb.lib.formats import category_label, dimension_label
from popweb.registry.categories import decode_categories


def list_address(model: Any, **filters: int) -> str:
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist", query=filters)


def list_links(*links: tuple[Any, Any, dict[str, int]]) -> SafeString:
    """Each link is a label, a model and the filters of its list."""
    anchors = ((list_address(model, **filters), capfirst(label)) for label, model, filters in links)
    return format_html_join(" · ", '<a href="{}">{}</a>', anchors)


def describe_categories(stored: str) -> str:
    """ "sex: female, zone: rural"; empty for a total."""
    return ", ".join(
        f"{dimension_label(dimension)}: {category_label(label)}"
        for dimension, label in decode_categories(stored).items()
    )
