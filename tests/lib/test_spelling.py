import pytest

from popweb.lib.spelling import near_misses

NAMES = ["medellin", "medina", "bogota, d.c.", "san pedro de los milagros", "san pedro", "cali", "zona 12"]


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("Medelín", ["medellin"]),
        ("mdeelin", ["medellin"]),
        ("bogtoa", ["bogota, d.c."]),
        ("kali", ["cali"]),
        ("san pedor", ["san pedro", "san pedro de los milagros"]),
        ("milagos pedro", ["san pedro de los milagros"]),
        ("medrl", ["medellin"]),
        ("zona 13", []),
        ("cartagena", []),
        ("?", []),
    ],
)
def test_a_name_is_found_through_typing_mistakes(typed, found):
    assert near_misses(typed, zip(NAMES, NAMES, strict=True)) == found
