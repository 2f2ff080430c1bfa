"""The form of a series, with the options for dates after the last census."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress

from methods.core.dates import period_of
from methods.interpolation.catalogue import CURVES
from popweb.inputs.loading import Inputs
from popweb.inputs.scope import When
from popweb.lib.errors import Refusal
from popweb.registry.models import Dataset
from popweb.series.answer import load_for
from popweb.series.fields import GroupingField, field_of
from popweb.series.forms import CHOSEN, TICKED, SeriesOptionsForm, WhenForm
from popweb.timeline.request import TimelineRequest


class TimelineOptionsForm(SeriesOptionsForm):
    after = field_of(TimelineRequest.declared()["after"])
    projection_method = field_of(TimelineRequest.declared()["projection_method"])
    child_woman_ratio = field_of(TimelineRequest.declared()["child_woman_ratio"])

    def when(self) -> When:
        raise NotImplementedError

    def request(self) -> TimelineRequest:
        return TimelineRequest(when=self.when(), **self.values_for(TimelineRequest))

    def load(self, dataset: Dataset) -> Inputs:
        """As a page does: it also chooses to project, if the dates pass the last census."""
        if not self.is_valid():
            return super().load(dataset)
        request = self.request()
        inputs = load_for(dataset, request)
        if request.after == "stop" and _needs_projection(request, inputs.territory.dates):
            self.data["after"] = self.cleaned_data["after"] = "project"  # type: ignore[index]
            return load_for(dataset, self.request())
        return inputs


class TimelineForm(WhenForm, TimelineOptionsForm):
    grouping = GroupingField()
    person_years = field_of(TimelineRequest.declared()["person_years"])

    folded: tuple[str, ...] = (
        "grouping",
        *CHOSEN,
        "projection_method",
        "child_woman_ratio",
        "control",
        "source",
        "dates",
        *TICKED,
        "person_years",
        "follow",
        "shares_from",
    )


def _needs_projection(request: TimelineRequest, censuses: Sequence[dt.date]) -> bool:
    """Unless the request has another way to pass the last census."""
    if request.extrapolate or CURVES[request.method].reaches:
        return False
    when, last = request.when, censuses[-1]
    with suppress(Refusal):
        if (when.first or last) > last:
            return True
        end = when.resolve(censuses[0], last)[-1]
        return (
            period_of(end, when.every)[1] if request.person_years and (when.last or when.dates) else end
        ) > last
    return False
