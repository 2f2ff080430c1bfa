import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from popweb.exports import long_lines
from popweb.exports.csv_file import result_csv
from popweb.exports.excel_csv import result_excel_csv
from popweb.results.result import Result, Row

POPULATION = np.array([[0, 1000, 12_345_678], [1, 2, 3], [7, 8, 9]])
RESULT = Result(
    "Fictional",
    "",
    rows=[
        Row("A", "Ñ, new", 1, former_names=((dt.date(2002, 1, 1), "=Old"),), categories=("",)),
        Row("B", "Never", 1, categories=("x",)),
        Row("C", "Late", 2, categories=('"y"',)),
    ],
    dates=[dt.date(year, 1, 1) for year in (2000, 2001, 2002)],
    exists=np.array([[False, True, True], [False] * 3, [False, False, True]]),
    population=POPULATION,
    growth_rate=np.array([[1, -1e-9, np.nan], [0, 0, 0], [0, 0, -12.5]]),
    flags=np.zeros((3, 3), np.uint32),
    charted=[],
    notes=[],
    dimensions=["kind"],
)


@pytest.mark.parametrize("block", [1, 6, 100])
def test_lines_have_the_name_of_their_date_in_blocks_of_any_size(monkeypatch, block):
    monkeypatch.setattr(long_lines, "BLOCK", block)
    assert "".join(result_csv(RESULT)).splitlines()[1:] == [
        "A,'=Old,1,2001-01-01,,1000,0.000000,",
        'A,"Ñ, new",1,2002-01-01,,12345678,,',
        'C,Late,2,2002-01-01,"""y""",9,-12.500000,',
    ]


@pytest.mark.parametrize(
    ("interval", "ends"), [(None, ["", ""]), ((POPULATION - 1, POPULATION + 1), ["8", "10"])]
)
def test_a_projection_has_the_columns_of_its_interval(interval, ends):
    result = replace(RESULT, is_projection=True, interval=interval)
    assert list(result_csv(result))[-1] == f'C,Late,2,2002-01-01,"""y""",9,-12.500000,,{",".join(ends)}\n'
    assert (
        list(result_excel_csv(result))[-1]
        == f'"C";"Late";2;2002-01-01;"""y""";9;-12,500000;;{";".join(ends)}\r\n'
    )
