"""`popweb rates`."""

from popweb.growth.forms import RatesForm
from popweb.growth.rates import compute_rates
from popweb.management.listings import ListingCommand


class Command(ListingCommand):
    help = "Change, growth rates and doubling time of every area in every census interval."
    form_class = RatesForm
    compute = staticmethod(compute_rates)
