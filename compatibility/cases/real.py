"""National data and published spreadsheets, from the folder that `POPWEB_REAL_DATA` names."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from compatibility.cases.making import BOUNDARIES, CURVES, FORMATS, METHODS, RECONCILIATIONS, command, get
from compatibility.cases.stored import verify
from compatibility.steps import Call, Case, Command, EmptyDatabase, Frame
from compatibility.stored_data import release_names

_COLOMBIA = "--dates 1989-06-30,1997-12-31,2005-06-30,2012-03-15"
_BRAZIL = "--dates 1975-07-01,1993-07-01,2013-07-01"
_COMMANDS = (
    *(
        ("series", "colombia", f"--method {curve} --boundaries {view} --reconcile {way} {_COLOMBIA}")
        for curve, view, way in product(CURVES[:5], BOUNDARIES, RECONCILIATIONS)
    ),
    *(("series", "colombia", f"--format {name} {_COLOMBIA}") for name in FORMATS[1:]),
    *(
        ("series", "colombia", f"--source zones --by zone --boundaries {view} {_COLOMBIA}")
        for view in BOUNDARIES
    ),
    ("series", "colombia", "--area 13 --every month --from 1993-01-01 --to 2005-12-31"),
    ("series", "colombia", f"--area 13 --format xlsx --formulas --reconcile top-down {_COLOMBIA}"),
    ("series", "colombia", f"--method das-gupta --follow annual {_COLOMBIA}"),
    (
        "series",
        "colombia",
        "--source annual --shares-from zones --by zone --method karup-king --dates 2016-02-15",
    ),
    ("series", "colombia", "--extrapolate --dates 1980-01-01,2022-01-01"),
    *(("series", "brazil", f"--boundaries {view} {_BRAZIL}") for view in BOUNDARIES),
    ("series", "brazil", f"--method spline --reconcile top-down {_BRAZIL}"),
    ("series", "brazil", f"--method monotone --boundaries latest {_BRAZIL}"),
    ("series", "brazil", "--area 22 --method linear"),
    ("series", "states", "--by sex,age_group --dates 1996-07-01,2005-07-01"),
    ("series", "us", "--method components --dates 2012-01-01,2017-10-15"),
    *(("project", "colombia", f"--method {method} --dates 2030-06-30") for method in METHODS),
    ("project", "colombia", "--method pearl-reed --bounds 0,90000000 --dates 2030-06-30"),
    ("project", "colombia", "--control annual --dates 2020-06-30"),
    ("project", "brazil", "--dates 2025-07-01,2035-07-01"),
    ("project", "states", "--method cohort-ratio --by sex,age_group --dates 2022-08-01"),
    ("project", "us", "--method crude-components --dates 2025-07-01"),
    ("backtest", "colombia", ""),
    ("backtest", "colombia", "--methods auto,vsg --control census --by-area"),
    ("backtest", "brazil", "--methods auto,lin-exp,share-linear --control census"),
    ("backtest", "states", "--methods cohort-ratio,linear --by sex,age_group --format xlsx"),
    ("rates", "colombia", ""),
    ("rates", "brazil", "--from 2010-08-01"),
    ("balance", "us", ""),
    ("export", "colombia", "--source zones"),
    ("export", "brazil", "--kind events"),
)
_PAGES = (
    *(
        f"/datasets/colombia/{page}"
        for page in ("", "areas/13/", "areas/70221/", "events/", "map/", "attention/")
    ),
    *(f"/datasets/brazil/{page}" for page in ("attention/", "areas/2206720/")),
)
#: With their options. They are imported and exported again.
_SMALL_SHEETS = {
    "Poblacion_01.xlsx": "",
    "cnphv2022_resultados_provisionales.xlsx": "--sheet 'Cuadro 2.3'",
    "eurostat_tps00001.tsv": "--date 01-01",
    "indec_resumen_2022.xlsx": "",
    "inegi_2020.csv": "",
    "inei_redatam_provincias_urbano_rural_2017.xlsx": "--layout fictional/layout_people.json",
    "un_wup2018_urban_rural.xls": "--layout fictional/layout_rounding.json",
}
#: These are only previewed.
_LARGE_SHEETS = {
    "D1_Poblacion-censada-por-sexo-y-edad-en-grupos-quinquenales.xlsx": "--sheet 2 --date 2024-03-09",
    "Municipal_area_1985-2020.xls": "",
    "anexo-proyecciones-poblacion-Municipal_Area_2018-2035.xlsx": "",
    "co-est2019-annres.xlsx": "",
    "datasus_A132925189_79_76_80.csv": "",
    "estimativa_dou_2015.ods": "",
    "estimativa_dou_2021.xls": "",
    "ipeadata_19-06-2017.xls": "",
    "pobmun98.xls": "",
    "repoblacev2011-2025-03_2.xlsx": "--layout fictional/layout_rounding.json",
    "tabela202.xlsx": "",
}
#: A later version may learn to read these, which breaks no promise.
_REFUSED_SHEETS = {
    "destatis_kreise_2018.xlsx": "",
    "indec_proyecciones_provincias_2010-2040.xls": "",
    "ine_guatemala_municipios_2016-2020.xlsx": "",
    "inec_ecuador_provincias_2010-2020.xlsx": "",
    "inei_amazonas_edades_1995-2030.xlsx": "",
    "inei_redatam_departamentos_edades_2017.xlsx": "",
    "insee_departements_1975-2016.xls": "",
    "one_dominicana_parentesco_2022.xlsx": "--date 2022-11-10",
    "statcan_17100005.csv": "",
}


def cases() -> Iterator[Case]:
    return (replace(case, name=f"real/{case.name}") for case in _cases())


def _cases() -> Iterator[Case]:
    yield from (command(*own) for own in _COMMANDS)
    yield from (get("page", address, only_exact=True) for address in _PAGES)
    yield get("api", "/api/v1/datasets/brazil/series?area=2206720", "token")
    for name in release_names("real"):
        yield Case(f"release/{name}/verify", (verify(name),))
        yield get("release", f"/releases/{{{name}}}/?format=csv")
    frames = {
        "counts": Frame("real/data/colombia_municipalities.csv"),
        "events": Frame("real/data/colombia_events.csv"),
    }
    for function, date in (("interpolate", "2000-06-30"), ("project", "2030-06-30")):
        yield Case(f"library/{function}", (Call(function, frames | {"dates": date}),))
    for file, options in (_SMALL_SHEETS | _LARGE_SHEETS | _REFUSED_SHEETS).items():
        line = f"import real/spreadsheets/{file} --dataset new {options} --save-layout read.json"
        if file in _SMALL_SHEETS:
            yield Case(
                f"import/{file}",
                (Command(line, "text", "read.json"), Command("export --dataset new")),
                writes=True,
            )
        else:
            yield Case(
                f"preview/{file}",
                (Command(f"{line} --dry-run", "text", "read.json"),),
                only_exact=file in _REFUSED_SHEETS,
            )
    restore = (
        EmptyDatabase(),
        Command("restore backup.zip", "text"),
        Command("export --dataset colombia"),
        verify("series"),
    )
    yield Case("stored/backup/restored", restore, writes=True)
