"""Pages and their downloads."""

from collections.abc import Iterator

from compatibility.cases.making import DEMO, FORMATS, LANGUAGES, get
from compatibility.steps import Case, Post

_DEMO, _ISLAS = f"/datasets/{DEMO}", "/datasets/islas"
_CALCULATOR = (
    "/calculator/?from=2000-01-01&start=1200&to=2010-07-01&end=900&on=2015-01-01&size=500&present=5+4+3"
)
#: Their addresses are promised, with `format` too.
_RESULTS = (
    f"{_DEMO}/series/?from=2000-01-01&to=2010-12-31&area=2",
    f"{_DEMO}/control-totals/?source=projection&shares_from=localities&by=locality_size&dates=2024-06-15",
    f"{_DEMO}/project/?method=lin-exp&to=2025-12-31",
    f"{_DEMO}/backtest/?methods=linear,vsg,cohort-ratio",
    f"{_DEMO}/rates/?level=2",
    f"{_DEMO}/balance/?area=2",
    _CALCULATOR,
)
_STABLE = (
    "/health/",
    "/calculator/",
    *(f"{_DEMO}/{page}/" for page in ("series", "control-totals", "project", "rates", "balance")),
    f"{_DEMO}/series/?method=nothing",
    f"{_DEMO}/series/?metod=linear",
    f"{_DEMO}/project/?method=cohort-component&by=sex,age_group&area=101&dates=2030-06-30",
    f"{_ISLAS}/series/?by=zone&corrected=on&method=spline&boundaries=comparable",
    f"{_ISLAS}/backtest/",
    "/datasets/gaps/series/",
    "/datasets/gaps/balance/",
    "/datasets/single/project/",
    "/datasets/nothing/series/",
)
_DOWNLOADS = (
    *(f"{_ISLAS}/series/?dates=2004-06-30,2016-06-30&format={name}" for name in FORMATS),
    f"{_ISLAS}/series/?dates=2004-06-30&format=xlsx&formulas=on",
    f"{_ISLAS}/series/?dates=1900-01-01&format=csv",
    f"{_ISLAS}/backtest/?methods=linear&by_area=on&format=csv",
)
_TRANSLATED = (
    "/",
    *(f"{_DEMO}/{page}" for page in ("", "areas/207/", "events/", "compare-methods/?area=202", "upload/")),
    "/datasets/gaps/attention/",
)
_OTHERS = (
    *("/account/", "/api/tokens/", "/api/v1/docs", "/jobs/", "/new-dataset/", "/nothing/"),
    *(f"{_DEMO}/areas/{code}/" for code in ("FI", "2", "205", "305", "401", "999")),
    *(
        f"{_DEMO}/{page}"
        for page in (
            *("areas/", "areas/?q=brisa", "areas/1/?source=projection", "area-search/?q=pa", "attention/"),
            *(
                "compare-methods/?follow=projection",
                "calibrate/",
                "events/new/",
                "map/",
                "map/outlines.geojson",
            ),
            "releases/",
        )
    ),
    *(f"{_ISLAS}/{page}" for page in ("", "areas/N1/", "areas/S4/", "events/", "attention/", "map/")),
    *(
        f"{_ISLAS}/template/{kind}/?format=csv"
        for kind in ("counts", "events", "components", "corrections", "indicators")
    ),
    f"{_ISLAS}/template/counts/?format=xlsx",
    f"{_ISLAS}/export/counts/?format=csv",
    *(f"/datasets/{dataset}/" for dataset in ("gaps", "single", "demo-costa-rica")),
    "/datasets/gaps/areas/G2/",
)
_MODELS = ("dataset", "area", "event", "count", "component", "correction", "indicator")


def cases() -> Iterator[Case]:
    yield from (get("page", address) for address in (*_RESULTS, *_STABLE))
    yield from (get("download", address) for address in _DOWNLOADS)
    for address in _RESULTS:
        yield from (get("download", f"{address}&format={name}") for name in ("csv", "xlsx"))
    for user in ("", "outsider", "viewer"):
        yield get("download", f"{_ISLAS}/series/?dates=2004-06-30&format=csv", user)
        yield from (get("page", f"{place}/", user, only_exact=True) for place in (_DEMO, f"{_ISLAS}/upload"))
    yield from (get("page", address, only_exact=True) for address in (*_TRANSLATED, *_OTHERS))
    for address in (*_RESULTS, *_TRANSLATED):
        yield from (get("page", address, language=language, only_exact=True) for language in LANGUAGES)
    yield from (get("page", address, "", only_exact=True) for address in ("/", "/sign-in/"))
    for address in ("/admin/", "/admin/auth/user/", *(f"/admin/registry/{model}/" for model in _MODELS)):
        yield get("page", address, "administrator", only_exact=True)
    fields = {"date": "2018-06-15", "by": "zone", "code_column": "area", "weight_column": "weight"}
    calibration = Post(f"{_ISLAS}/calibrate/", fields, {"survey": "fictional/survey.csv"})
    yield Case("page/islas/calibrate/sent", (calibration,), only_exact=True)
