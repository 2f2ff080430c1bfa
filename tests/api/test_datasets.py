from tests.helpers import COUNTS, EVENTS, upload


def test_areas_are_in_outline_order_and_can_be_searched(country, get):
    def codes(query):
        return [row["code"] for row in get(f"datasets/test/areas?{query}").json()["rows"]]

    assert codes("") == ["TOTAL", "N", "001", "002", "S", "003"]
    assert codes("area=N&level=2") == ["001", "002"]
    assert get("datasets/test/areas?q=ALAMO").json()["rows"] == [
        {"code": "001", "name": "Álamo", "level": 2, "parent_code": "N"}
        | {"shown_as": "001", "former_names": [], "former_parent_codes": []}
        | {"periods": [{"name": "Álamo", "parent_code": "N", "since": None, "until": None}]}
    ]


def test_each_stored_code_is_listed_once_with_its_former_names_and_parents(dataset, get):
    counts = """B,Birch,P,North,2000-01-01,2000
B,Beech,Q,South,2010-01-01,2420
A,Alder,P,North,2000-01-01,1000
A,Alder,P,North,2010-01-01,1210
12345,Cedar,Q,South,2000-01-01,400
123456,Cedar,Q,South,2010-01-01,484
"""
    upload(dataset, COUNTS + counts, EVENTS + "2005,move,B,Q,\n")
    listed = get("datasets/test/areas").json()["rows"]
    assert sorted(row["code"] for row in listed) == sorted(dataset.areas.values_list("code", flat=True))
    assert {row["code"]: row["shown_as"] for row in listed}["12345"] == "123456"
    (row,) = get("datasets/test/areas?q=birch").json()["rows"]
    assert (row["name"], row["former_names"], row["former_parent_codes"]) == ("Beech", ["Birch"], ["P"])
    assert [tuple(period.values()) for period in row["periods"]] == [
        ("Birch", "P", None, "2005"),
        ("Birch", "Q", "2005", "2010-01-01"),
        ("Beech", "Q", "2010-01-01", None),
    ]


def test_an_empty_dataset_has_no_areas_and_no_series(get):
    assert get("datasets/test/areas").json() == {"count": 0, "next": None, "rows": []}
    assert "no counts" in get("datasets/test/series").json()["errors"][0]["message"]


def test_methods_are_explained_in_the_callers_language(client):
    rows = client.get("/api/v1/methods", headers={"Accept-Language": "es"}).json()["rows"]
    names = {(row["kind"], row["method"]): row["name"] for row in rows}
    assert names["series", "linear"] == names["projection", "linear"] == "Lineal"
