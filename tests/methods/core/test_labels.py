import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.core.labels import are_apart, meaning_of, range_of

ages = st.integers(0, 110)


@given(
    ages,
    st.integers(1, 20),
    st.sampled_from(["{}-{}", "De {} a {} años", "{:02} – {:02}", "{} to {}", "Y{}-{}"]),
)
def test_an_age_group_has_one_meaning_in_any_spelling(low, width, form):
    assert meaning_of("age_group", form.format(low, low + width)) == (low, low + width)


@given(ages, st.sampled_from(["{}+", "{} y más", "{} anos ou mais", "{} years and over", "Y_GE{}"]))
def test_an_open_age_group(low, form):
    assert range_of(form.format(low)) == (low, math.inf)


@pytest.mark.parametrize(
    ("dimension", "one", "other", "apart"),
    [
        ("sex", "Hombres", "female", True),
        ("sex", "Hombres", "male", False),
        ("age_group", "0-4", "5-9", True),
        ("age_group", "0-14", "5-9", False),
        ("zone", "cabecera", "urbana", False),
    ],
)
def test_categories_are_apart_only_if_their_labels_prove_it(dimension, one, other, apart):
    assert are_apart(dimension, one, other) == apart
