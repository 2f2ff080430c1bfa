"""Files as offices publish them, against values read from them without popweb."""

import csv
import io
from typing import NamedTuple

import pytest

from popweb.imports.importing import preview_file
from popweb.imports.layout import Layout
from tests.imports import stored


class Published(NamedTuple):
    file: str
    #: The areas with none inside them.
    areas: int
    #: (code or name, year or date, *categories): people
    values: dict
    given: dict | None = None


PUBLISHED = [
    Published("Municipal_area_1985-2020.xls", 1122, {("05001", "1985"): 1535955, ("Coveñas", "2002"): 10868}),
    Published(
        "anexo-proyecciones-poblacion-Municipal_Area_2018-2035.xlsx",
        1122,
        {("05001", "2018"): 2427129, ("05001", "2018", "Cabecera Municipal"): 2382399},
    ),
    Published(
        "estimativa_dou_2021.xls", 5570, {("1100205", "2021-07-01"): 548952, ("Alvarães", "2021"): 16396}
    ),
    Published(
        "estimativa_dou_2015.ods", 5570, {("Jacareacanga", "2015"): 41487, ("Brasília", "2015"): 2914830}
    ),
    Published("tabela202.xlsx", 5566, {("1100015", "2000"): 26533, ("1100015", "2010"): 24392}),
    Published("datasus_A132925189_79_76_80.csv", 5618, {("110001", "1991"): 31980}),
    Published("ipeadata_19-06-2017.xls", 5596, {("Brasiléia", "1970"): 12311}),
    Published("inegi_2020.csv", 2469, {("01001", "2020"): 948990, ("01", "2020"): 1425607}),
    Published(
        "Poblacion_01.xlsx",
        32,
        {("Estados Unidos Mexicanos", "1990"): 81249645, ("Estados Unidos Mexicanos", "2020"): 126014024},
    ),
    Published(
        "cnphv2022_resultados_provisionales.xlsx",
        16,
        {("Ambato", "2022"): 4991, ("TOTAL", "2022"): 427417},
        {"sheet": "Cuadro 2.3"},
    ),
    Published(
        "D1_Poblacion-censada-por-sexo-y-edad-en-grupos-quinquenales.xlsx",
        346,
        {("15101", "2024"): 241653, ("Timaukel", "2024"): 157},
        {"sheet": "2", "date": "2024-03-09"},
    ),
    Published(
        "co-est2019-annres.xlsx",
        3142,
        {("Autauga County", "2010-04-01"): 54571, ("Autauga County", "2010-07-01"): 54773},
    ),
    Published("pobmun98.xls", 8098, {("Amurrio", "1998"): 9753, ("Zaragoza", "1998"): 603367}),
    Published(
        "indec_proyecciones_provincias_2010-2040.xls",
        24,
        {("TOTAL", "2010"): 40788453, ("10", "2010"): 377676},
    ),
    Published("inei_amazonas_edades_1995-2030.xlsx", 1, {("amazonas", "2020"): 426806}),
    Published(
        "inei_redatam_provincias_urbano_rural_2017.xlsx",
        196,
        {("1501", "2017"): 8574974, ("TOTAL", "2017"): 29381884},
        {"unit": "people"},
    ),
    Published("inei_redatam_departamentos_edades_2017.xlsx", 25, {("TOTAL", "2017", "Edad 0"): 456360}),
    Published(
        "ine_guatemala_municipios_2016-2020.xlsx",
        331,
        {("republica", "2020"): 18055025, ("peten", "2020"): 858256},
        {"fractions": "round"},
    ),
    Published(
        "inec_ecuador_provincias_2010-2020.xlsx",
        25,
        {("REGIÓN SIERRA", "2020"): 7847136, ("AZUAY", "2020"): 881394},
        {"fractions": "round"},
    ),
    Published(
        "one_dominicana_parentesco_2022.xlsx",
        32,
        {("Región Ozama", "2022"): 3798698, ("Espaillat", "2022"): 241058},
        {"date": "2022-11-10"},
    ),
    Published("indec_resumen_2022.xlsx", 24, {("Catamarca", "2022"): 429562}),
    Published("insee_departements_1975-2016.xls", 101, {("01", "2016-01-01"): 640400}, {"sheet": "2016"}),
    Published("destatis_kreise_2018.xlsx", 401, {("01001", "2018"): 89504, ("01", "2018"): 2896712}),
    Published("un_wup2018_urban_rural.xls", 233, {("604", "2018"): 32551815, ("900", "2018"): 7632819325}),
    Published("eurostat_tps00001.tsv", 49, {("AT", "2021-01-01"): 8932664}),
    Published("statcan_17100005.csv", 1, {("Canada", "2025-07-01"): 41651653}),
]


