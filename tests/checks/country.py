"""A fictional country on a grid, with one boundary change of each kind and no record of any.

Each municipality grows at its own steady rate, give or take one per cent. The map is that of the last census.
"""

import json
import random

NAMES = [
    start + end
    for start in ("Ar", "Bel", "Cor", "Dun", "El", "Fon")
    for end in ("ada", "enta", "imar", "osa", "uela", "ynia")
]
#: Kind, from and to. 301 is cut from 108, and 302 from both 115 and 116. 303 is cut from 126, and 304 from
#: 303. 111 is recoded, 123 merges into 124, and 131 and 132 merge into 306.
TRUTH = {
    ("segregation", "108", "301"),
    ("segregation", "115", "302"),
    ("segregation", "116", "302"),
    ("segregation", "126", "303"),
    ("segregation", "126", "304"),
    ("recode", "111", "305"),
    ("merger", "123", "124"),
    ("merger", "131", "306"),
    ("merger", "132", "306"),
}
_NEW_NAMES = {
    "301": "Gaviota",
    "302": "Huerta",
    "303": "Isleta",
    "304": "Jarama",
    "305": NAMES[10],
    "306": "Laurel",
}


def counts():
    chance, people = random.Random(1), {}
    for code in range(101, 137):
        size, rate = chance.uniform(8_000, 40_000), chance.uniform(1.05, 1.25)
        people[str(code)] = [size * rate**k * chance.uniform(0.99, 1.01) for k in range(3)]
    last = {code: figures.pop() for code, figures in people.items()}
    for origin, target, share in [
        ("108", "301", 0.3),
        ("115", "302", 0.25),
        ("116", "302", 0.3),
        ("126", "303", 0.5),
        ("303", "304", 0.4),
    ]:
        last[target] = last.get(target, 0) + share * last[origin]
        last[origin] *= 1 - share
    for origin, target in [("111", "305"), ("123", "124"), ("131", "306"), ("132", "306")]:
        last[target] = last.get(target, 0) + last.pop(origin)
    cells = [(code, 2000 + 10 * k, n) for code, figures in people.items() for k, n in enumerate(figures)]
    return "code,name,parent_code,parent_name,date,population\n" + "".join(
        f"{code},{_NEW_NAMES.get(code) or NAMES[int(code) - 101]},P,Provincia,{year}-01-01,{n:.0f}\n"
        for code, year, n in cells + [(code, 2020, n) for code, n in last.items()]
    )


def outlines():
    """A GeoJSON polygon for each code."""
    boxes = {str(101 + at): (at % 6, at // 6, at % 6 + 1, at // 6 + 1) for at in range(36)}
    boxes |= {"108": (1, 1, 1.6, 2), "301": (1.6, 1, 2, 2), "305": boxes.pop("111")}
    boxes |= {"115": (2, 2, 2.7, 3), "302": (2.7, 2, 3.3, 3), "116": (3.3, 2, 4, 3)}
    boxes |= {"126": (1, 4, 1.4, 5), "303": (1.4, 4, 1.7, 5), "304": (1.7, 4, 2, 5)}
    boxes |= {"124": (4, 3, 6, 4), "306": (0, 5, 2, 6)}
    return {
        code: {
            "type": "Polygon",
            "coordinates": [[[x / 5, y / 5] for x, y in [(w, s), (e, s), (e, n), (w, n), (w, s)]]],
        }
        for code, (w, s, e, n) in boxes.items()
        if code not in ("111", "123", "131", "132")
    }


def map_file():
    features = [
        {"type": "Feature", "properties": {"code": code}, "geometry": shape}
        for code, shape in outlines().items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()
