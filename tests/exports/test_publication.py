import datetime as dt

import pytest
from django.core.management import CommandError
from django.http import QueryDict
from django.utils import translation

from methods.core.dates import regular_dates
from popweb.exports.titles import period_of
from popweb.office.models import Office
from popweb.releases.actions import publish, save_release
from tests.helpers import SEGREGATION, body, open_workbook, run, upload

MONTHS = ("--from", "2009-11-01", "--to", "2010-02-28", "--every", "month", "--after", "project")
ZONES = "code,name,date,zone,population\n" + "".join(
    f"{code},{name},2010-01-01,{zone},{people}\n"
    for code, name, urban, rural in (
        ("001", "Álamo", 668, 300),
        ("002", "Bravo", 42, 200),
        ("003", "Cerro", 500, 400),
    )
    for zone, people in (("urban", urban), ("rural", rural))
)


@pytest.fixture
def country(dataset):
    upload(dataset, *SEGREGATION)
    dataset.territory, dataset.levels = "Ficticia", "region, district"
    dataset.save()
    Office(pk=1, name="=Figures & Facts").save()
    return dataset


@pytest.fixture
def published(country, tmp_path):
    """The name of the file that a command writes to a folder, and its workbook."""

    def call(*flags, command="series"):
        run(command, *flags, "--publication", "--output", tmp_path)
        [path] = tmp_path.glob("*.xlsx")
        content = path.read_bytes()
        path.unlink()
        return path.name, open_workbook(content)

    return call


def header(sheet, row=4):
    return [cell.value for cell in sheet[row]]


def cover(book):
    return {label: text for label, text in book.worksheets[0].iter_rows(values_only=True) if label}


def test_the_cover_says_what_is_inside_and_links_to_every_sheet(published):
    name, book = published("--from", "2000-01-01", "--to", "2009-12-31", "--every", "month")
    title = "Ficticia: population by district, monthly, 2000-2009"
    assert name == "ficticia-population-by-district-monthly-2000-2009.xlsx"
    facts = cover(book)
    assert list(facts)[:2] == ["=Figures & Facts", title]
    assert book["Cover"]["A1"].data_type == "s"
    assert facts["Source"] == "Population censuses (1 Jan 2000, 1 Jan 2010)"
    assert "“Exponential”" in facts["Method"]
    assert facts["Citation"].startswith(f"=Figures & Facts. {title}.")
    links = [cell.hyperlink.location for [cell, _text] in book["Cover"].iter_rows() if cell.hyperlink]
    assert links == [f"'{sheet}'!A1" for sheet in book.sheetnames[1:]]


def test_the_figures_have_parents_levels_a_filter_groups_and_months(published):
    book = published(*MONTHS)[1]
    assert book["Counts"][4][-1].number_format == "[$-409]d mmm yyyy"
    sheet = book["Figures"]
    assert header(sheet)[:6] == [
        "Code",
        "Area",
        "Level",
        "Region code",
        "Region",
        dt.datetime(2009, 11, 30),
    ]
    assert [row[:5] for row in body(sheet)[:3]] == [
        ["TOTAL", "Ficticia", "Total", None, None],
        ["N", "Norte", "Region", "N", "Norte"],
        ["001", "Álamo", "District", "N", "Norte"],
    ]
    assert [sheet.row_dimensions[row].outlineLevel for row in range(5, 11)] == [0, 1, 2, 2, 1, 2]
    assert (sheet.auto_filter.ref, sheet["F4"].number_format) == ("A4:I10", "[$-409]mmm yyyy")
    assert [cell.font.i for cell in sheet[4][5:]] == [False, False, True, True]
    assert (sheet.print_title_rows, sheet.print_title_cols) == ("$4:$4", "$A:$B")
    assert "=Figures && Facts" in sheet.oddFooter.left.text


def test_a_table_is_printed_on_as_many_pages_across_as_stay_legible(published):
    short, long = (
        published("--to", last, "--every", "month")[1]["Figures"].page_setup
        for last in ("2000-03-31", "2003-12-31")
    )
    assert (short.orientation, short.fitToWidth or 1) == ("portrait", 1)
    assert long.orientation == "landscape"
    assert 12 <= 48 / long.fitToWidth <= 18


@pytest.mark.parametrize(
    ("command", "flags"), [("series", (*MONTHS, "--intervals", "--person-years")), ("project", ())]
)
def test_every_sheet_has_the_figures_of_the_plain_workbook(published, tmp_path, command, flags):
    book = published(*flags, command=command)[1]
    run(command, *flags, "--output", tmp_path / "plain.xlsx")
    plain = open_workbook((tmp_path / "plain.xlsx").read_bytes())
    assert book.sheetnames == ["Cover", *plain.sheetnames]
    for name in {"Figures", "Growth", "Low", "High", "Person-years", "Basis", "Flags"} & set(
        plain.sheetnames
    ):
        assert [row[5:] for row in body(book[name])] == [row[3:] for row in body(plain[name])]
    assert header(plain["Figures"])[:3] == ["Code", "Area", "Level"]
    assert plain["Figures"].auto_filter.ref is None


