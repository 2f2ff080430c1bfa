"""`/api/v1/`."""

from collections.abc import Iterator

from compatibility.cases.making import DEMO, FORMATS, LANGUAGES, get
from compatibility.steps import Case, Post
from compatibility.stored_data import release_names

_CALLS = (
    *("datasets", "methods", "releases", "openapi.json", "nothing", "releases/nothing", "datasets/unknown"),
    *(
        f"datasets/{DEMO}{call}"
        for call in ("", "/areas", "/areas?level=1", "/areas?q=brisa", "/areas?area=2")
    ),
    f"datasets/{DEMO}/series?limit=20&offset=30",
    f"datasets/{DEMO}/series?method=spline&boundaries=latest&dates=1985-06-30,2015-06-30",
    f"datasets/{DEMO}/projections?method=lin-exp&dates=2030-06-30",
    f"datasets/{DEMO}/projections?method=cohort-ratio&by=sex&level=1&dates=2030-06-30",
    f"datasets/{DEMO}/backtests?methods=linear,vsg",
    f"datasets/{DEMO}/backtests?methods=linear,vsg&by_area=true&limit=30",
    f"datasets/{DEMO}/backtests?methods=linear,vsg&format=csv",
    "datasets/islas",
    "datasets/islas/series?by=zone&corrected=true&dates=2012-01-01",
    "datasets/islas/series?format=xlsx&formulas=true&dates=2012-01-01",
    "datasets/islas/projections?method=linear&format=jsonstat",
    *(f"datasets/islas/series?dates=2004-06-30&format={name}" for name in FORMATS),
    *(
        f"datasets/islas/series?{query}"
        for query in ("method=nothing", "metod=linear", "level=1&level=2", "limit=0", "dates=1900-01-01")
    ),
    *(f"releases/{{{name}}}?limit=200" for name in release_names("fictional")),
    "releases/{series}?format=csv",
)


def cases() -> Iterator[Case]:
    yield from (get("api", f"/api/v1/{call}", "token") for call in _CALLS)
    for call in ("datasets", "datasets/islas", "releases", "releases/{draft}"):
        yield from (get("api", f"/api/v1/{call}", user) for user in ("", "outsider"))
    yield get("api", "/api/v1/datasets", "wrong-token")
    for call in ("methods", "datasets/gaps/series?dates=2005-01-01", "datasets/gaps/series?area=nothing"):
        yield from (get("api", f"/api/v1/{call}", "token", language) for language in LANGUAGES)
    yield Case("api/post", (Post("/api/v1/datasets", user="token"),))
