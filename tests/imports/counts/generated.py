"""One fictional table of people by area, year and category, laid out at random as offices lay theirs out."""

import random
from collections import Counter
from itertools import product

from popweb.tabular.grid import Look, Sheet, Span, Workbook

#: Population, total, region, town, code, year, sex, the two sexes, surface, source.
WORDS = {
    "es": "Población|Total|Provincia|Municipio|Código|Año|Sexo|Hombres|Mujeres|Superficie|Fuente",
    "en": "Population|Total|Region|District|Code|Year|Sex|Males|Females|Land area km2|Source",
    "pt": "População|Total|Estado|Município|Código|Ano|Sexo|Homens|Mulheres|Densidade|Fonte",
    "fr": "Population|Ensemble|Région|Commune|Code|Année|Sexe|Hommes|Femmes|Superficie|Source",
    "de": "Bevölkerung|Insgesamt|Bundesland|Gemeinde|Schlüssel|Jahr|Geschlecht|männlich|weiblich|km2|Quelle",
}
OTHER_CATEGORIES = {
    "Zona": ["Urbana", "Rural"],
    "Edad": ["0-14", "15-64", "65+"],
    "Lengua": ["Kiru", "Tavo", "Melu"],
}
#: A row that sums three towns from anywhere in the list.
GROUP = "Grupo Tres"
SYLLABLES = ["ba", "ce", "di", "fo", "gu", "la", "mi", "no", "pe", "ru", "sa", "ti", "vo", "za"]


class Country:
    """`people` has every town's figure for each year and finest category."""

    def __init__(self, seed):
        chance = self.chance = random.Random(seed)
        words = WORDS[chance.choice(sorted(WORDS))].split("|")
        self.population, self.total, self.region, self.town, self.code, year, sex = words[:7]
        self.surface, self.source = words[9:]
        names = ["".join(parts).title() for parts in chance.sample(list(product(SYLLABLES, repeat=3)), 60)]
        self.name = names.pop()
        self.towns = {
            names.pop(): [names.pop() for _town in range(chance.randint(2, 6))]
            for _region in range(chance.randint(3, 5))
        }
        self.codes = {}
        for number, (region, towns) in enumerate(self.towns.items(), 1):
            self.codes |= {region: f"{number:02}"} | {t: f"{number:02}{n:03}" for n, t in enumerate(towns, 1)}
        self.year = year
        self.years = sorted(chance.sample(range(1990, 2024), chance.randint(1, 3)))
        self.categories = {sex: words[7:9]} if chance.random() < 0.7 else {}
        if chance.random() < 0.4:
            other = chance.choice(sorted(OTHER_CATEGORIES))
            self.categories[other] = OTHER_CATEGORIES[other]
        self.people = {}
        for town in (town for towns in self.towns.values() for town in towns):
            size = chance.lognormvariate(9, 1)
            for year, *labels in product(self.years, *self.categories.values()):
                self.people[town, year, frozenset(labels)] = int(size * chance.uniform(0.8, 1.2)) + 150
        #: Some regions' first towns are called as they are.
        share = chance.choice([0, 0, 0.6])
        self.namesakes = {towns[0]: region for region, towns in self.towns.items() if chance.random() < share}
        self.group = chance.sample(self.towns_in(None), 3)

    def figure(self, towns, year, labels):
        finest = product(*([x for x in own if x in labels] or own for own in self.categories.values()))
        return sum(self.people[town, year, frozenset(each)] for each in finest for town in towns)

    def towns_in(self, area):
        everywhere = [town for towns in self.towns.values() for town in towns]
        if area == GROUP:
            return self.group
        return [area] if area in everywhere else self.towns.get(area, everywhere)