@pytest.mark.parametrize("published", PUBLISHED, ids=lambda published: published.file[:20])
def test_a_published_file_needs_at_most_a_date_and_a_sheet(real_data, load, dataset, published):
    load((real_data / "spreadsheets" / published.file).read_bytes(), **published.given or {})
    assert dataset.areas.filter(children=None).count() == published.areas
    for (area, date, *labels), people in published.values.items():
        found = dataset.areas.filter(code=area) or dataset.areas.filter(name=area)
        counts = found.filter(counts__census__date__startswith=date).values_list(
            "counts__categories", "counts__population"
        )
        assert [n for text, n in counts if text.split('"')[3::4] == labels] == [people]


COSTA_RICA = "spreadsheets/repoblacev2011-2025-03_2.xlsx"


def test_costa_ricas_levels_are_read_from_bold_and_indent(real_data, load, dataset):
    load((real_data / COSTA_RICA).read_bytes(), sheet="2011")
    counts = stored.counts(dataset)
    assert counts["san-jose", "2011-06-30"] == 1529084
    assert counts["san-jose.san-jose", "2011-06-30"] == 322155
    assert dataset.areas.exclude(code="costa-rica").count() == 565
    assert list(stored.parents(dataset).values()).count("costa-rica") == 7


def test_costa_ricas_other_years_need_only_consent_to_round(real_data, dataset):
    content = (real_data / COSTA_RICA).read_bytes()
    report = preview_file(dataset=dataset, content=content, layout=Layout(sheet="2013")).report
    assert [question.setting for question in report.questions] == ["fractions"]
    assert preview_file(dataset=dataset, content=content, layout=Layout(sheet="2013", fractions="round")).plan


def rows_of(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


@pytest.mark.parametrize(
    "name",
    [
        "brazil_municipalities",
        "brazil_on_2010_boundaries",
        "brazil_states_by_age_sex",
        "chile_communes_by_age_sex",
        "colombia_departments_annual",
        "colombia_departments_by_zone",
        "colombia_municipalities",
        "colombia_municipalities_annual",
        "colombia_municipalities_by_zone",
        "mexico_states_annual",
        "us_counties",
        "us_counties_annual",
    ],
)
def test_every_figure_of_a_plain_file_is_stored(real_data, load, dataset, name):
    path = real_data / "data" / f"{name}.csv"
    assert load(path.read_bytes()).report.questions == []
    rows = rows_of(path)
    dimensions = sorted(rows[0].keys() - {"code", "name", "parent_code", "parent_name", "date", "population"})
    assert stored.counts(dataset) == {
        (row["code"], row["date"], *filter(None, map(row.get, dimensions))): int(row["population"])
        for row in rows
    }
    parents = {row["code"]: row.get("parent_code") or "TOTAL" for row in rows}
    assert parents.items() <= stored.parents(dataset).items()

    events = real_data / "data" / f"{name.removesuffix('_municipalities')}_events.csv"
    if events.exists():
        load(events.read_bytes())
        assert [event[:4] for event in stored.events(dataset)] == sorted(
            (row["date"], row["kind"], row["from_code"], row["to_code"]) for row in rows_of(events)
        )