def test_the_long_sheet_has_the_lines_of_csv_that_count_each_person_once(published):
    flags = (*MONTHS, "--intervals", "--person-years")
    names, *lines = published(*flags, "--long-sheet")[1]["Long table"].iter_rows(values_only=True)
    rows = [row for row in run("series", *flags)[0] if row["level"] == "2"]
    for line, row in zip((dict(zip(names, line, strict=True)) for line in lines), rows, strict=True):
        assert [line["Code"], str(line["Date"].date()), line["Basis"].lower()] == [
            row["code"],
            row["date"],
            row["basis"],
        ]
        figures = [line[name] for name in ("Population", "Low", "High", "Person-years")]
        assert figures == [
            float(row[name]) if row[name] else None for name in ("population", "low", "high", "person_years")
        ]
        assert bool(line["Flags"]) == bool(row["flag"])


def test_parents_that_are_not_shown_are_named_and_categories_fold_under_their_area(published, country):
    upload(country, ZONES, source="zones")
    name, book = published(
        "--dates", "2010-01-01", "--area", "N", "--level", "2", "--by", "zone", "--shares-from", "zones"
    )
    assert name == "norte-population-by-district-and-zone-1-jan-2010.xlsx"
    assert body(book["Figures"])[:2] == [
        ["001", "Álamo", "Total", "District", "N", "Norte", 968],
        ["001", "Álamo", "rural", "District", "N", "Norte", 300],
    ]
    assert [book["Figures"].row_dimensions[row].outlineLevel for row in (5, 6, 7, 8)] == [0, 1, 1, 0]


def test_a_grouping_is_the_level(published, country):
    upload(
        country,
        "grouping,group_code,group_name,code\n"
        "Health zone,A,Ay,001\nHealth zone,A,Ay,002\nHealth zone,B,Bee,003\n",
    )
    name, book = published("--dates", "2010-01-01", "--grouping", "Health zone")
    assert name == "ficticia-population-by-health-zone-1-jan-2010.xlsx"
    assert body(book["Figures"])[1:] == [["A", "Ay", "Health zone", 1210], ["B", "Bee", "Health zone", 900]]


@pytest.mark.parametrize(
    ("every", "at", "words", "note"),
    [
        ("year", "30-june", "serie anual, 2000-2001", "Cifras al 30 de junio de cada año."),
        ("month", "mid", "serie mensual, 2000-2001", "Cifras al día 15 de cada mes indicado."),
        ("quarter", "end", "serie trimestral, 2000-2001", "Cifras al último día de cada mes indicado."),
    ],
)
def test_a_month_or_a_year_says_which_day_it_stands_for(every, at, words, note):
    with translation.override("es"):
        period = period_of(regular_dates(dt.date(2000, 1, 1), dt.date(2001, 12, 31), every, at))
    assert (period.words, period.note) == (words, note)


def test_irregular_dates_are_shown_whole():
    assert period_of([dt.date(2000, 6, 30), dt.date(2001, 6, 5)]).number_format.endswith("d mmm yyyy")


@pytest.mark.parametrize(
    ("flags", "message"), [("--format csv", "a publication is a workbook"), ("--formulas", "not both")]
)
def test_refusals(published, flags, message):
    with pytest.raises(CommandError, match=message):
        published(*flags.split())


def test_a_logo_that_is_cut_short_is_left_out(published):
    Office(pk=1, logo=b"\x89PNG\r\n\x1a\n").save()
    assert "Contents" in cover(published()[1])


def test_pages_the_api_and_releases_give_it(client, country, owner):
    client.force_login(owner)
    query = "dates=2005-01-01&level=2"
    release = save_release(user=owner, dataset=country, kind="series", query=QueryDict(query), name="First")
    publish(user=owner, release=release)
    for address in (
        f"/datasets/test/series/?{query}&",
        f"/datasets/test/control-totals/?{query}&method=linear&",
        f"/api/v1/datasets/test/series?{query}&",
        f"/api/v1/releases/{release.key}?",
        f"{release.get_absolute_url()}?",
    ):
        response = client.get(f"{address}format=xlsx&publication=true")
        assert "ficticia-population-by-district-1-jan-2005" in response["Content-Disposition"]
        book = open_workbook(response.getvalue())
        assert body(book["Figures"])[0][:5] == ["001", "Álamo", "District", "N", "Norte"]
    assert release.get_absolute_url() in cover(book)["Citation"]
    assert client.get("/api/v1/datasets/test/series?publication=true").status_code == 400

    release.parts.filter(name__startswith="about/").delete()
    book = open_workbook(client.get(f"{address}format=xlsx&publication=on").getvalue())
    assert body(book["Figures"])[0][:5] == ["001", "Álamo", "Level 2", "N", None]