class Layout:
    """Each of the table's dimensions goes to the sheets, the headings, panels, the header or the rows."""

    def __init__(self, country):
        self.country, chance = country, country.chance
        self.chance = chance
        self.labels = {country.year: country.years} | {
            name: [None, *own] if chance.random() < 0.5 else [*own, None]
            for name, own in country.categories.items()
        }
        places = ["sheet", "heading", "panel", "header", "header", "column", "under"]
        self.place = {name: chance.choice(places) for name in self.labels}
        if len(country.years) == 1 and chance.random() < 0.7:
            self.place[country.year] = "title"
        self.regions = chance.choice(["sheet", "heading", "column", "above", "above", "below", "none"])
        taken = Counter([self.regions])
        for name, place in self.place.items():
            taken[place] += 1
            is_full = taken[place] > 1 and place in ("sheet", "panel", "under")
            is_nested = place == "under" and (self.regions in ("column", "below") or name == country.year)
            if is_full or is_nested or (place in ("sheet", "heading") and len(self.labels[name]) == 1):
                self.place[name] = "header"
        self.is_coded = chance.random() < 0.5 and "under" not in self.place.values()
        self.look = chance.choice(["bold", "indent", "capitals", "spaces", "plain"])
        self.whole = chance.choice(["first", "last", "named", "none"])
        self.has_surface, self.is_merged, self.is_text = (chance.random() < p for p in (0.3, 0.5, 0.2))
        self.repeats_header = chance.random() < 0.6
        self.has_group = self.regions == "none" and chance.random() < 0.6 and len(country.years) > 2

    def __str__(self):
        shown = ("place", "regions", "is_coded", "look", "whole", "repeats_header", "has_group")
        return str({name: getattr(self, name) for name in shown})

    def at(self, place):
        names = [name for name in self.labels if self.place[name] == place]
        return [dict(zip(names, own, strict=True)) for own in product(*map(self.labels.get, names))]

    def text(self, label):
        return self.country.total if label is None else label

    def workbook(self):
        country, sheets = self.country, []
        regions = list(country.towns)
        for region, fixed in product(regions if self.regions == "sheet" else [None], self.at("sheet")):
            sheet = Sheet(
                " ".join(map(str, [*[region][: bool(region)], *map(self.text, fixed.values())])) or "T1"
            )
            year = f", {country.years[0]}" * (self.place[country.year] == "title")
            sheet.rows += [[f"{country.population}{year}"], []]
            blocks = product(regions if self.regions == "heading" else [region], self.at("heading"))
            for number, (area, more) in enumerate(blocks):
                lines = [*[area][: self.regions == "heading"], *map(self.text, more.values())]
                headings = [[str(line)] for line in lines]
                if self.repeats_header:
                    sheet.rows += [[], *headings] * bool(headings)
                if self.repeats_header or not number:
                    self.write_header(sheet)
                sheet.rows += headings * (not self.repeats_header)
                self.write_rows(sheet, area, fixed | more)
            sheet.rows += [[], [f"{country.source}: {country.name}"]]
            sheets.append(sheet)
        return Workbook([sheet.name for sheet in sheets], sheets)

    def stub(self):
        country = self.country
        under = "".join(f" / {name}" for name in self.at("under")[0])
        parent = [country.region] * (self.regions == "column")
        return [*parent, *[country.code] * self.is_coded, country.town + under, *self.at("column")[0]]

    def write_header(self, sheet):
        columns, stub = self.at("header"), self.stub() + [self.country.surface] * self.has_surface
        lines = [[] for _line in range(len(self.at("panel")[0]) + max(len(columns[0]), 1))]
        for panel in self.at("panel"):
            labels = [[*panel.values(), *(own.values() or [self.country.population])] for own in columns]
            for depth, line in enumerate(lines):
                line += stub if depth == len(lines) - 1 else [None] * len(stub)
                for at, own in enumerate(labels):
                    width = sum(other[: depth + 1] == own[: depth + 1] for other in labels)
                    if at % width == 0 and width > 1 and self.is_merged:
                        row = len(sheet.rows) + depth
                        sheet.merged.append(Span(row, len(line), row, len(line) + width - 1))
                    line.append(None if at % width else self.text(own[depth]))
        sheet.rows += lines

    def areas(self, region):
        """Each row's name, its towns and whether it is above the lowest level."""
        country, rows = self.country, []
        for name in [region] if region else country.towns:
            towns = [(town, [town], False) for town in country.towns[name]]
            own = [(name, country.towns[name], True)]
            rows += own * (self.regions == "above") + towns + own * (self.regions == "below")
        if self.has_group:
            rows.insert(len(rows) // 2, (GROUP, country.group, False))
        name = (region or country.name) if self.whole == "named" else country.total
        whole = [(name, country.towns_in(region), True)]
        return whole * (self.whole in ("first", "named")) + rows + whole * (self.whole == "last")

    def write_rows(self, sheet, region, fixed):
        country = self.country
        unders = sorted(self.at("under"), key=lambda own: None not in own.values())
        for (name, towns, is_high), beside, under in product(self.areas(region), self.at("column"), unders):
            parent = next((r for r in country.towns if name in country.towns[r]), None)
            label = next(iter(under.values()), None)
            written = country.namesakes.get(name, name)
            written = label or (name.upper() if is_high and self.look == "capitals" else written)
            written = "   " * (self.look == "spaces" and not is_high) + written
            row = []
            for panel in self.at("panel"):
                if self.regions == "column":
                    row.append(parent or name)
                row += [country.codes.get(name)] * self.is_coded
                look = Look(
                    self.look == "indent" and not is_high, self.look == "bold" and is_high and not label
                )
                sheet.looks[len(sheet.rows), len(row)] = look
                row += [None if self.regions == "column" and not parent else written]
                row += map(self.text, beside.values())
                row += [round(len(name) * 37.3 * len(towns), 1)] * self.has_surface
                for column in self.at("header"):
                    said = {country.year: country.years[0]} | fixed | panel | beside | under | column
                    people = country.figure(towns, said.pop(country.year), said.values())
                    row.append(f"{people:,}".replace(",", " ") if self.is_text else people)
            sheet.rows.append(row)


def faults(country, tree):
    """How what was read differs from the table."""
    holders, found, read = tree.children(), [], set()
    known = {label.casefold(): label for own in country.categories.values() for label in own}
    towns = {region: town for town, region in country.namesakes.items()}
    names = {node: (node.name or node.code).title() for node in tree.nodes}
    names |= {node: towns.get(name, name) for node, name in names.items() if node not in holders}
    for name, figures in [(None, tree.total), *((names[node], node.figures) for node in tree.nodes)]:
        for (date, categories), figure in figures.items():
            labels = frozenset(known.get(label.casefold()) for _dimension, label in categories)
            if isinstance(figure.value, int):
                is_known = None not in labels and date.year in country.years
                if not is_known or figure.value != country.figure(country.towns_in(name), date.year, labels):
                    found.append(f"{name} {date} {categories}: {figure.value}")
                read.add((name, date.year, labels))
    lowest = sorted(name for node, name in names.items() if node not in holders)
    if lowest != sorted(country.towns_in(None)):
        found.append(f"lowest areas: {sorted(set(lowest) ^ set(country.towns_in(None)))}")
    for node, name in names.items():
        if node.parent and name not in (*country.towns_in(names[node.parent]), *country.towns):
            found.append(f"{node} is inside {node.parent}")
    return found + [f"missing {key}" for key in country.people.keys() - read][:1]
