"""What `popweb rates` and `popweb balance` share."""

from typing import Any

from popweb.exports.files import File
from popweb.growth.files import listing_file
from popweb.growth.forms import RatesForm
from popweb.inputs.loading import load
from popweb.management.requests import RequestCommand
from popweb.registry.models import Dataset


class ListingCommand(RequestCommand[RatesForm]):
    #: `compute_rates` or `compute_balance`.
    compute: Any

    def answer(self, dataset: Dataset, form: RatesForm, file_format: str, options: dict[str, Any]) -> File:
        listing = self.compute(dataset, form.request(), load(dataset, form.cleaned_data["source"]))
        self.tell(listing.subtitle)
        self.warn_of(listing)
        return listing_file(listing, file_format)
