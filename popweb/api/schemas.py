"""The shapes of the answers, for OpenAPI. The tests check the answers against them."""

import datetime as dt
from typing import Literal

from ninja import Field, Schema
from pydantic import ConfigDict


class Error(Schema):
    parameter: str | None = Field(description="The one to change, if there is one.")
    message: str


class Errors(Schema):
    errors: list[Error]


class Page(Schema):
    count: int = Field(description="The rows in all the pages.")
    next: str | None = Field(description="The address of the next page.")


class Dataset(Schema):
    slug: str
    name: str
    description: str
    territory: str = Field(description="Its name. Empty if it has not been given.")
    levels: dict[int, str] = Field(description="The names of the levels that have one. The territory is 0.")
    public: bool


class Datasets(Page):
    rows: list[Dataset]


class Source(Schema):
    name: str
    title: str
    publisher: str
    kind: str = Field(description="census, register, estimate or projection. Empty if it is not stated.")
    description: str
    dates: list[dt.date]
    dimensions: list[str]


class DatasetWithSources(Dataset):
    sources: list[Source]


class AreaPeriod(Schema):
    """A date is as exact as it is known (2002-02-07, 2002-02 or 2002), and empty if it is not."""

    name: str
    parent_code: str | None
    since: str | None = Field(description="The change that began it. Null if there was none.")
    until: str | None = Field(description="The change that ended it. Null if it goes on.")


class Area(Schema):
    """A code, with its latest name and parent."""

    code: str
    name: str
    level: int
    parent_code: str | None
    shown_as: str = Field(description="Its code in results: itself, or the same with a check digit.")
    former_names: list[str]
    former_parent_codes: list[str]
    periods: list[AreaPeriod] = Field(description="Each name and parent that the code has had, in order.")


class Areas(Page):
    rows: list[Area]


class Method(Schema):
    kind: Literal["series", "projection"]
    method: str
    name: str
    explanation: str
    reference: str


class Methods(Page):
    rows: list[Method]


class Note(Schema):
    label: str
    text: str


class Explained(Page):
    title: str
    subtitle: str
    notes: list[Note]
    warnings: list[str]
    flags: dict[str, Note] = Field(description="The meaning of each flag in the result, by its code.")


class Figure(Schema):
    """With `by`, also a column for each dimension, which is empty in a total."""

    model_config = ConfigDict(extra="allow")

    code: str
    name: str
    level: int
    date: dt.date
    population: int
    growth_rate: float | None = Field(description="Per cent a year.")
    flag: str = Field(description="Codes, with spaces between.")
    low: int | None = Field(
        None, description="In a projection, or with `intervals`: the lower end of the 80% interval."
    )
    high: int | None = Field(None, description="Its upper end.")
    person_years: float | None = Field(None, description="With `person_years`: lived in the date's period.")
    basis: str | None = Field(None, description="With `after=project`: counted, interpolated or projected.")


class Figures(Explained):
    rows: list[Figure]


class AgeStructure(Schema):
    """Ratios are per 100. A measure is null where the age groups cannot give it."""

    code: str
    name: str
    level: int
    date: dt.date
    population: int
    median_age: float | None
    dependency_ratio: float | None
    child_dependency_ratio: float | None
    old_age_dependency_ratio: float | None
    ageing_index: float | None
    sex_ratio: float | None
    flag: str = Field(description="Codes, with spaces between: those of the area and of any of its ages.")
    male: list[int] = Field(description="People in each of `age_groups`.")
    female: list[int]


class Pyramids(Explained):
    age_groups: list[str]
    rows: list[AgeStructure]


class AreaInPeriod(Schema):
    code: str
    name: str
    level: int
    start: dt.date
    end: dt.date
    start_population: int | None
    flag: str = Field(description="Codes, with spaces between.")


class Rate(AreaInPeriod):
    """Rates are per cent a year, and times are in years."""

    years: float
    end_population: int | None
    change: int | None
    percent_change: float | None
    annual_change: float | None
    arithmetic_rate: float | None
    geometric_rate: float | None
    exponential_rate: float | None
    doubling_time: float | None
    halving_time: float | None


class Rates(Explained):
    rows: list[Rate]


class Share(Schema):
    from_code: str
    to_code: str
    share: float = Field(description="Of the people of `from_code`. Its shares add up to 1.")
    from_name: str
    to_name: str
    flag: str = Field(description="Codes, with spaces between.")


