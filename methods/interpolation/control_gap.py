"""How areas share the gap between their sum and a total that is known from elsewhere.

Prorating gives each the same part of its size. A curve may say that some areas are more sensitive than
others. With g = ln(total / sum), and s the sensitivity over its mean, each is then prorated from

    N e^(g (s - 1))

so that it moves by about s times g, and stays above zero.
"""

import numpy as np

from methods.core.arrays import Floats, Integers, ratio
from methods.core.tree import marks
from methods.interpolation.curve import Curve

#: What a gap has beyond this is a matter of coverage, not of when people came, and is only prorated.
WIDEST_GAP = 0.05


def gap_weights(curve: Curve, people: Floats, growth_rate: Floats, family: Integers, gap: Floats) -> Floats:
    """Rows x dates: the weights to prorate by. They are `people` itself for a curve with no `sensitivity`.

    `growth_rate` is in per cent, or NaN. Each row is in the `family` of one total, numbered from 0.
    `gap` is families x dates, or NaN: g, less any part of it that the counts themselves have.
    """
    if curve.sensitivity is None:
        return people
    within = marks(family, np.arange(len(family)), (len(gap), len(family)))
    sensitivity = curve.sensitivity(np.nan_to_num(growth_rate) / 100)
    mean = np.nan_to_num(ratio(within @ (people * sensitivity), within @ people), nan=1.0)
    gap = np.nan_to_num(gap).clip(-WIDEST_GAP, WIDEST_GAP)
    return people * np.exp(gap[family] * (sensitivity / mean[family] - 1))
