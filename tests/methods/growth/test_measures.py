import csv
import datetime as dt
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

from methods.core.dates import DAY_COUNTS, date_of
from methods.growth import bocaz, measures

FIXTURES = Path(__file__).parents[3] / "fixtures"
GEOMETRIC = [getattr(bocaz, f"geometric_{index}") for index in range(1, 7)]


def test_costa_rica_rate():
    assert measures.exponential_rate(3_810_179, 4_301_712, 131 / 12) == pytest.approx(0.01111483, abs=5e-9)


def test_the_lectures_comparison_of_rates():
    """5,000 people at 50% a year. Its exponential column has 1.6469 for exp(0.5), and is left out."""
    assert measures.arithmetic_population(5000, 0.5, [1, 5, 10]).tolist() == [7500, 17_500, 30_000]
    assert measures.geometric_population(5000, 0.5, [1, 5, 10]).round().tolist() == [7500, 37_969, 288_325]


def test_five_people_live_three_and_a_quarter_years():
    assert measures.counted_person_years([5, 4, 3, 1], 1) == 3.25


@pytest.mark.parametrize("end", [400, 1000, 2500])
def test_exact_person_years_are_the_area_under_the_curve(end):
    area = quad(lambda t: 1000 * (end / 1000) ** (t / 8), 0, 8)[0]
    assert measures.exact_person_years(1000, end, 8) == pytest.approx(area)
    assert measures.mid_period_person_years(1000, end, 8) <= area + 1e-9
    assert measures.mean_person_years(1000, end, 8) >= area - 1e-9


@pytest.mark.parametrize("model", ["arithmetic", "geometric", "exponential"])
@pytest.mark.parametrize("end", [400, 2500])
def test_rate_population_and_time_undo_each_other(model, end):
    rate, population, time = (getattr(measures, f"{model}_{name}") for name in ("rate", "population", "time"))
    assert population(1000, rate(1000, end, 7.5), 7.5) == pytest.approx(end)
    assert time(end / 1000, rate(1000, end, 7.5)) == pytest.approx(7.5)


def test_what_does_not_exist_is_nan():
    assert np.isnan(measures.exponential_rate([0, 5, 0], [5, 0, 0], 10)).all()
    assert np.isnan(measures.time_ahead(2, [0, -0.01])).all()
    assert np.isnan(measures.arithmetic_population(100, -0.1, 11))
    assert measures.geometric_rate(5, 0, 10) == -1


def test_caracas():
    """He prints 8.07 for the last, from a rounded step."""
    rates = [100 * function(324.6, 693.9, 9) for function in GEOMETRIC]
    assert rates == pytest.approx([8.802, 8.792, 8.798, 8.782, 8.427, 8.058], abs=5e-4)
    assert 100 * measures.geometric_rate(324.6, 693.9, 9) == pytest.approx(8.808, abs=5e-4)


@pytest.mark.parametrize(
    ("start", "end", "years", "rate"),
    [(164.1, 237.4, 10, 3.762), (1, 2, 5, 14.88), (4595.3, 6734.3, 13, 2.98), (2884.1, 4666.0, 10, 4.928)],
    ids=["Panamá", "doubling", "Buenos Aires", "México, whose printed 4.81 omits the -1/2"],
)
def test_his_third_approximation(start, end, years, rate):
    assert round(float(100 * bocaz.geometric_3(start, end, years)), len(str(rate).split(".")[1])) == rate


def test_buenos_aires_in_later_years():
    people = measures.geometric_population(6734.3, 0.0298, [10, 14, 17, 20])
    assert people == pytest.approx([9033.4, 10_160.0, 11_095.4, 12_117.7], rel=3e-4)


def test_rio_de_janeiro():
    for function in (bocaz.exponential_1, bocaz.exponential_2):
        assert 100 * function(2335.9, 3223.4, 10) == pytest.approx(3.22, abs=5e-3)


def test_his_times():
    assert bocaz.time_at_small_rate([2, 3], 0.025) == pytest.approx([360 / 13, 480 / 11])
    assert bocaz.time_to([2, 3], 0.025) == pytest.approx([9 / 26 * 81, 6 / 11 * 81])


def test_his_comparison_table():
    """Within one in the last printed digit, which he sometimes cuts. 26.82 is a misprint for 26.88."""
    with (FIXTURES / "bocaz_comparison.csv").open() as file:
        years, ratio, exact, third = np.array(list(csv.reader(file))[1:], dtype=float).T
    third[(years == 20) & (ratio == 1.7)] = 26.88
    assert len(years) == 70
    assert 1000 * measures.geometric_rate(1, ratio, years) == pytest.approx(exact, abs=0.011)
    assert 1000 * bocaz.geometric_3(1, ratio, years) == pytest.approx(third, abs=0.011)


def test_the_first_two_are_exact_over_one_year_and_all_hold_for_decline():
    assert [function(100, 130, 1) for function in GEOMETRIC[:2]] == pytest.approx([0.3, 0.3])
    for function in (*GEOMETRIC, bocaz.exponential_1):
        assert function(1000, 900, 10) == pytest.approx(0.9**0.1 - 1, rel=0.01)


@pytest.mark.parametrize("name", ["actual", "century-month", "celade"])
def test_years_lead_back_to_their_date(name):
    for date in (dt.date(2000, 2, 29), dt.date(1999, 12, 31), dt.date(2011, 1, 1)):
        assert date_of(DAY_COUNTS[name].years(date), DAY_COUNTS[name].years) == date