class Crosswalk(Explained):
    rows: list[Share]


class Finding(Schema):
    finding: str = Field(description="Its kind.")
    code: str
    name: str
    date: dt.date | None
    people: int | None = Field(description="Those whom it affects.")
    detail: str


class Findings(Page):
    findings: dict[str, dict[str, str]] = Field(description="The `label` and `text` of each kind found.")
    rows: list[Finding]


class Suggestion(Schema):
    date: str = Field(description="Usually empty: the counts cannot date a change.")
    kind: str
    from_code: str
    to_code: str
    rank: int = Field(description="Among the candidates of the area that it explains; the likeliest has 1.")
    confidence: float = Field(description="The chance, from 0 to 1, that people passed between the two.")
    reason: str


class Suggestions(Page):
    warnings: list[str]
    rows: list[Suggestion]


class Balance(AreaInPeriod):
    """Rates are per thousand a year. A component is null unless it is registered for every day."""

    births: int | None
    deaths: int | None
    natural_increase: int | None
    immigrants: int | None
    emigrants: int | None
    net_migration: int | None
    expected: int | None
    counted: int | None
    gap: int | None = Field(description="Counted less expected.")
    gap_percent: float | None = Field(description="Of the expected population.")
    person_years: int | None
    birth_rate: float | None
    death_rate: float | None
    natural_increase_rate: float | None
    immigration_rate: float | None
    emigration_rate: float | None
    net_migration_rate: float | None
    crude_growth_rate: float | None


class Balances(Explained):
    rows: list[Balance]


class Score(Schema):
    """All but `areas` and `chi_square` are per cent."""

    method: str
    areas: int
    mape: float
    medape: float
    chi_square: float
    over_5: float
    over_10: float
    positive: float
    best: float
    worst: float
    coverage: float | None


class AgeScore(Schema):
    """With `by`. A method's first row, with empty categories, is over all its cells."""

    method: str
    sex: str = ""
    age_group: str = ""
    cells: int
    mape: float | None
    medape: float | None
    constant_mape: float | None = Field(description="Of the same totals, split as at the base census.")
    constant_medape: float | None


class AreaError(Schema):
    """`sex`, `age_group` and `constant` come only with `by`."""

    method: str
    code: str
    name: str
    sex: str = ""
    age_group: str = ""
    projected: int
    actual: int
    error: float | None = Field(description="Per cent of the actual figure, positive if too high.")
    constant: int | None = Field(None, description="The same total, split as at the base census.")
    flag: str


class CurveScore(Schema):
    """With `between`. All but `areas` are per cent."""

    method: str
    areas: int
    mape: float
    medape: float
    coverage: float


class CurveError(Schema):
    """With `between` and `by_area`."""

    method: str
    code: str
    name: str
    date: dt.date
    estimated: int
    low: int
    high: int
    actual: int
    error: float


class Backtest(Explained):
    recommended: str = Field(description="The method to use.")
    rows: list[Score | AgeScore | AreaError | CurveScore | CurveError]


class Release(Schema):
    key: str
    name: str
    description: str
    dataset_name: str
    kind: str = Field(description="The page that made it.")
    status: Literal["draft", "scheduled", "published", "withdrawn"]
    published: dt.datetime | None
    scheduled: dt.datetime | None = Field(description="When it will become public, if that is still to come.")
    withdrawn: dt.datetime | None
    withdrawal_reason: str | None
    program_version: str
    checksum: str


class Releases(Page):
    rows: list[Release]


class ReleaseFigures(Figures):
    release: Release
    request: dict[str, list[str]] = Field(description="The parameters that it was made with.")


class Change(Schema):
    label: str = Field(description="What is counted, in the reader's language.")
    added: int
    changed: int
    removed: int
    unchanged: int


class ImportedFile(Schema):
    name: str
    kind: str
    changes: list[Change]
    totals_checked: int = Field(description="The file's own totals that were compared with their parts.")
    totals_agreeing: int
    assumptions: list[str] = Field(description="The questions that a page would have asked first.")
    warnings: list[str]
    notes: list[str]


class Imports(Schema):
    saved: bool = Field(description="False for a dry run, and if it was all stored already.")
    files: list[ImportedFile] = Field(description="In the order in which they were read.")
