"""Growth and shares by category, for the first area that a result charts."""

from django.utils.translation import gettext as _

from methods.core.arrays import ratio
from popweb.inputs.scope import MOST_LINES
from popweb.lib.formats import dimension_label
from popweb.results.charts import Chart, bars, line, over_time
from popweb.results.result import Result


def category_charts(result: Result) -> list[Chart]:
    total, charts = result.charted[0], []
    area = result.rows[total]
    for index, dimension in enumerate(result.dimensions):
        own = [
            i
            for i, row in enumerate(result.rows)
            if row[:3] == area[:3] and row.category == row.categories[index] != ""
        ]
        own = sorted(sorted(own, key=lambda i: -result.population[i].max())[:MOST_LINES])
        shares = 100 * ratio(result.population[own].astype(float), result.population[total].astype(float))
        facts = {"area": area.name, "dimension": dimension_label(dimension)}
        for name, title, numbers in (
            ("growth", _("%(area)s: growth rate by %(dimension)s, per cent a year"), result.growth_rate[own]),
            ("shares", _("%(area)s: shares by %(dimension)s, per cent"), shares),
        ):
            traces = [line(result.rows[i].category, result.dates, numbers[n], n) for n, i in enumerate(own)]
            if len(result.dates) == 1:
                labels = [result.rows[i].category for i in own]
                charts.append(bars(f"{name}-{index}", title % facts, labels, numbers[:, 0], 2))
            else:
                charts.append(over_time(f"{name}-{index}", title % facts, traces, 2))
    return charts
