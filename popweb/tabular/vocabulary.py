"""The words that headers are made of, in English, Spanish and Portuguese."""

import re

from methods.core.text import fold, key_of, terms


def mentions(text: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(key_of(text).split())


CODE = terms(
    "code, codigo, cod, cd, id, clave, cve, cvegeo, geoid, geocode, geocodigo, fips, ubigeo, pcode, iso"
)
NAME = terms("name, nombre, nome, nom, nm, denominacion")
PARENT = terms("parent, padre, pai, superior, madre, mae")
DATE = terms(
    "date, fecha, data, reference date, fecha referencia, data referencia, census date, fecha censo, data "
    "censo, fecha censal, effective date, ref date"
)
YEAR = terms("year, ano, anio, anos, periodo, period, time, time period, census year, ano censo, ano censal")
#: Over numbers, these say how many each area has.
PLACES = terms("areas, municipios, provincias, departamentos, distritos, comunas, cantones, localidades")
PLACE = PLACES | terms(
    "area, geo, geography, geographic, region, regiao, state, estado, uf, sigla, entidad, federacao, "
    "province, provincia, department, departamento, depto, dpto, county, municipality, municipio, "
    "mpio, comuna, commune, canton, district, distrito, parish, parroquia, partido, "
    "jurisdiccion, localidad, localidade, locality, country, pais, territory, territorio, place, lugar, "
    "comunidad, mesorregiao, microrregiao"
)
AREA_NAME = NAME | PLACE
POPULATION = terms(
    "population, poblacion, populacao, pop, pob, pobtot, habitantes, inhabitants, hab, people, persons, "
    "personas, pessoas, residents, popestimate"
)
#: Words that may stand beside a date over a column of totals.
COUNTED = POPULATION | terms(
    "total, totals, totales, census, censo, censada, count, conteo, contagem, estimate, estimates, "
    "estimated, estimada, estimacion, estimativa, projection, projected, proyeccion, proyectada, projecao, "
    "projetada, resident, residente, residentes, number, numero, year, ano, anos, years, as, at, on, in, en, "
    "em, a, al, p, x, both, ambos, sexes, sexos, general, geral"
)
#: Other things that offices count.
NOT_PEOPLE = terms(
    "viviendas, dwellings, housing, hogares, households, domicilios, births, nacimientos, nascimentos, "
    "deaths, defunciones, obitos, migration, migracion, migracao, immigrants, emigrants, nacidos, nascidos, "
    "muertes, mortes, fallecidos"
)
#: Figures that are worked out from numbers of people.
DERIVED = terms(
    "%, percent, percentage, percentages, porcentaje, porcentajes, porcentual, porcentuales, percentual, "
    "percentuais, porcentagem, relativo, relativos, relativa, relativas, rate, rates, tasa, tasas, taxa, "
    "taxas, ratio, razon, razao, index, indice, density, densidad, densidade, variacion, variacao"
)
#: Words that say, in a title or over a block of rows, that the figures are not people.
OTHER_SUBJECT = NOT_PEOPLE | DERIVED
#: The words of a heading over a block of rows that are people.
ABSOLUTE = COUNTED | terms(
    "absolute, absoluto, absolutos, absoluta, absolutas, numbers, numeros, cifras, valores"
)
#: Words that mark a column of numbers as something other than people counted.
MEASURE = OTHER_SUBJECT | terms(
    "pct, share, growth, crecimiento, crescimento, incremento, change, difference, diferencia, diferenca, "
    "km2, km, superficie, latitude, latitud, lat, longitude, longitud, lon, altitude, altitud, median, "
    "mediana, mean, average, promedio, media, error, rank, npopchg"
)
#: Words for only some of the people.
SUBGROUP = terms(
    "indigena, indigenas, indigenous, afrodescendiente, quilombola, extranjera, estrangeira, foreign, "
    "activa, ativa, ocupada, employed, electores, eleitores, voters, discapacidad, deficiencia, disabled, "
    "pobreza, filter, filtro"
)
#: Headers that only say that the figures under them are numbers, and not percentages.
NUMBER = terms("n, no, N.º, nro, abs, unidad, unidades, units")
#: The words of a band that only says how the columns under it divide people.
DIVISION = terms(
    "by, por, segun, sex, sexo, age, edad, edades, idade, group, groups, grupo, grupos, grandes, broad, "
    "quinquenal, quinquenales, tramos, rangos, area, zona, geografica, residence, residencia, situacao, "
    "domicilio"
)
#: Headers over figures that do not say what is counted.
VALUE = terms("value, valor, obs value, cantidad, quantidade, casos, cases")
#: Words for the levels of areas, as a column that gives each row's level has them.
LEVEL = PLACE | terms("nation, national, nacional, unitary, authority, borough, metropolitan, city, ciudad")
INDICATOR = terms("indicator, indicador, variable, variavel, series, serie")
NOT_AN_AREA = re.compile(
    r"\W*(?:of which|of whom|de l[oa]s cuales|del cual|de la cual|d[oa]s quais|d[oa] qual)\b"
    r"|(?:promedio|media|mean|average|mediana?|porcentaje|percent(?:age)?|%|m(?:ax|in)im(?:o|um))$"
    r"|(?:numero|number) (?:de|of) "
)

_DIMENSIONS = {
    "sex": "sex, sexo",
    "gender": "gender, genero",
    "age": "age, edad, idade, edad simple, edades",
    "age_group": "age group, age groups, grupo edad, grupos edad, grupos edades, grupo quinquenal edad, "
    "grupo etario, grupos etarios, grupo idade, grupos idade, faixa etaria, rango edad",
    "zone": "zone, zona, situacao domicilio",
    "locality_size": "locality size, tamano localidad, tamanho localidade",
    "category": "category, categoria",
    "ethnicity": "ethnicity, etnia",
}
DIMENSIONS = {term: dimension for dimension, listed in _DIMENSIONS.items() for term in terms(listed)}


def dimension_name(header: str) -> str:
    """The name under which a column's categories are stored."""
    key = key_of(header)
    if key in terms("city, ciudad, cidade"):
        return "city"
    return DIMENSIONS.get(key) or "_".join(re.findall(r"[^\W_]+", fold(header)))[:40]


def is_header_word(text: str) -> bool:
    """Whether a cell is a usual header and nothing else."""
    key = key_of(text)
    known = CODE | NAME | PARENT | PLACE | POPULATION
    return key in DATE | YEAR or key in DIMENSIONS or (bool(key) and known.issuperset(key.split()))
